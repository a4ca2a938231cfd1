"""The displacement of one level against a lower one, from accelerations.

Whatever lies between two levels is a spring, loaded by the inertia of all that it carries. Its deformation
therefore follows the carried floors' acceleration, down to the lowest frequencies. Where the double integral
is far larger than that, it is noise: this sets the corner, and below the corner the spring stands in.
"""

from dataclasses import dataclass

import numpy as np

from tirek_ident.earthquake.history import Motion
from tirek_ident.earthquake.integration import CORNERS_HZ, LOW_BAND_HZ, Integrator, Lines
from tirek_ident.earthquake.timing import Timing
from tirek_ident.preparation.resampling import Mask
from tirek_ident.record import Floats

_BAND_EDGES_HZ = np.concatenate([[0.0], np.geomspace(0.04, LOW_BAND_HZ, 22)[:-1]])
_LOWEST_SWAY_HZ = 0.22
_STOREY_SOFTENING = 1.7
"""How much more than the spring's share a band may hold before the rest counts as noise."""
_LAYER_SOFTENING = 4.0
"""A bearing is several times softer in large, slow swings than in small ones."""
_SLIDING_SHARE = 0.5
_SPRING_ERROR = 0.3
_CALIBRATION_ERROR = 0.02
_GAIN_TOLERANCE = 0.03
_CLOCK_TOLERANCE_S = 0.004


@dataclass(frozen=True, eq=False)
class Deformation:
    metres: Floats
    """Zero where it is not `present`."""
    present: Mask
    corner_hz: float | None
    """None where a displacement sensor gave it."""
    peak_std_m: float
    noise_m: float
    """The root mean square of the error."""
    mismatched: bool = False
    """True where most of the difference came from the sensors' gains or clocks, and was taken out."""

    @property
    def peak_m(self) -> float:
        return float(np.abs(self.metres).max())


@dataclass(frozen=True, eq=False)
class Spring:
    lower: Motion
    upper: Motion
    load: Floats
    """The mean acceleration of what it carries."""
    max_compliance_s2: float
    """The most deformation per acceleration that is believable."""
    is_layer: bool = False


def deformation_of(spring: Spring, rate_hz: float, timing: Timing) -> Deformation | None:
    """None where the two levels share less than half of the strong motion."""
    present = spring.lower.present & spring.upper.present
    if (coverage := present[timing.strong].mean()) < 0.5:
        return None
    integrator = Integrator(present, rate_hz)
    upper = integrator.displacement_lines(spring.upper.samples)
    lower = integrator.displacement_lines(spring.lower.samples)
    load = integrator.lines(spring.load)
    mismatch, mismatched = (0 * load, False) if spring.is_layer else _mismatch(integrator, upper, lower, load)
    lines = upper - lower - mismatched * mismatch
    corner_hz = _corner_hz(integrator, spring, lines, load, np.minimum(np.abs(upper), np.abs(lower)))
    expected = _fitted_spring(integrator, spring, lines, load, max(corner_hz, _LOWEST_SWAY_HZ))

    def blended(corner_hz: float) -> Floats:
        mended = integrator.mended(lines, corner_hz, expected)
        return integrator.samples(expected + integrator.passband(corner_hz) * (mended - expected))

    metres, stricter = blended(corner_hz), blended(1.4 * corner_hz)
    peak_m, background_m = np.abs(metres).max(), _background_m(metres, present, timing)
    mismatch = integrator.passband(_LOWEST_SWAY_HZ) * integrator.mended(mismatch, _LOWEST_SWAY_HZ)
    errors_m = [
        _CALIBRATION_ERROR * peak_m,
        peak_m - np.abs(stricter).max(),
        _SPRING_ERROR * np.abs(integrator.samples((1 - integrator.passband(corner_hz)) * expected)).max(),
        np.abs(integrator.samples(mismatch)).max() / 2,
        peak_m * (1 - coverage),
        2 * background_m,
    ]
    noise_m = float(np.hypot(np.std((metres - stricter)[present]) / 2, background_m))
    return Deformation(metres, present, corner_hz, float(np.linalg.norm(errors_m)), noise_m, mismatched)


