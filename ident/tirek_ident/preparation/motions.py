"""The usable channels of a record on one grid of time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tirek_ident.building.channel import Channel
from tirek_ident.building.description import Building
from tirek_ident.instants import NS_PER_S
from tirek_ident.preparation.checks import MIN_DURATION_S, screen
from tirek_ident.preparation.resampling import Grid, Mask, presence, resample
from tirek_ident.record import Floats, Record, Trace
from tirek_ident.results.notice import Notice

MAX_RATE_HZ = 100.0
_USABLE_SHARE_OF_RATE = 0.4
_MIN_SHARED = 0.7
_FADE_S = 4.0


@dataclass(frozen=True, eq=False)
class Motions:
    """Accelerations along the building's positive axes, free of drift, a row for each channel."""

    channels: tuple[Channel, ...]
    rate_hz: float
    samples: Floats
    """Already multiplied by `taper`."""
    taper: Floats
    """One where every channel has data, fading to zero at the ends and in the gaps of any."""

    @property
    def highest_frequency_hz(self) -> float:
        """Recorders' anti-alias filters set in above this."""
        return _USABLE_SHARE_OF_RATE * self.rate_hz


def prepare(building: Building, record: Record) -> tuple[Motions | None, list[Notice]]:
    """The motions, or None where too little is left; the notices name whatever was set aside."""
    usable, notices = screen(building, record)
    if not usable:
        return None, [*notices, _too_little_data()]
    grid = _common_grid(list(usable.values()))
    present, left_out = _shared_time({channel: presence(trace, grid) for channel, trace in usable.items()})
    notices += [_gappy(channel) for channel in left_out]
    if present.sum() < MIN_DURATION_S * grid.rate_hz:
        return None, [*notices, _too_little_data()]
    if (missing_s := (~present).sum() / grid.rate_hz) > _FADE_S:
        message = f"{missing_s:.0f} s in which not every channel has data were left out."
        notices.append(Notice(code="gaps", message=message))
    channels = tuple(channel for channel in usable if channel not in left_out)
    taper = _fade(present, _FADE_S * grid.rate_hz)
    samples = np.empty((len(channels), grid.count))
    for row, channel in zip(samples, channels, strict=True):
        row[:] = channel.sign * taper * resample(usable[channel], grid)
    return Motions(channels, grid.rate_hz, samples, taper), notices


def _common_grid(traces: Sequence[Trace]) -> Grid:
    # Medians, so that one channel that starts late, stops early or has a wild clock costs the others nothing.
    start_ns = sorted(trace.start_ns for trace in traces)[(len(traces) - 1) // 2]
    end_ns = sorted(trace.end_ns for trace in traces if trace.start_ns <= start_ns)[-1]
    rate_hz = min(MAX_RATE_HZ, *(trace.sampling_rate_hz for trace in traces))
    return Grid(start_ns, rate_hz, round((end_ns - start_ns) / NS_PER_S * rate_hz))


def _shared_time(presences: dict[Channel, Mask]) -> tuple[Mask, list[Channel]]:
    """When the kept channels all have data, and the channels that would cost too much of that time."""
    fullest_first = sorted(presences, key=lambda channel: -int(presences[channel].sum()))
    shared = presences[fullest_first[len(fullest_first) // 2 if len(fullest_first) > 2 else 0]]
    needed = _MIN_SHARED * shared.sum()
    left_out = []
    for channel in fullest_first:
        if (together := shared & presences[channel]).sum() >= needed:
            shared = together
        else:
            left_out.append(channel)
    return shared, left_out


def _fade(present: Mask, fade_samples: float) -> Floats:
    taper = present.astype(np.float64)
    edges = np.flatnonzero(np.diff(present, prepend=False, append=False))
    for start, end in edges.reshape(-1, 2):
        length = int(min(fade_samples, (end - start) // 2))
        ramp = np.sin(np.pi / 2 * (np.arange(length) + 0.5) / max(length, 1)) ** 2
        taper[start : start + length] = ramp
        taper[end - length : end] = ramp[::-1]
    return taper


def _too_little_data() -> Notice:
    message = f"Nothing was analysed: that takes at least {MIN_DURATION_S:.0f} s of usable data."
    return Notice(code="too_little_data", message=message)


def _gappy(channel: Channel) -> Notice:
    message = f"{channel.id} was set aside: it lacks too much of the time that the other channels cover."
    return Notice(code="gappy_channel", channel=channel.id, message=message)
