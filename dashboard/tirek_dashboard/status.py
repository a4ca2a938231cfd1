"""How fresh and how urgent a building's state is."""

from datetime import datetime, timedelta
from typing import Literal

from tirek_ident.results.condition import State, Verdict
from tirek_ident.results.envelopes import Envelopes
from tirek_ident.results.event import Priority
from tirek_ident.results.overview import Overview

Freshness = Literal["live", "silent", "ahead", "none"]
Part = Literal["isolation", "superstructure"]

PRIORITY_STATES: dict[Priority, State] = {
    "high": "alarm",
    "medium": "watch",
    "low": "normal",
    "none": "normal",
    "unknown": "unknown",
}

_SILENT_AFTER = timedelta(minutes=2)
_VERDICT_LIFE_WINDOWS = 3
_RANK: dict[State, int] = {"alarm": 0, "watch": 1, "unknown": 3, "normal": 4}
_STALE_RANK = 2


def freshness(building: Overview, now: datetime) -> Freshness:
    if building.last_sample is None:
        return "none"
    if building.last_sample - now > _SILENT_AFTER:
        return "ahead"
    return "silent" if now - building.last_sample > _SILENT_AFTER else "live"


def is_stale(building: Overview, now: datetime) -> bool:
    """Whether the verdicts speak of the past: the data have stopped, or their analysis has."""
    life = _VERDICT_LIFE_WINDOWS * timedelta(minutes=building.monitoring.window_minutes) + _SILENT_AFTER
    as_of = building.condition.as_of
    return freshness(building, now) != "live" or (as_of is not None and now - as_of > life)


def verdicts(building: Overview) -> dict[Part, Verdict]:
    """The verdicts on the parts that the building has."""
    condition = building.condition
    if building.isolation is None:
        return {"superstructure": condition.superstructure}
    return {"isolation": condition.isolation, "superstructure": condition.superstructure}


def worst_state(building: Overview) -> State:
    return min((verdict.state for verdict in verdicts(building).values()), key=_RANK.__getitem__)


def by_urgency(buildings: list[Overview], now: datetime) -> list[Overview]:
    """Alarm, watch, stale, unknown, normal; flagged buildings by the size of their change, others by name."""

    def urgency(building: Overview) -> tuple[int, float, str]:
        rank = _RANK[worst_state(building)]
        if rank < _STALE_RANK:
            change = max(abs(verdict.stiffness_change or 0.0) for verdict in verdicts(building).values())
            return rank, -change, building.name.casefold()
        return _STALE_RANK if is_stale(building, now) else rank, 0.0, building.name.casefold()

    return sorted(buildings, key=urgency)


def silent_channels(building: Overview, traces: Envelopes) -> list[str]:
    heard = {trace.channel for trace in traces.channels if any(low is not None for low in trace.minima)}
    return [channel.id for channel in building.channels if channel.id not in heard]
