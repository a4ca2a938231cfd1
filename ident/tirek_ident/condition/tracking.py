"""Following each of the baseline's modes from window to window, by shape and frequency."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tirek_ident.condition.series import Mask, Series
from tirek_ident.record import Floats
from tirek_ident.results.identification import Identification
from tirek_ident.results.modes import Mode

Indices = NDArray[np.intp]

_MOST_SEED_WINDOWS = 48
_LEAST_SHARE_OF_WINDOWS = 0.5
_SAME_MODE_MAC = 0.8
_SAME_MODE_LOG_GAP = np.log(1.1)
# A changed building must still be followed: a blocked gap doubles the first frequency and alters its shape.
_FOLLOWING_MAC = 0.6
_FOLLOWING_LOG_GAP_FIRST = np.log(2.4)
_FOLLOWING_LOG_GAP_HIGHER = np.log(1.6)


@dataclass(frozen=True, eq=False)
class Track:
    reference: Mode
    """The baseline's most typical sighting."""
    order: int
    """Among the tracks of its direction, from 1."""
    frequency_hz: Series
    damping_ratio: Series

    @property
    def label(self) -> str:
        return f"{self.reference.direction}{self.order}"


@dataclass(frozen=True, eq=False)
class _Sightings:
    """Every mode of every window, a row each."""

    modes: list[Mode]
    windows: Indices
    log_frequencies: Floats
    shapes: Floats
    """Zero at the channels that a mode lacks."""
    present: Floats

    def macs(self, rows: Indices, columns: Indices) -> Floats:
        """Over the channels that each pair shares, so that a lost sensor does not lose the mode."""
        left, right = self.shapes[rows], self.shapes[columns]
        norms = (left**2 @ self.present[columns].T) * (self.present[rows] @ (right**2).T)
        return np.asarray((left @ right.T) ** 2 / np.where(norms > 0, norms, np.inf))

    def gaps(self, rows: Indices, columns: Indices) -> Floats:
        return np.abs(self.log_frequencies[rows, None] - self.log_frequencies[columns])


def track_modes(windows: Sequence[Identification], in_baseline: Mask) -> tuple[Track, ...]:
    """The modes that at least half of the baseline's windows show, in ascending frequency."""
    sightings = _gather(windows)
    references = sorted(_references(sightings, in_baseline), key=lambda row: sightings.log_frequencies[row])
    if not references:
        return ()
    directions = [sightings.modes[row].direction for row in references]
    orders = [directions[: index + 1].count(direction) for index, direction in enumerate(directions)]
    costs = _following_costs(sightings, np.array(references), np.array(orders))
    return tuple(
        _track(sightings, sightings.modes[row], order, column, len(windows))
        for row, order, column in zip(references, orders, costs.T, strict=True)
    )


def _gather(windows: Sequence[Identification]) -> _Sightings:
    modes = [mode for window in windows for mode in window.modes]
    channels = sorted({channel for mode in modes for channel in mode.shape})
    shapes = np.array([[mode.shape.get(channel, np.nan) for channel in channels] for mode in modes])
    return _Sightings(
        modes=modes,
        windows=np.repeat(np.arange(len(windows)), [len(window.modes) for window in windows]),
        log_frequencies=np.log([mode.frequency_hz for mode in modes]),
        shapes=np.nan_to_num(shapes),
        present=(~np.isnan(shapes)).astype(np.float64),
    )


def _references(sightings: _Sightings, in_baseline: Mask) -> Iterator[int]:
    """Takes out the largest cluster of like sightings, again and again, and gives the centre of each."""
    baseline = np.flatnonzero(in_baseline)
    seeds = baseline[:: len(baseline) // _MOST_SEED_WINDOWS + 1]
    rows = np.flatnonzero(np.isin(sightings.windows, seeds))
    if not rows.size:
        return
    macs, gaps = sightings.macs(rows, rows), sightings.gaps(rows, rows)
    alike = (macs >= _SAME_MODE_MAC) & (gaps <= _SAME_MODE_LOG_GAP)
    window_starts = np.unique(sightings.windows[rows], return_index=True)[1]
    while True:
        support = np.logical_or.reduceat(alike, window_starts, axis=1).sum(axis=1)
        if support.max() < _LEAST_SHARE_OF_WINDOWS * len(seeds):
            return
        members = np.flatnonzero(alike[support.argmax()])
        usual = Counter(sightings.modes[row].direction for row in rows[members]).most_common(1)[0][0]
        typical = [member for member in members if sightings.modes[rows[member]].direction == usual]
        distances = (1 - macs[np.ix_(typical, members)] + gaps[np.ix_(typical, members)]).sum(axis=1)
        yield int(rows[typical[distances.argmin()]])
        alike[members, :] = alike[:, members] = False


def _following_costs(sightings: _Sightings, references: Indices, orders: Indices) -> Floats:
    """A row a sighting and a column a track; finite only for the one track that a sighting suits best."""
    rows = np.arange(len(sightings.modes))
    macs, gaps = sightings.macs(rows, references), sightings.gaps(rows, references)
    widest = np.where(orders == 1, _FOLLOWING_LOG_GAP_FIRST, _FOLLOWING_LOG_GAP_HIGHER)
    costs = np.where((macs >= _FOLLOWING_MAC) & (gaps <= widest), 1 - macs + gaps / 2, np.inf)
    return np.where(np.arange(len(references)) == costs.argmin(axis=1)[:, None], costs, np.inf)


def _track(sightings: _Sightings, reference: Mode, order: int, costs: Floats, window_count: int) -> Track:
    best_first = np.argsort(costs)[: np.isfinite(costs).sum()]
    windows, firsts = np.unique(sightings.windows[best_first], return_index=True)
    figures = np.full((window_count, 4), np.nan)
    for window, row in zip(windows, best_first[firsts], strict=True):
        mode = sightings.modes[row]
        figures[window] = mode.frequency_hz, mode.frequency_std_hz, mode.damping_ratio, mode.damping_ratio_std
    return Track(reference, order, Series(*figures.T[:2]), Series(*figures.T[2:]))
