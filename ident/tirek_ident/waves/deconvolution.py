"""Impulse responses between levels, with replicates that show their scatter."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tirek_ident.preparation.resampling import fast_length
from tirek_ident.record import Floats

_SEGMENT_S = 10.0
_GROUPS = 16
_WATER_LEVEL = 0.01
"""Of the reference's median power in the band; the mean would follow the height of the resonances."""
_LAGS_PER_PERIOD = 20
_FADED_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class Responses:
    lag_s: Floats
    """Evenly spaced, with zero in the middle."""
    amplitude: Floats
    """Level by lag, scaled so that the reference deconvolved by itself peaks at one."""
    replicates: Floats
    """Replicate by level by lag; each leaves out one stretch of the record, for the jackknife."""
    mean_frequency_hz: float
    """Of the reference's own pulse."""


def deconvolve(
    levels: Floats, reference: int, rate_hz: float, band_hz: tuple[float, float], max_lag_s: float
) -> Responses:
    """Each row of `levels` by one of them.

    Spectra are summed over segments before the division, so the strong part of an earthquake outweighs the
    quiet around it, and noise in the reference fades a frequency out instead of blowing it up.
    """
    length = fast_length(round(_SEGMENT_S * rate_hz))
    frequency_hz = np.fft.rfftfreq(length, 1 / rate_hz)
    band = slice(*np.searchsorted(frequency_hz, band_hz))
    segments = sliding_window_view(levels, length, axis=1)[:, :: length // 2]
    segments = segments[:, segments[reference].any(axis=1)]
    lines = np.fft.rfft(segments * np.hanning(length))[..., band]
    starts = np.unique(np.linspace(0, lines.shape[1], _GROUPS, endpoint=False).astype(np.intp))
    groups = np.add.reduceat(lines * lines[reference].conj(), starts, axis=1).swapaxes(0, 1)
    total = groups.sum(axis=0)
    cross = np.concatenate([total[None], total - groups])
    power = cross[:, [reference]].real
    water = _WATER_LEVEL * np.median(power, axis=-1, keepdims=True) + 1e-100
    fine_length = 2 * fast_length(round(_LAGS_PER_PERIOD * band_hz[1] * length / rate_hz / 2))
    ratios = np.zeros((*cross.shape[:2], band.stop), dtype=np.complex128)
    ratios[..., band] = cross / (power + water) * _passband(frequency_hz[band].astype(np.float64), band_hz[1])
    step_s = length / rate_hz / fine_length
    lags = np.arange(-round(max_lag_s / step_s), round(max_lag_s / step_s) + 1)
    responses = np.fft.irfft(ratios, fine_length)[..., lags]
    responses /= max(responses[0, reference].max(), 1e-100)
    mean_hz = np.average(frequency_hz[band], weights=ratios[0, reference, band].real + 1e-100)
    return Responses(lags.astype(np.float64) * step_s, responses[0], responses[1:], float(mean_hz))


def jackknife_std(replicates: Floats) -> float:
    return float(np.std(replicates) * np.sqrt(len(replicates) - 1))


def _passband(frequency_hz: Floats, high_hz: float) -> Floats:
    """A sharp upper edge would give each pulse side lobes that shift the other."""
    return np.square(np.sin(np.pi / 2 * np.clip((1 - frequency_hz / high_hz) / _FADED_SHARE, 0, 1)))