def _corner_hz(integrator: Integrator, spring: Spring, lines: Lines, load: Lines, lesser: Floats) -> float:
    """The one with the least sum of the noise let through and of the doubt in what stands in below it."""
    low = integrator.low
    expected = -min(_compliance_s2(integrator, lines, load), spring.max_compliance_s2) * load[low]
    believable = _STOREY_SOFTENING * np.abs(expected)
    if spring.is_layer:
        # A sliding layer holds still while the ground moves under it, with next to no force to show for it.
        believable = np.maximum(_LAYER_SOFTENING * np.abs(expected), _SLIDING_SHARE * lesser[low])

    def error(corner_hz: float) -> float:
        passed = integrator.passband(corner_hz, low)
        mended = integrator.mended(lines[low], corner_hz, expected)
        noise = _by_band(integrator, passed * mended) - _by_band(integrator, passed * believable)
        doubt = _by_band(integrator, _SPRING_ERROR * (1 - passed) * expected)
        return float(np.maximum(noise, 0).sum() + doubt.sum())

    return round(float(min(CORNERS_HZ, key=error)), 3)


def _by_band(integrator: Integrator, amplitudes: Floats | Lines) -> Floats:
    bands = np.searchsorted(_BAND_EDGES_HZ, integrator.frequency_hz[integrator.low], side="right")
    return np.bincount(bands, np.abs(amplitudes[integrator.low]) ** 2).astype(np.float64)


def _compliance_s2(integrator: Integrator, lines: Lines, load: Lines) -> float:
    """The median over bands of deformation per acceleration, each weighted by its load."""
    above = integrator.passband(_LOWEST_SWAY_HZ)
    moved = _by_band(integrator, above * integrator.mended(lines, _LOWEST_SWAY_HZ))
    loaded = _by_band(integrator, above * load) + 1e-100
    return float(np.quantile(np.sqrt(moved / loaded), 0.5, weights=loaded, method="inverted_cdf"))


def _fitted_spring(
    integrator: Integrator, spring: Spring, lines: Lines, load: Lines, corner_hz: float
) -> Lines:
    """The deformation that the load would give, by a fit of stiffness and loss just above the corner."""
    low = integrator.low
    weights = integrator.passband(corner_hz, low) / np.maximum(integrator.frequency_hz[low], corner_hz)
    cause, effect = weights * load[low], weights * integrator.mended(lines[low], corner_hz)
    compliance = np.vdot(cause, effect) / (np.vdot(cause, cause).real + 1e-100)
    return np.asarray(compliance * min(1, spring.max_compliance_s2 / (abs(compliance) + 1e-100)) * load)


def _mismatch(integrator: Integrator, upper: Lines, lower: Lines, load: Lines) -> tuple[Lines, bool]:
    """What errors of gain and clock would give, and whether they pass for the bulk of the difference."""
    low = integrator.low
    omega, passed = integrator.omega[low], integrator.passband(_LOWEST_SWAY_HZ, low)
    mean = integrator.mended((upper + lower)[low] / 2, _LOWEST_SWAY_HZ)
    difference = integrator.mended((upper - lower)[low], _LOWEST_SWAY_HZ)
    causes = np.array([mean, 1j * omega * mean, load[low], 1j * load[low]])
    basis, target = ((each * passed * omega).view(np.float64) for each in (causes, difference))
    gain, delay_s, *_ = np.linalg.lstsq(basis.T, target)[0]
    rest = difference - (gain + 1j * omega * delay_s) * mean
    is_bulk = np.linalg.norm(passed * rest) < 0.7 * np.linalg.norm(passed * difference)
    is_fault = abs(gain) > _GAIN_TOLERANCE or abs(delay_s) > _CLOCK_TOLERANCE_S
    return (gain + 1j * integrator.omega * delay_s) * (upper + lower) / 2, bool(is_bulk and is_fault)


def _background_m(metres: Floats, present: Mask, timing: Timing) -> float:
    """The scatter well before the shaking; zero where the record starts with it."""
    early = slice(0, timing.shaking.start // 2)
    quiet = metres[early][present[early]]
    return float(np.sqrt(np.mean(quiet**2))) if len(quiet) else 0.0
