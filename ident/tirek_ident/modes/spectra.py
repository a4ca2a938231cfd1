"""The cross-spectral density of a whole record, in bins of equal relative width."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tirek_ident.preparation.motions import Motions
from tirek_ident.preparation.resampling import fast_length
from tirek_ident.record import Floats
from tirek_ident.results.modes import Spectrum

LOWEST_FREQUENCY_HZ = 0.15
_BIN_WIDTH = 0.002
_PLOT_POINTS = 600
_PLOT_CURVES = 3
_PLOT_LINES = 24


@dataclass(frozen=True, eq=False)
class Spectra:
    """Made from one transform of the record, so that no window broadens a peak and adds to its damping."""

    frequency_hz: Floats
    lines: Floats
    """How many independent Fourier lines each bin averages."""
    density: Floats
    """Bin by channel by channel, in (m/s²)²/Hz. The real part, which is where real shapes lie."""

    def between(self, low_hz: float, high_hz: float) -> "Spectra":
        bins = slice(*np.searchsorted(self.frequency_hz, [low_hz, high_hz]))
        return Spectra(self.frequency_hz[bins], self.lines[bins], self.density[bins])

    def combined(self, weights: Floats) -> "Spectra":
        """Of the signals that the rows of `weights` make from the channels."""
        return Spectra(self.frequency_hz, self.lines, weights @ self.density @ weights.T)

    def power(self, weights: Floats) -> Floats:
        """The density of one weighted sum of the channels."""
        power: Floats = np.maximum(self.density @ weights @ weights, 1e-100)
        return power

    def mean(self, weights: Floats) -> Floats:
        return np.tensordot(weights * self.lines / self.lines.sum(), self.density, axes=1)

    def smoothed(self, centres_hz: Floats, half_width: float, min_lines: float) -> "Spectra":
        """Means within a relative `half_width` of each centre, widened to hold about `min_lines`."""
        lines_per_hz = self.lines.sum() / (self.frequency_hz[-1] - self.frequency_hz[0])
        reach_hz = np.maximum(centres_hz * max(half_width, _BIN_WIDTH), min_lines / lines_per_hz / 2)
        low = np.searchsorted(self.frequency_hz, centres_hz - reach_hz)
        high = np.searchsorted(self.frequency_hz, centres_hz + reach_hz)
        lines = np.concatenate([[0.0], np.cumsum(self.lines)])
        sums = np.zeros((len(lines), *self.density.shape[1:]))
        np.cumsum(self.density * self.lines[:, None, None], axis=0, out=sums[1:])
        counts = lines[high] - lines[low]
        return Spectra(centres_hz, counts, (sums[high] - sums[low]) / counts[:, None, None])


def cross_spectra(motions: Motions) -> Spectra:
    length = fast_length(len(motions.taper))
    step_hz = motions.rate_hz / length
    bounds_hz = np.exp(
        np.arange(np.log(LOWEST_FREQUENCY_HZ), np.log(motions.highest_frequency_hz), _BIN_WIDTH)
    )
    edges = np.unique(np.ceil(bounds_hz / step_hz).astype(np.intp))
    # Real and imaginary parts side by side: one real product then sums both.
    parts = np.fft.rfft(motions.samples, length).view(np.float64)
    density = np.empty((len(edges) - 1, len(parts), len(parts)))
    for matrix, (low, high) in zip(density, pairwise((2 * edges).tolist()), strict=True):
        np.matmul(block := parts[:, low:high], block.T, out=matrix)
    counts = np.diff(edges)
    weights = np.square(motions.taper)
    density *= (2 / (motions.rate_hz * weights.sum() * counts))[:, None, None]
    independent_share = weights.sum() ** 2 / (length * (weights @ weights))
    return Spectra((edges[:-1] + edges[1:] - 1) / 2 * step_hz, counts * independent_share, density)


def plotted_spectrum(spectra: Spectra) -> Spectrum:
    centres_hz = np.geomspace(spectra.frequency_hz[0], spectra.frequency_hz[-1], _PLOT_POINTS)
    smooth = spectra.smoothed(centres_hz, centres_hz[1] / centres_hz[0] - 1, _PLOT_LINES)
    values = np.linalg.eigvalsh(smooth.density)[:, ::-1][:, :_PLOT_CURVES]
    decibels = 10 * np.log10(np.maximum(values, 1e-12 * values.max() + 1e-100))
    return Spectrum(
        frequency_hz=centres_hz.round(4).tolist(), singular_values_db=decibels.T.round(1).tolist()
    )
