import numpy as np
import pytest

from tirek_ident import Building, BuildingError, load_building
from tirek_ident.model.assembly import build_model
from tirek_ident.model.comparison import compare_with_model
from tirek_ident.model.modes import natural_modes
from tirek_ident.simulation.ambient import Truth, true_modes
from tirek_ident.simulation.examples import demo_buildings

ISOLATED, _, TOWER = (demo.building for demo in demo_buildings())
BOTH_AXES = {"stiffness_x_kn_m": 1e6, "stiffness_y_kn_m": 1.44e6}
PLAN = {"length_x_m": 30, "length_y_m": 12}


def stack(storeys, stiffness=BOTH_AXES, bearings=None, **keys):
    """Like floors of 500 t, on a slab of the same mass where there are bearings."""
    levels = [{"name": "ground", "elevation_m": -1}]
    if bearings:
        levels.append({"name": "slab", "elevation_m": 0, "mass_t": 500})
        keys["isolation"] = {"below": "ground", "above": "slab", "bearings": [bearings]}
    levels += [{"name": n, "elevation_m": 3 * n, "mass_t": 500, **stiffness} for n in range(1, storeys + 1)]
    channel = {"id": "XX.A..HN1", "level": levels[-1]["name"], "direction": "+x", "unit": "g"}
    return Building.model_validate({"id": "a", "name": "A", "levels": levels, "channels": [channel], **keys})


def rubber(count=4, **keys):
    return {"type": "high-damping-rubber", "count": count, "initial_stiffness_kn_m": 2000, **keys}


def angular_frequencies(building, direction=None):
    modes = natural_modes(build_model(building))
    wanted = [direction in (None, found) for found in modes.directions]
    return 2 * np.pi * modes.frequencies_hz[wanted]


def test_a_uniform_shear_building_has_the_closed_form_frequencies():
    building = stack(6, plan=PLAN)
    chain = 2 * np.sin((2 * np.arange(1, 7) - 1) * np.pi / 26) / np.sqrt(500)
    twist_kn_m = (1e6 * 12**2 + 1.44e6 * 30**2) / (12**2 + 30**2)
    for direction, stiffness in [("x", 1e6), ("y", 1.44e6), ("torsion", twist_kn_m)]:
        assert angular_frequencies(building, direction) == pytest.approx(chain * np.sqrt(stiffness))


def test_one_storey_on_bearings_solves_the_two_mass_quadratic():
    layer, storey, mass = 8000, 1e6, 500
    squares = np.sort(np.roots([mass**2, -mass * (layer + 2 * storey), layer * storey]))
    assert angular_frequencies(stack(1, bearings=rubber()), "x") == pytest.approx(np.sqrt(squares))


def test_an_eccentric_layer_couples_sway_and_twist_as_in_the_closed_form():
    positions = [[x, y] for x in (90, 116) for y in (-6, 6)]
    building = stack(0, bearings=rubber(positions_m=positions), plan=PLAN | {"centre_x_m": 100})
    gyration_m2, eccentricity_m = (30**2 + 12**2) / 12, 3
    twist = (13**2 + 6**2 + eccentricity_m**2) / gyration_m2
    coupled = np.roots([1, -(1 + twist), twist - eccentricity_m**2 / gyration_m2])
    assert angular_frequencies(building) ** 2 == pytest.approx(8000 / 500 * np.sort([1, *coupled]))
    # The soft side, away from the centre of stiffness, moves further.
    _, sway, turn = natural_modes(build_model(building)).shapes[:, 0]
    assert abs(sway - 10 * turn) > abs(sway + 10 * turn)


def test_the_layers_share_is_the_sensitivity_of_the_squared_frequency():
    model = build_model(ISOLATED)
    before, after = natural_modes(model), natural_modes(model.scaled(layer=1.0001))
    slopes = 2 * np.log(after.frequencies_hz / before.frequencies_hz) / np.log(1.0001)
    assert before.layer_shares == pytest.approx(slopes, abs=1e-4)


def test_stuck_sliders_are_a_fixed_base():
    on_sliders = stack(3, bearings={"type": "pendulum", "count": 4})
    assert angular_frequencies(on_sliders) == pytest.approx(angular_frequencies(stack(3)))


def test_the_isolated_example_has_the_codes_fixed_base_periods():
    periods_s = 1 / natural_modes(build_model(ISOLATED).scaled(layer=1e6)).frequencies_hz[:3]
    assert periods_s == pytest.approx([0.765, 0.72, 0.66], rel=0.005)


@pytest.mark.parametrize(
    ("stiffness", "directions", "keys"),
    [(BOTH_AXES, {"x", "y"}, "[plan]"), ({"stiffness_x_kn_m": 1e6}, {"x"}, "stiffness_y_kn_m on level '1'")],
)
def test_a_partial_file_gives_a_partial_model_and_says_what_would_complete_it(stiffness, directions, keys):
    comparison = compare_with_model(stack(1, stiffness, rubber()), [])
    assert {mode.direction for mode in comparison.modes} == directions
    assert comparison.reason is None
    assert keys in comparison.note


def test_modes_are_paired_by_shape_though_a_neighbour_is_nearer_in_frequency():
    measured = true_modes(TOWER, Truth(storey_factor=1.08**2))[:6]
    without_y1 = [measured[0], *measured[2:]]
    predicted = compare_with_model(TOWER, without_y1).modes[:6]
    assert [mode.frequency_error for mode in predicted] == pytest.approx([0.08, None, 0.08, 0.08, 0.08, 0.08])
    assert predicted[0].mac == pytest.approx(1)


def test_frequency_decides_where_one_sensor_makes_all_shapes_alike():
    building = stack(6)
    second = true_modes(building, Truth(storey_factor=1.1))[1]
    along_x = [mode for mode in compare_with_model(building, [second]).modes if mode.direction == "x"]
    assert [mode.measured_frequency_hz for mode in along_x] == [None, second.frequency_hz, None]


@pytest.mark.parametrize(
    ("name", "keys"),
    [("bncs", ["stiffness_x_kn_m", "initial_stiffness_kn_m"]), ("palisaden", ["mass_t", "stiffness_x_kn_m"])],
)
def test_a_file_without_a_model_is_told_the_keys(real_records, name, keys):
    building = load_building(real_records / name / "building.toml")
    comparison = compare_with_model(building, [])
    assert comparison.modes == ()
    assert all(key in comparison.reason for key in keys)
    with pytest.raises(BuildingError):
        build_model(building)


def test_positions_must_match_the_count():
    with pytest.raises(ValueError, match="count is 4 but positions_m lists 1"):
        stack(1, bearings=rubber(positions_m=[[0, 0]]))
