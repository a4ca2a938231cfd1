"""The whole assessment: choose the baseline, track the modes, measure the changes, judge them."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from tirek_ident.building.description import Building
from tirek_ident.building.monitoring import Monitoring
from tirek_ident.condition.stiffness import Evidence, Unmeasured, obstacles, stiffness_changes
from tirek_ident.condition.tracking import track_modes
from tirek_ident.condition.trends import mode_trends, stiffness_trends, wave_trends
from tirek_ident.condition.verdict import LAYER, LOOKBACK_WINDOWS, SUPERSTRUCTURE, Part, judge
from tirek_ident.results.condition import BaselinePeriod, Condition, Verdict
from tirek_ident.results.identification import Identification
from tirek_ident.results.trends import Trends

_ALWAYS_ENOUGH_MINUTES = 10


def assess_history(building: Building, identifications: Sequence[Identification]) -> tuple[Condition, Trends]:
    """Takes the identifications oldest first. While learning, changes are against the windows so far."""
    monitoring = building.monitoring
    shortest = timedelta(minutes=_shortest_minutes(monitoring))
    attempts = [window for window in identifications if window.end - window.start >= shortest]
    usable = [window for window in attempts if window.modes]
    in_baseline = np.arange(len(usable)) < monitoring.baseline_windows
    fresh_count = sum(1 for window in attempts[-LOOKBACK_WINDOWS:] if window.modes)
    is_fresh = np.arange(len(usable)) >= len(usable) - fresh_count

    tracks = track_modes(usable, in_baseline)
    layer, storeys = stiffness_changes(building, tracks, in_baseline)
    times = [window.start for window in usable]
    trends = (
        *mode_trends(tracks, times),
        *wave_trends(identifications),
        *stiffness_trends(layer, storeys, times),
    )

    baseline = _baseline_period(usable, monitoring)
    if baseline is None:
        learning = _still_learning(monitoring, len(usable), len(attempts), len(identifications))
        layer, storeys = (obstacle or learning for obstacle in obstacles(building))

    def verdict(part: Part, evidence: Evidence) -> Verdict:
        if isinstance(evidence, Unmeasured):
            return Verdict(state="unknown", reason=evidence.reason)
        return judge(part, evidence, in_baseline, is_fresh, monitoring)

    condition = Condition(
        isolation=verdict(LAYER, layer),
        superstructure=verdict(SUPERSTRUCTURE, storeys),
        as_of=usable[-1].end if usable else None,
        baseline=baseline,
    )
    return condition, Trends(series=trends)


def _shortest_minutes(monitoring: Monitoring) -> float:
    return min(monitoring.window_minutes / 2, _ALWAYS_ENOUGH_MINUTES)


def _baseline_period(usable: Sequence[Identification], monitoring: Monitoring) -> BaselinePeriod | None:
    count = monitoring.baseline_windows
    if len(usable) < count:
        return None
    return BaselinePeriod(start=usable[0].start, end=usable[count - 1].end, windows=count)


def _still_learning(monitoring: Monitoring, usable: int, long_enough: int, analysed: int) -> Unmeasured:
    clauses = [f"Still learning the baseline: {usable} of {monitoring.baseline_windows} windows"]
    if long_enough > usable:
        clauses.append(f"{long_enough - usable} more showed no modes")
    if analysed > long_enough:
        clauses.append(
            f"{analysed - long_enough} more held under {_shortest_minutes(monitoring):g} min of data"
        )
    return Unmeasured(f"{'; '.join(clauses)}.")
