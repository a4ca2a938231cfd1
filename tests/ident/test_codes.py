import numpy as np
import pytest

from tests.ident.stacks import GRAVITY_M_S2, PLAN, lead_rubber, pendulum, stack
from tirek_ident import Building, BuildingError
from tirek_ident.bearings.layer import layer_of
from tirek_ident.building.site import Site
from tirek_ident.codes.design import check_design
from tirek_ident.codes.spectra import design_spectrum_m_s2
from tirek_ident.simulation.examples import demo_buildings

SN_KR = {"code": "SN KR 20-03", "ground_acceleration_g": 0.44, "soil": "II", "soil_factor": 1.1}
DBN = {"code": "DBN B.1.1-12", "ground_acceleration_g": 0.2}
EXAMPLE = demo_buildings()[0].building


def spectrum_g(site, periods_s, damping_ratio=0.05):
    return design_spectrum_m_s2(Site(**site), periods_s, damping_ratio) / GRAVITY_M_S2


def outcomes(checks):
    return {check.code: check.met for check in checks}


def test_the_worked_example_comes_out_of_its_building_file():
    design = check_design(EXAMPLE)
    layer, bearing = design.layer, design.bearings[0]
    assert (layer.stiffness_kn_m, bearing.stiffness_kn_m) == pytest.approx((24_825, 709), rel=0.005)
    assert layer.period_s == pytest.approx(3, rel=0.005)
    # The example takes its force at the displacement as it was rounded for print.
    assert layer_of(EXAMPLE).at(0.40).force_kn / 35 == pytest.approx(283.6, abs=0.05)
    printed = [
        round(each, 2) for each in (layer.displacement_m, layer.damping_ratio, design.damping_correction)
    ]
    assert printed == [0.40, 0.15, 0.69]
    assert bearing.shear_strain == pytest.approx(layer.displacement_m / 0.2)


def test_the_worked_examples_spectrum():
    with_older_corner = spectrum_g(SN_KR | {"corner_periods_s": (0.2, 0.64)}, 3.0)
    assert (with_older_corner.round(2), spectrum_g(SN_KR, 3.0).round(2)) == (0.26, 0.29)
    # The example's 582 mm comes from the acceleration as it was rounded for print.
    spectral_m = with_older_corner.round(2) * GRAVITY_M_S2 * (3 / (2 * np.pi)) ** 2
    assert spectral_m == pytest.approx(0.582, rel=0.002)


def test_the_worked_examples_bearing_follows_from_its_target():
    target = {
        "displacement_m": 0.40,
        "stiffness_kn_m": 5665 * (2 * np.pi / 3) ** 2 / 35,
        "damping_ratio": 0.15,
    }
    bearings = {"type": "high-damping-rubber", "count": 35, "curve": [target], "yield_displacement_m": 0.025}
    law = layer_of(stack(1, bearings=bearings)).groups[0].law
    strength_kn, initial_kn_m = law.elements[0].strength_kn, law.complex_stiffness(0.001, 1).real
    found = (strength_kn, 0.025 * initial_kn_m, initial_kn_m, law.spring_kn_m)
    assert found == pytest.approx((71.2, 84.5, 3380, 531), rel=0.005)


def test_the_kyrgyz_spectrum_has_its_three_branches_and_both_damping_corrections():
    assert spectrum_g(SN_KR, [0, 0.1, 0.2, 0.72, 1.44]) / 0.484 == pytest.approx([1, 1.75, 2.5, 2.5, 1.25])
    constant = SN_KR | {"damping_correction": "constant"}
    assert spectrum_g(constant, [0, 0.5], 0.15) / 0.484 == pytest.approx([1, 2.5 * np.sqrt(0.5)])
    assert spectrum_g(SN_KR, 0.5, 0.15) / 0.484 == pytest.approx(2.5 * (1 - 0.1 / 0.2825))
    assert spectrum_g(SN_KR, 0.5, 0.4) / 0.484 == pytest.approx(2.5 * 0.55)


def test_the_ukrainian_spectrum_follows_its_table():
    periods_s = [0.04, 0.4, 1.0, 2.0, 5.0]
    assert spectrum_g(DBN | {"soil": "I"}, periods_s) / 0.2 == pytest.approx(
        [1.6, 2.5, 1.35, 1.35 / 4 ** (1 / 3), 0.8]
    )
    assert spectrum_g(DBN | {"soil": "III"}, periods_s) / 0.2 == pytest.approx([1.6, 2.5, 2.5, 1.5, 0.8])
    assert spectrum_g(DBN | {"soil": "II", "decay_coefficient": 1.7}, 1.0) / 0.2 == pytest.approx(1.7)


