"""One resonance fitted to a power spectrum by Whittle's likelihood."""

from dataclasses import dataclass

import numpy as np

from tirek_ident.record import Floats
from tirek_ident.results.modes import Estimate

# The parameters: log frequency, log damping, log peak height, tilt of the excitation, log floor.
# Shaking from the ground gives a tilt of 0, forces on the floors one of 4.
_USUAL_TILT = 2.0
_PRIOR_PRECISION = np.array([1e-6, 1e-2, 1e-3, 1 / 3.0**2, 1 / 4.0**2])
_USUAL_FLOOR = np.log(0.01)
_MAX_STEPS = 30
_CONVERGED = 0.01
_MISFIT_GROUPS = 24


@dataclass(frozen=True, eq=False)
class Bell:
    estimate: Estimate
    signal_to_noise_db: float
    density: Floats
    """The fitted spectrum, floor included."""
    evidence: float
    """Twice the log-likelihood gained over a power law, discounted for misfit."""
    misfit: float
    """Scatter about the fit over the scatter that chance gives; the variances are widened by it."""


def resonance(frequency_hz: Floats, natural_hz: float, damping_ratio: float) -> Floats:
    """The bell alone, with a height of one."""
    ratio = frequency_hz / natural_hz
    shape: Floats = 1 / (1 + np.square((1 / ratio - ratio) / (2 * damping_ratio)))
    return shape


def fit_bell(frequency_hz: Floats, lines: Floats, power: Floats, natural_hz: float, damping: float) -> Bell:
    """Fisher scoring from the given frequency and damping. A bin is the mean of `lines` ordinates."""
    log_frequency = np.log(frequency_hz)
    shape = resonance(frequency_hz, natural_hz, damping)
    height = np.log(np.average(power / (shape + np.exp(_USUAL_FLOOR)), weights=lines * shape))
    prior = np.array([np.log(natural_hz), np.log(damping), height, _USUAL_TILT, height + _USUAL_FLOOR])

    def cost(parameters: Floats, density: Floats) -> float:
        return _cost(lines, power, density) + float(_PRIOR_PRECISION @ np.square(parameters - prior)) / 2

    parameters = prior
    density, slopes = _model(log_frequency, parameters)
    for _ in range(_MAX_STEPS):
        information = (slopes * lines) @ slopes.T + np.diag(_PRIOR_PRECISION)
        score = slopes @ (lines * (power / density - 1)) - _PRIOR_PRECISION * (parameters - prior)
        step = np.linalg.solve(information, score)
        if step @ score < _CONVERGED:
            break
        step /= max(1.0, np.abs(step / [min(np.exp(parameters[1]), 0.2), 0.7, 2.0, 4.0, 2.0]).max())
        before = cost(parameters, density)
        for _ in range(6):
            density, slopes = _model(log_frequency, moved := parameters + step)
            if cost(moved, density) <= before:
                break
            step /= 3
        parameters = moved
    misfit = _misfit(lines, power / density)
    stds = np.sqrt(np.abs(np.diag(np.linalg.inv(information))) * misfit)
    natural_hz, damping = np.exp(parameters[:2]).tolist()
    gain = _power_law_cost(log_frequency, lines, power) - _cost(lines, power, density)
    estimate = Estimate(
        frequency_hz=natural_hz,
        frequency_std_hz=natural_hz * stds[0],
        damping_ratio=damping,
        damping_ratio_std=damping * stds[1],
    )
    return Bell(
        estimate, (parameters[2] - parameters[4]) * 10 / np.log(10), density, 2 * gain / misfit, misfit
    )


def _model(log_frequency: Floats, parameters: Floats) -> tuple[Floats, Floats]:
    """The density, and the slopes of its logarithm against each parameter."""
    log_natural, log_damping, log_height, tilt, log_floor = parameters
    offset = log_frequency - log_natural
    damping = np.exp(log_damping)
    detuning = np.sinh(offset) / damping
    shape = 1 / (1 + np.square(detuning))
    bell = np.exp(log_height + (tilt - _USUAL_TILT) * offset) * shape
    density = bell + np.exp(log_floor)
    share = bell / density
    by_frequency = 2 * detuning * shape * np.cosh(offset) / damping - (tilt - _USUAL_TILT)
    return density, np.array(
        [share * by_frequency, share * 2 * (1 - shape), share, share * offset, 1 - share]
    )


def _cost(lines: Floats, power: Floats, density: Floats) -> float:
    return float(lines @ (np.log(density) + power / density))


def _power_law_cost(log_frequency: Floats, lines: Floats, power: Floats) -> float:
    offset = log_frequency - np.average(log_frequency, weights=lines)
    exponent = 0.0
    for _ in range(8):
        weights = lines * power * np.exp(-exponent * offset)
        mean = weights @ offset / weights.sum()
        spread = weights @ np.square(offset - mean) / weights.sum()
        exponent += mean / max(spread, np.ptp(offset) * abs(mean) / 2, 1e-12)
    law = np.exp(exponent * offset)
    return _cost(lines, power, law * np.average(power / law, weights=lines))


def _misfit(lines: Floats, ratio: Floats) -> float:
    starts = np.unique(np.linspace(0, len(lines), _MISFIT_GROUPS, endpoint=False).astype(np.intp))
    counts = np.add.reduceat(lines, starts)
    means = np.add.reduceat(lines * ratio, starts) / counts
    deviance = 2 * counts @ (means - 1 - np.log(means))
    return max(1.0, float(deviance) / max(len(starts) - 4, 1))
