"""From a part's changes of stiffness to its state, and the sentence that explains it."""

from dataclasses import dataclass

import numpy as np

from tirek_ident.building.monitoring import Monitoring
from tirek_ident.condition.series import Mask, Series
from tirek_ident.condition.stiffness import Changes
from tirek_ident.results.condition import State, Verdict
from tirek_ident.results.modes import ModeDirection

LOOKBACK_WINDOWS = 10
_RECENT_WINDOWS = 5
_LEAST_RECENT_WINDOWS = 3
_PERSISTING_WINDOWS = 4
_SCATTER_STDS = 2.0
_STANDING_OUT_STDS = 3.0
_MEDIAN_OVER_MEAN_STD = 1.25
_SEVERITY: dict[State, int] = {"unknown": 0, "normal": 0, "watch": 1, "alarm": 2}
_DIRECTION_WORDS: dict[ModeDirection | None, str] = {
    None: "",
    "x": " along x",
    "y": " along y",
    "torsion": " in twist",
    "mixed": " in its coupled modes",
}


@dataclass(frozen=True)
class Part:
    name: str
    if_stiffer: str
    if_softer: str


LAYER = Part(
    "The isolation layer",
    if_stiffer="inspect the bearings for ageing and the seismic gap for obstructions",
    if_softer="inspect the bearings and their fixings for damage",
)
SUPERSTRUCTURE = Part(
    "The superstructure",
    if_stiffer="look for added walls, removed load or a closed joint",
    if_softer="inspect walls, columns and joints for cracks, and look for added load",
)


@dataclass(frozen=True)
class _Reading:
    """The median of the recent windows."""

    change: float
    std: float
    scatter: float
    """How far one window strays by chance."""
    windows: int
    windows_beyond_scatter: int


def judge(part: Part, changes: Changes, in_baseline: Mask, is_fresh: Mask, monitoring: Monitoring) -> Verdict:
    """By all directions together, unless one alone is clearly worse: a mean would dilute it."""
    overall = _read(changes.overall, in_baseline, is_fresh)
    if overall is None:
        return Verdict(
            state="unknown",
            reason="The baseline's modes were not found, or not recognised, in most of the latest windows; "
            "check the sensors, and inspect the building if they are sound.",
        )
    verdicts = [_verdict(part, overall, None, monitoring)]
    for direction, series in changes.by_direction.items():
        reading = _read(series, in_baseline, is_fresh)
        if reading and abs(reading.change - overall.change) > _STANDING_OUT_STDS * reading.std:
            verdicts.append(_verdict(part, reading, direction, monitoring))
    return max(verdicts, key=lambda verdict: _SEVERITY[verdict.state])


def _read(series: Series, in_baseline: Mask, is_fresh: Mask) -> _Reading | None:
    recent = np.flatnonzero(series.found & is_fresh)[-_RECENT_WINDOWS:]
    if len(recent) < _LEAST_RECENT_WINDOWS:
        return None
    values, stds = series.values[recent], series.stds[recent]
    level, window_std = float(np.median(values)), float(np.median(stds))
    baseline_stds = series.stds[series.found & in_baseline]
    variance = window_std**2 / len(recent) + np.median(baseline_stds) ** 2 / len(baseline_stds)
    return _Reading(
        change=float(np.expm1(level)),
        std=float(_MEDIAN_OVER_MEAN_STD * np.sqrt(variance) * np.exp(level)),
        scatter=_SCATTER_STDS * window_std,
        windows=len(recent),
        windows_beyond_scatter=int((np.sign(level) * values > _SCATTER_STDS * stds).sum()),
    )


def _verdict(
    part: Part, reading: _Reading, direction: ModeDirection | None, monitoring: Monitoring
) -> Verdict:
    state = _state(reading, monitoring)
    return Verdict(
        state=state,
        stiffness_change=reading.change,
        stiffness_change_std=reading.std,
        direction=direction,
        reason=_reason(part, state, reading, _DIRECTION_WORDS[direction], monitoring),
    )


def _state(reading: _Reading, monitoring: Monitoring) -> State:
    size = abs(reading.change)
    if size >= monitoring.watch_change and reading.windows_beyond_scatter >= _PERSISTING_WINDOWS:
        return "alarm" if size >= monitoring.alarm_change else "watch"
    return "unknown" if reading.scatter >= monitoring.alarm_change else "normal"


def _reason(part: Part, state: State, reading: _Reading, where: str, monitoring: Monitoring) -> str:
    is_stiffer = reading.change > 0
    change = (
        f"{_percent(abs(reading.change))} {'stiffer' if is_stiffer else 'softer'} than its baseline{where}"
    )
    advice = part.if_stiffer if is_stiffer else part.if_softer
    if state == "alarm":
        return f"{part.name} is {change}: {advice}."
    if state == "watch":
        return f"{part.name} is {change}: at the next visit, {advice}."
    if state == "unknown":
        return (
            f"Readings scatter by {_percent(reading.scatter)}, which would hide a change at the alarm level; "
            "check the sensors or use longer windows."
        )
    if abs(reading.change) >= monitoring.watch_change:
        return (
            f"{part.name} reads {change}, but only {reading.windows_beyond_scatter} of the last "
            f"{reading.windows} windows lie beyond the usual scatter."
        )
    return f"{part.name} is as stiff as in its baseline, to within {_percent(monitoring.watch_change)}."


def _percent(fraction: float) -> str:
    return f"{round(100 * fraction, 1):g} %"
