"""Verdicts on histories whose modes are the model's own, with the scatter of an identification added."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from tirek_ident import Building, Identification, identify
from tirek_ident.building.monitoring import Monitoring
from tirek_ident.condition import assess_history
from tirek_ident.results.waves import Wave, Waves
from tirek_ident.simulation.ambient import Truth, true_modes
from tirek_ident.simulation.examples import demo_buildings

ISOLATED, _, TOWER = (demo.building for demo in demo_buildings())
START = datetime(2026, 1, 1, tzinfo=UTC)
WAVES = Waves(x=Wave(speed_m_s=300.0, speed_std_m_s=5.0), y=Wave(reason="No sensors."))


def modes_of(building=ISOLATED, layer=1.0, storeys=1.0):
    """The truth is far from the file: 40 % stiffer in the layer and 15 % softer in the storeys."""
    return true_modes(building, Truth(layer_factor=1.4 * layer, storey_factor=0.85 * storeys))[:9]


def history(windows, scatter=0.003, seed=0):
    random = np.random.default_rng(seed)

    def measured(mode):
        return mode.model_copy(
            update={
                "frequency_hz": mode.frequency_hz * random.lognormal(0, scatter),
                "frequency_std_hz": mode.frequency_hz * min(scatter, 0.003),
                "shape": {
                    key: value + random.normal(0, 10 * min(scatter, 0.003))
                    for key, value in mode.shape.items()
                },
            }
        )

    return [
        Identification(
            building="any",
            start=START + timedelta(hours=hour),
            end=START + timedelta(hours=hour, minutes=20),
            modes=tuple(map(measured, modes)),
            waves=WAVES,
        )
        for hour, modes in enumerate(windows)
    ]


def after(changed, count=5, building=ISOLATED, sound=None, **options):
    windows = [sound or modes_of(building)] * 10 + [changed] * count
    return assess_history(building, history(windows, **options))[0]


def states(condition):
    return condition.isolation.state, condition.superstructure.state


def with_bearings(*bearings):
    isolation = {"below": "foundation", "above": "slab", "bearings": bearings}
    return Building.model_validate(ISOLATED.model_dump() | {"isolation": isolation})


@pytest.mark.parametrize(
    ("layer", "storeys", "expected"),
    [
        (1.0, 1.0, ("normal", "normal")),
        (1.2, 1.0, ("alarm", "normal")),
        (0.9, 1.0, ("watch", "normal")),
        (1.0, 0.88, ("normal", "watch")),
        (1.6, 0.7, ("alarm", "alarm")),
    ],
)
def test_a_change_is_put_on_the_right_part_despite_a_wrong_model(layer, storeys, expected):
    exact = after(modes_of(layer=layer, storeys=storeys), scatter=0.0)
    assert exact.isolation.stiffness_change == pytest.approx(layer - 1, abs=0.002)
    assert exact.superstructure.stiffness_change == pytest.approx(storeys - 1, abs=0.002)
    assert states(after(modes_of(layer=layer, storeys=storeys))) == expected


def test_the_stated_error_matches_the_real_one():
    changed = modes_of(layer=1.2)
    verdicts = [after(changed, seed=seed).isolation for seed in range(30)]
    errors = [(verdict.stiffness_change - 0.2) / verdict.stiffness_change_std for verdict in verdicts]
    assert 0.5 < np.sqrt(np.mean(np.square(errors))) < 1.4


@pytest.mark.parametrize("layer", [3.0, 10.0, 30.0, 1000.0])
def test_a_blocked_gap_is_an_alarm(layer):
    condition = after(modes_of(layer=layer), count=10)
    assert states(condition) in {("alarm", "normal"), ("alarm", "unknown")}
    assert "seismic gap" in condition.isolation.reason


def test_a_change_must_persist():
    found = [after(modes_of(layer=1.3), count).isolation.state for count in range(6)]
    assert found == ["normal"] * 4 + ["alarm"] * 2


def test_a_change_within_the_baselines_scatter_is_not_flagged():
    windows = [modes_of(TOWER, storeys=factor) for factor in [0.95, 1.0, 1.05] * 3 + [1.0] + [0.94] * 5]
    verdict = assess_history(TOWER, history(windows, scatter=0.0))[0].superstructure
    assert (verdict.state, verdict.stiffness_change) == ("normal", pytest.approx(-0.06))


def test_scatter_that_would_hide_an_alarm_gives_unknown():
    windows = [modes_of(TOWER, storeys=factor) for factor in [0.9, 1.0, 1.1] * 5]
    verdict = assess_history(TOWER, history(windows))[0].superstructure
    assert verdict.state == "unknown"
    assert "scatter" in verdict.reason


def test_damage_along_one_axis_is_not_diluted_by_the_others():
    damaged = [mode for mode in modes_of(storeys=0.8) if mode.direction == "y"]
    condition = after(damaged + [mode for mode in modes_of() if mode.direction != "y"])
    assert states(condition) == ("normal", "alarm")
    assert condition.superstructure.direction == "y"
    assert condition.superstructure.stiffness_change == pytest.approx(-0.2, abs=0.015)


def test_missed_and_spurious_modes_and_a_lost_sensor_change_nothing():
    random, sound = np.random.default_rng(1), modes_of()
    lost = ISOLATED.channels[-1].id
    windows = []
    for number in range(40):
        modes = [mode for mode in sound if random.random() > 0.15]
        modes.append(sound[number % 9].model_copy(update={"frequency_hz": random.uniform(0.3, 9)}))
        if number > 20:
            shapes = ({key: value for key, value in mode.shape.items() if key != lost} for mode in modes)
            modes = [
                mode.model_copy(update={"shape": shape}) for mode, shape in zip(modes, shapes, strict=True)
            ]
        windows.append(modes)
    identifications = history(windows)
    for count in range(10, 41, 2):
        assert states(assess_history(ISOLATED, identifications[:count])[0]) == ("normal", "normal")


def test_higher_modes_are_not_mistaken_for_missed_first_ones():
    condition = after(modes_of(layer=1.3)[3:], sound=modes_of()[3:])
    assert states(condition) == ("unknown", "unknown")
    assert "first two modes" in condition.isolation.reason


def test_an_old_verdict_does_not_outlive_its_modes():
    assert states(after((), count=3)) == ("normal", "normal")
    condition = after((), count=8)
    assert states(condition) == ("unknown", "unknown")
    assert "not found" in condition.isolation.reason


def test_an_empty_history_is_still_learning():
    condition, trends = assess_history(ISOLATED, [])
    assert condition.isolation.reason == "Still learning the baseline: 0 of 10 windows."
    assert (condition.as_of, condition.baseline, trends.series) == (None, None, ())


def test_short_and_modeless_windows_stay_out_of_the_baseline():
    windows = history([modes_of(layer=2.0), (), *[modes_of()] * 10])
    windows[0] = windows[0].model_copy(update={"end": START + timedelta(minutes=1)})
    assert assess_history(ISOLATED, windows[:5])[0].isolation.reason == (
        "Still learning the baseline: 3 of 10 windows; "
        "1 more showed no modes; 1 more held under 10 min of data."
    )
    condition = assess_history(ISOLATED, windows)[0]
    assert (condition.baseline.start, condition.baseline.end) == (windows[2].start, windows[-1].end)


def test_a_fixed_base_is_judged_without_a_model():
    levels = [{"name": level.name, "elevation_m": level.elevation_m} for level in TOWER.levels]
    bare = Building.model_validate(TOWER.model_dump() | {"levels": levels})
    condition = assess_history(bare, history([modes_of(TOWER)] * 10 + [modes_of(TOWER, storeys=0.8)] * 5))[0]
    assert states(condition) == ("unknown", "alarm")
    assert condition.isolation.reason == "The building has no isolation layer."
    assert condition.superstructure.stiffness_change == pytest.approx(-0.2, abs=0.01)


@pytest.mark.parametrize(
    "bearings",
    [{"type": "pendulum", "count": 35}, {"type": "lead-rubber", "count": 35, "initial_stiffness_kn_m": 6000}],
)
def test_bearings_that_stick_are_unknown_and_the_storeys_still_judged(bearings):
    building = with_bearings(bearings)
    condition = after(modes_of(building, storeys=0.9), building=building)
    assert states(condition) == ("unknown", "watch")
    assert "stick" in condition.isolation.reason


def test_a_layer_that_hardly_moves_cannot_be_told_from_the_storeys():
    building = with_bearings({"type": "high-damping-rubber", "count": 35, "initial_stiffness_kn_m": 60000})
    assert "move too little" in after(modes_of(building), building=building).isolation.reason


def test_a_file_without_bearing_stiffness_names_the_key_and_keeps_its_trends():
    condition, trends = assess_history(with_bearings(), history([modes_of()] * 12))
    assert states(condition) == ("unknown", "unknown")
    assert "initial_stiffness_kn_m" in condition.isolation.reason
    assert {trend.quantity for trend in trends.series} == {"frequency_hz", "damping_ratio", "wave_speed_m_s"}


def test_trends_follow_each_mode_past_its_neighbours():
    windows = [modes_of()] * 10 + [modes_of(layer=1.5)] * 2
    series = assess_history(ISOLATED, history(windows, scatter=0.0))[1].series
    values = {(trend.quantity, trend.label): trend.values for trend in series}
    for index, label in enumerate(["x1", "y1", "torsion1", "x2"]):
        assert values["frequency_hz", label] == pytest.approx(
            [modes[index].frequency_hz for modes in windows]
        )
        assert values["damping_ratio", label] == pytest.approx(
            [modes[index].damping_ratio for modes in windows]
        )
    assert values["isolation_stiffness_change", ""] == pytest.approx([0] * 10 + [0.5] * 2, abs=0.002)
    assert values["wave_speed_m_s", "x"] == (300.0,) * 12
    assert ("wave_speed_m_s", "y") not in values


def test_trends_start_with_the_first_window():
    series = assess_history(ISOLATED, history([modes_of()]))[1].series
    assert len({trend.quantity for trend in series}) == 5


def test_ageing_is_found_from_waveforms():
    demo = demo_buildings()[1]
    building = demo.building.model_copy(update={"monitoring": Monitoring(baseline_windows=4)})
    records = (demo.record(hour * 3600 * 10**9, 1200, age) for hour, age in enumerate([0] * 4 + [1] * 4))
    condition = assess_history(building, [identify(building, record) for record in records])[0]
    assert states(condition) == ("alarm", "normal")
    assert condition.isolation.stiffness_change == pytest.approx(0.25, abs=0.03)
