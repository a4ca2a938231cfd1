"""Identified modes, and the spectrum that shows them."""

from typing import Literal

from tirek_ident.value import Value

ModeDirection = Literal["x", "y", "z", "torsion", "mixed"]


class Mode(Value):
    frequency_hz: float
    frequency_std_hz: float
    damping_ratio: float
    damping_ratio_std: float
    direction: ModeDirection
    shape: dict[str, float]
    """By channel id, along the building's positive axes, scaled so that the largest is +1."""


class Spectrum(Value):
    """Singular values of the cross-spectral density of the accelerations, thinned for plotting."""

    frequency_hz: tuple[float, ...]
    singular_values_db: tuple[tuple[float, ...], ...]
    """Largest first; decibels against 1 (m/s²)²/Hz."""
