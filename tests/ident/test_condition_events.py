"""Verdicts from earthquakes."""

import pytest

from benchmarks.verdicts import bncs_conditions
from tests.ident.histories import ISOLATED, earthquake, history, modes_of, states, with_bearings
from tirek_ident import TirekError
from tirek_ident.condition import assess_history, compare

SLIDING = with_bearings({"type": "pendulum", "count": 35})


@pytest.mark.parametrize(("stiffness", "state"), [(1.0, "normal"), (0.9, "watch"), (1.25, "alarm")])
def test_a_stronger_earthquake_is_compared_at_equal_amplitude(stiffness, state):
    verdict = compare(ISOLATED, [earthquake(0.08)], earthquake(0.2, stiffness)).isolation
    assert (verdict.state, verdict.stiffness_change) == (state, pytest.approx(stiffness - 1, abs=0.002))


def test_lost_damping_shows_in_an_earthquake():
    assert (
        compare(ISOLATED, [earthquake(0.1)], earthquake(0.1, damping=0.08)).isolation.finding
        == "lost_damping"
    )


@pytest.mark.parametrize(
    ("building", "current", "cause"),
    [
        (ISOLATED, earthquake(0.005), "equal amplitude"),
        (SLIDING, earthquake(0.002), "stick"),
        (ISOLATED, earthquake(0.2, 1.2, temperature_c=-12), "-12 °C"),
    ],
)
def test_what_cannot_be_compared_is_unknown(building, current, cause):
    verdict = compare(building, [earthquake(0.2, temperature_c=20)], current).isolation
    assert verdict.state == "unknown"
    assert cause in verdict.reason


def test_an_earthquake_is_not_compared_with_ambient_vibration():
    with pytest.raises(TirekError, match="cannot be compared with each other"):
        compare(ISOLATED, history([modes_of()]), earthquake(0.1))


def test_sliders_are_judged_against_the_oldest_earthquake_and_a_weak_one_hides_nothing():
    events = [earthquake(0.1, 1.03**number, day=10 + number) for number in range(5)] + [earthquake(0.002)]
    condition = assess_history(SLIDING, history([modes_of(SLIDING)] * 12), events)
    assert states(condition) == ("watch", "normal")
    assert (condition.isolation.source, condition.isolation.since) == ("earthquake", events[4].start)


def test_the_bncs_bearings_soften_only_after_the_largest_strain(real_records):
    unchanged, strained = bncs_conditions(real_records / "bncs").values()
    assert states(unchanged) == ("normal", "normal")
    assert -0.18 <= strained.isolation.stiffness_change <= -0.08
    assert strained.isolation.finding == "softening"
