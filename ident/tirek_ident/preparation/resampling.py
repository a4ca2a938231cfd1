"""One trace onto a common grid of time."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

import numpy as np
from numpy.typing import NDArray

from tirek_ident.instants import NS_PER_S
from tirek_ident.record import Floats, Trace

Mask = NDArray[np.bool_]

DRIFT_CORNER_HZ = 0.08
_BRIDGED_SAMPLES = 2
_MAX_RATIO_DENOMINATOR = 20_000


@dataclass(frozen=True)
class Grid:
    start_ns: int
    rate_hz: float
    count: int


def presence(trace: Trace, grid: Grid) -> Mask:
    """Where on the grid the trace has data. A gap of a sample or two is bridged and counts as data."""
    offset = (trace.start_ns - grid.start_ns) / NS_PER_S * grid.rate_hz
    edges = np.flatnonzero(np.diff(np.isfinite(trace.samples), prepend=False, append=False))
    gaps = edges[1:-1].reshape(-1, 2)
    edges = np.concatenate([edges[:1], gaps[gaps[:, 1] - gaps[:, 0] > _BRIDGED_SAMPLES].ravel(), edges[-1:]])
    on_grid = np.clip(np.rint(offset + edges * grid.rate_hz / trace.sampling_rate_hz), 0, grid.count)
    present = np.zeros(grid.count, dtype=np.bool_)
    for start, end in on_grid.astype(np.intp).reshape(-1, 2):
        present[start:end] = True
    return present


def resample(trace: Trace, grid: Grid, corner_hz: float = DRIFT_CORNER_HZ) -> Floats:
    """Removes drift, changes the rate and shifts between samples, all in one transform and with no delay."""
    ratio = Fraction(grid.rate_hz / trace.sampling_rate_hz).limit_denominator(_MAX_RATIO_DENOMINATOR)
    blocks = fast_length(ceil(len(trace.samples) / ratio.denominator))
    count_in, count_out = blocks * ratio.denominator, blocks * ratio.numerator
    lines = np.fft.rfft(_continuous(trace.samples), count_in)[: count_out // 2 + 1]
    frequency_hz = np.arange(len(lines)) * trace.sampling_rate_hz / count_in
    steepness = np.square(np.square(frequency_hz / corner_hz)) ** 2
    lines *= steepness / (1 + steepness) * float(ratio)
    offset = (grid.start_ns - trace.start_ns) / NS_PER_S * grid.rate_hz
    first = floor(offset)
    if offset != first:
        lines *= np.exp(2j * np.pi * frequency_hz * (offset - first) / grid.rate_hz)
    inside = np.fft.irfft(lines, count_out)[max(first, 0) : max(first + grid.count, 0)]
    samples = np.zeros(grid.count)
    samples[max(-first, 0) :][: len(inside)] = inside
    return samples


def fast_length(count: int) -> int:
    """The least length from `count` up that has no prime factor above five."""
    odd_parts = (3**threes * 5**fives for threes in range(8) for fives in range(8))
    return int(min(odd << (ceil(count / odd) - 1).bit_length() for odd in odd_parts))


def _continuous(samples: Floats) -> Floats:
    """Gaps crossed by straight lines and both ends at zero, since a step would make the filter ring."""
    finite = np.isfinite(samples)
    if not finite.all():
        places = np.arange(len(samples))
        samples = np.interp(places, places[finite], samples[finite])
    return samples - np.linspace(samples[0], samples[-1], len(samples))
