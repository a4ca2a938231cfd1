"""The history as series to plot."""

from collections.abc import Iterator, Sequence
from datetime import datetime

import numpy as np

from tirek_ident.condition.series import Series
from tirek_ident.condition.stiffness import Changes, Evidence
from tirek_ident.condition.tracking import Track
from tirek_ident.results.identification import Identification
from tirek_ident.results.trends import Trend, TrendQuantity


def mode_trends(tracks: Sequence[Track], times: Sequence[datetime]) -> Iterator[Trend]:
    for track in tracks:
        yield _trend("frequency_hz", track.label, times, track.frequency_hz)
        yield _trend("damping_ratio", track.label, times, track.damping_ratio)


def wave_trends(identifications: Sequence[Identification]) -> Iterator[Trend]:
    for axis in ("x", "y"):
        waves = ((window.start, getattr(window.waves, axis)) for window in identifications)
        points = [(time, wave.speed_m_s, wave.speed_std_m_s) for time, wave in waves if wave.speed_m_s]
        if points:
            times, values, stds = zip(*points, strict=True)
            yield Trend(quantity="wave_speed_m_s", label=axis, times=times, values=values, stds=stds)


def stiffness_trends(layer: Evidence, storeys: Evidence, times: Sequence[datetime]) -> Iterator[Trend]:
    if isinstance(layer, Changes):
        yield _trend("isolation_stiffness_change", "", times, _as_fractions(layer.overall))
    if isinstance(storeys, Changes):
        yield _trend("superstructure_stiffness_change", "", times, _as_fractions(storeys.overall))


def _as_fractions(logarithms: Series) -> Series:
    return Series(np.expm1(logarithms.values), logarithms.stds * np.exp(logarithms.values))


def _trend(quantity: TrendQuantity, label: str, times: Sequence[datetime], series: Series) -> Trend:
    found = np.flatnonzero(series.found).tolist()
    return Trend(
        quantity=quantity,
        label=label,
        times=tuple(times[index] for index in found),
        values=tuple(series.values[found].tolist()),
        stds=tuple(series.stds[found].tolist()),
    )
