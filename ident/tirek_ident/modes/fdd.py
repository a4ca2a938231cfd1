"""Automatic frequency domain decomposition."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from tirek_ident.modes.bell import Bell, fit_bell, resonance
from tirek_ident.modes.peaks import Peak, find_peaks
from tirek_ident.modes.rejection import DAMPING_RANGE, Rejection, moves_the_ground
from tirek_ident.modes.separation import separate
from tirek_ident.modes.spectra import Spectra
from tirek_ident.preparation.floors import Floors
from tirek_ident.record import Floats

_BAND_HALF_WIDTHS = 6.0
_BAND_RANGE = (0.05, 0.5)
_MIN_BINS = 12
_ROUNDS = 3
_MIN_EVIDENCE = 40.0
_MIN_RISE = 2.0
_SAME_HALF_WIDTHS = 1.5
_SAME_CORRELATION = 0.5


@dataclass(frozen=True, eq=False)
class Candidate:
    bell: Bell
    shape: Floats
    weights: Floats
    """The sum of channels to which the bell was fitted."""
    ambiguous: bool
    rejection: Rejection | None
    """Why this is no mode of the building."""


def decompose(spectra: Spectra, floors: Floors, ground: list[Floats]) -> list[Candidate]:
    """Every distinct resonance that a peak leads to, in ascending frequency, rejected ones included."""
    found = _distinct(spectra, (_follow(spectra, peak, ground) for peak in find_peaks(spectra, floors)))
    halves = (half for each in found if each.ambiguous and not each.rejection for half in _halves(each))
    found = _distinct(spectra, [*found, *(_follow(spectra, half, ground) for half in halves)])
    return sorted(found, key=lambda candidate: candidate.bell.estimate.frequency_hz)


def _halves(candidate: Candidate) -> list[Peak]:
    """Two close modes can pass for one broad one; a start on either flank then parts them."""
    bell = candidate.bell
    return [
        Peak(
            bell.estimate.frequency_hz * (1 + side * bell.estimate.damping_ratio),
            bell.estimate.damping_ratio * 0.7,
            candidate.weights,
        )
        for side in (-1, 1)
    ]


def _distinct(spectra: Spectra, candidates: Iterable[Candidate | None]) -> list[Candidate]:
    """Of several fits to one mode, keeps the most precise."""
    distinct: list[Candidate] = []
    for candidate in sorted(
        filter(None, candidates),
        key=lambda each: (each.rejection is not None, each.bell.estimate.frequency_std_hz),
    ):
        if not any(_same(spectra, candidate, other) for other in distinct):
            distinct.append(candidate)
    return distinct


def _follow(spectra: Spectra, peak: Peak, ground: list[Floats]) -> Candidate | None:
    """Separates and fits in turn, since each needs the other's result."""
    frequency_hz, damping = peak.frequency_hz, min(peak.half_width, DAMPING_RANGE[1])
    for _ in range(_ROUNDS):
        reach = np.exp(np.clip(_BAND_HALF_WIDTHS * damping, *_BAND_RANGE))
        band = spectra.between(frequency_hz / reach, frequency_hz * reach)
        if len(band.lines) < _MIN_BINS:
            return None
        outline = resonance(band.frequency_hz, frequency_hz, damping)
        weights, shape, ambiguous = separate(band, outline, peak.weights)
        band = _up_to_neighbours(band, weights, frequency_hz, damping)
        if len(band.lines) < _MIN_BINS:
            return None
        bell = fit_bell(band.frequency_hz, band.lines, band.power(weights), frequency_hz, damping)
        frequency_hz, damping = (
            bell.estimate.frequency_hz,
            float(np.clip(bell.estimate.damping_ratio, *DAMPING_RANGE)),
        )
        if not band.frequency_hz[0] < frequency_hz < band.frequency_hz[-1]:
            return None
    shape = shape / shape[np.argmax(np.abs(shape))]
    return Candidate(bell, shape, weights, ambiguous, _rejection(bell, shape, ground))


def _up_to_neighbours(band: Spectra, weights: Floats, frequency_hz: float, damping: float) -> Spectra:
    """Ends the band in the valley before any peak that the weights could not cancel."""
    smooth = band.combined(weights[None]).smoothed(band.frequency_hz, damping / 2, 16)
    level = np.log(np.maximum(smooth.density[:, 0, 0], 1e-100))
    needed = np.maximum(np.log(2), 6 / np.sqrt(smooth.lines))
    top = min(int(np.searchsorted(band.frequency_hz, frequency_hz)), len(level) - 1)
    ends_hz = []
    for side in (np.arange(top, -1, -1), np.arange(top, len(level))):
        rises = level[side] - np.minimum.accumulate(level[side]) > needed[side]
        end = np.argmin(level[side][: np.argmax(rises)]) if rises.any() else -1
        ends_hz.append(float(band.frequency_hz[side[end]]))
    return band.between(ends_hz[0], np.nextafter(ends_hz[1], np.inf))


def _rejection(bell: Bell, shape: Floats, ground: list[Floats]) -> Rejection | None:
    if bell.estimate.damping_ratio < DAMPING_RANGE[0]:
        return "too_sharp"
    if (
        bell.estimate.damping_ratio > DAMPING_RANGE[1]
        or bell.estimate.damping_ratio_std > bell.estimate.damping_ratio * 0.6
    ):
        return "too_broad"
    if bell.evidence < _MIN_EVIDENCE or bell.density.max() < _MIN_RISE * bell.density[[0, -1]].max():
        return "faint"
    return "ground_motion" if moves_the_ground(shape, ground) else None


def _same(spectra: Spectra, one: Candidate, other: Candidate) -> bool:
    """Two fits are of one mode if their bells overlap and their signals are correlated there."""
    frequency_hz = other.bell.estimate.frequency_hz
    width = float(
        np.clip(
            max(one.bell.estimate.damping_ratio, other.bell.estimate.damping_ratio), 0.005, DAMPING_RANGE[1]
        )
    )
    if abs(np.log(one.bell.estimate.frequency_hz / frequency_hz)) > _SAME_HALF_WIDTHS * width:
        return False
    band = spectra.between(frequency_hz * np.exp(-2 * width), frequency_hz * np.exp(2 * width))
    pair = np.array([one.weights, other.weights])
    powers = pair @ band.density.sum(axis=0) @ pair.T
    return bool(powers[0, 1] ** 2 >= _SAME_CORRELATION**2 * powers[0, 0] * powers[1, 1])
