"""Which channels are fit to analyse."""

from collections.abc import Callable

import numpy as np

from tirek_ident.building.channel import Channel
from tirek_ident.building.description import Building
from tirek_ident.record import Record, Trace
from tirek_ident.results.notice import Notice

MIN_DURATION_S = 20.0
_MIN_RATE_HZ = 10.0
_MAX_ACCELERATION_M_S2 = 1e12


def screen(building: Building, record: Record) -> tuple[dict[Channel, Trace], list[Notice]]:
    """The traces that pass every check, in the building file's order, and a notice for each other channel."""
    traces = {trace.channel: trace for trace in record.traces}
    usable, notices = {}, []
    for channel in building.channels:
        if (trace := traces.get(channel.id)) is None:
            message = f"{channel.id} has no data."
            notices.append(Notice(code="missing_channel", channel=channel.id, message=message))
        elif notice := _first_fault(trace):
            notices.append(notice)
        else:
            usable[channel] = trace
    return usable, notices


def _first_fault(trace: Trace) -> Notice | None:
    for code, check in _CHECKS.items():
        if fault := check(trace):
            return Notice(
                code=code, channel=trace.channel, message=f"{trace.channel} was set aside: {fault}."
            )
    return None


def _slow(trace: Trace) -> str | None:
    if trace.sampling_rate_hz >= _MIN_RATE_HZ:
        return None
    return f"it is sampled at {trace.sampling_rate_hz:g} Hz, and at least {_MIN_RATE_HZ:g} Hz is needed"


def _short(trace: Trace) -> str | None:
    duration_s = np.isfinite(trace.samples).sum() / trace.sampling_rate_hz
    return f"it holds only {duration_s:.0f} s of data" if duration_s < MIN_DURATION_S else None


def _dead(trace: Trace) -> str | None:
    finite = trace.samples[np.isfinite(trace.samples)]
    return "all its samples are the same" if finite.min() == finite.max() else None


def _absurd(trace: Trace) -> str | None:
    peak = np.abs(trace.samples[np.isfinite(trace.samples)]).max()
    return f"it reads {peak:.1e} m/s², which no sensor can" if peak > _MAX_ACCELERATION_M_S2 else None


_CHECKS: dict[str, Callable[[Trace], str | None]] = {
    "slow_channel": _slow,
    "short_channel": _short,
    "dead_channel": _dead,
    "absurd_channel": _absurd,
}
