"""What the building's model predicts, beside what was measured."""

from tirek_ident.results.modes import ModeDirection
from tirek_ident.value import Value


class PredictedMode(Value):
    frequency_hz: float
    direction: ModeDirection
    measured_frequency_hz: float | None = None
    """Of the measured mode with the same shape, if one was found."""
    frequency_error: float | None = None
    """Measured over predicted, less one."""
    mac: float | None = None
    """Modal assurance criterion of the two shapes at the sensors."""


class ModelComparison(Value):
    modes: tuple[PredictedMode, ...] = ()
    reason: str | None = None
    """What the building file lacks, when there are no modes."""
    note: str | None = None
    """What the model leaves out and which keys would add it, when there are modes."""