def test_a_users_table_is_interpolated_and_continued_at_constant_velocity():
    table = {"spectrum_g": [[0, 0.3], [0.5, 0.7], [2, 0.2]]}
    assert spectrum_g(table, [0.25, 2, 4]) == pytest.approx([0.5, 0.2, 0.1])
    with pytest.raises(BuildingError, match="code or spectrum_g"):
        spectrum_g({}, 1.0)


@pytest.mark.parametrize(
    ("site", "words"),
    [
        (DBN, "needs soil"),
        (SN_KR | {"soil": "I"}, "IA, IB, II, III"),
        (SN_KR | {"spectrum_g": [[0, 1], [1, 1]]}, "does not apply"),
        ({"soil_factor": 1.2}, "needs a code"),
        ({"spectrum_g": [[1, 1], [0.5, 1]]}, "ascending"),
        ({"latitude_deg": 42}, "go together"),
    ],
)
def test_a_site_that_gives_no_one_spectrum_is_refused(site, words):
    with pytest.raises(ValueError, match=words):
        Site(**site)


def test_the_design_displacement_is_where_the_codes_iteration_ends():
    displacement_m, site = 0.1, SN_KR | {"ground_acceleration_g": 0.3, "damping_correction": "constant"}
    for _ in range(100):
        stiffness_per_weight = 1 / 2.2 + 0.06 / displacement_m
        period_s = 2 * np.pi / np.sqrt(GRAVITY_M_S2 * stiffness_per_weight)
        correction = np.sqrt(10 / (5 + 200 / np.pi * 0.06 / (0.06 + displacement_m / 2.2)))
        displacement_m = 2.5 * 0.33 * correction * 0.72 / period_s / stiffness_per_weight
    design = check_design(stack(3, bearings=pendulum(), site=site))
    assert design.layer.displacement_m == pytest.approx(displacement_m)


def test_each_condition_is_met_failed_or_unknown_for_its_own_reason():
    site, known = (
        SN_KR | {"ground_acceleration_g": 0.3},
        {"property_variation": 0.08, "vertical_stiffness_kn_m": 2e6},
    )
    bearings = lead_rubber(8, post_yield_stiffness_kn_m=1400, **known)
    sound = check_design(stack(3, bearings=bearings, site=site, plan=PLAN, isolation={"gap_m": 0.2}))
    assert sound.valid is True
    assert outcomes(sound.requirements) == {"period_shift": True, "gap": False}
    bare = check_design(stack(3, {}, lead_rubber(8, post_yield_stiffness_kn_m=1400), site=site))
    unknown = {check.code for check in bare.conditions if check.met is None and check.reason}
    assert unknown == {
        "property_variation",
        "period_ratio",
        "eccentricity",
        "plan_size",
        "vertical_stiffness",
    }
    assert bare.valid is None
    sliders = {"type": "flat-slider", "count": 8, "friction_coefficient": 0.03}
    drifting = check_design(stack(3, bearings=sliders, site=site, plan=PLAN | {"length_x_m": 60}))
    failed = {check.code for check in drifting.conditions if check.met is False}
    assert failed == {
        "stiffness_ratio",
        "damping",
        "restoring_force",
        "spectrum_range",
        "period",
        "plan_size",
    }
    assert drifting.valid is False


def test_torsion_adds_most_on_the_side_of_the_mass():
    positions = [[x, y] for x in (-10, 16) for y in (-6, 6)]
    design = check_design(stack(1, bearings=lead_rubber(positions_m=positions), site=SN_KR, plan=PLAN))
    assert design.torsion_factor == pytest.approx(1 + 3 * 13 / (13**2 + 6**2))
    assert design.required_capacity_m == pytest.approx(
        1.2 * design.torsion_factor * design.layer.displacement_m
    )
    assert outcomes(design.conditions)["eccentricity"] is False
    keys = EXAMPLE.model_dump(exclude_unset=True)
    keys["isolation"]["accidental_eccentricity"] = 0.05
    assert check_design(Building(**keys)).torsion_factor == pytest.approx(1 + 1.8 * 18 / (144 + 40.5))


def test_friction_that_the_earthquake_cannot_overcome_is_said_so():
    site = SN_KR | {"ground_acceleration_g": 0.02}
    with pytest.raises(BuildingError, match="too weak"):
        check_design(stack(1, bearings=pendulum(), site=site))
