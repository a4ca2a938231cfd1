"""A sensor channel: where it is, where it points and what its samples mean."""

from typing import Annotated, Literal, Self

from pydantic import PositiveFloat, StringConstraints, model_validator

from tirek_ident.building.section import Name, Section

Axis = Literal["x", "y", "z"]
Quantity = Literal["acceleration", "velocity", "displacement", "temperature"]
Unit = Literal["m/s2", "cm/s2", "mm/s2", "gal", "g", "m/s", "cm/s", "mm/s", "m", "cm", "mm", "degC"]

STANDARD_GRAVITY_M_S2 = 9.80665
CHANNEL_ID_PATTERN = r"^[\w-]{0,8}\.[\w-]{1,8}\.[\w-]{0,8}\.[\w-]{1,12}$"
UNITS: dict[Unit, tuple[Quantity, float]] = {
    "m/s2": ("acceleration", 1.0),
    "cm/s2": ("acceleration", 0.01),
    "mm/s2": ("acceleration", 0.001),
    "gal": ("acceleration", 0.01),
    "g": ("acceleration", STANDARD_GRAVITY_M_S2),
    "m/s": ("velocity", 1.0),
    "cm/s": ("velocity", 0.01),
    "mm/s": ("velocity", 0.001),
    "m": ("displacement", 1.0),
    "cm": ("displacement", 0.01),
    "mm": ("displacement", 0.001),
    "degC": ("temperature", 1.0),
}
"""What each unit measures, and its size in SI."""
_AXES: dict[str, Axis] = {"x": "x", "y": "y", "z": "z"}


class Channel(Section):
    id: Annotated[str, StringConstraints(pattern=CHANNEL_ID_PATTERN)]
    """network.station.location.channel"""
    level: Name
    direction: Literal["+x", "-x", "+y", "-y", "+z", "-z"] = "+z"
    """Only a thermometer may leave it out. A displacement is of its level against the level below."""
    x_m: float = 0.0
    y_m: float = 0.0
    unit: Unit
    """Of the samples, once divided by `counts_per_unit`."""
    counts_per_unit: PositiveFloat = 1.0

    @property
    def axis(self) -> Axis:
        return _AXES[self.direction[1]]

    @property
    def sign(self) -> float:
        return 1.0 if self.direction[0] == "+" else -1.0

    @property
    def station(self) -> str:
        return self.id.split(".")[1]

    @property
    def si_per_count(self) -> float:
        return UNITS[self.unit][1] / self.counts_per_unit

    @property
    def quantity(self) -> Quantity:
        return UNITS[self.unit][0]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.quantity != "temperature" and "direction" not in self.model_fields_set:
            raise ValueError('direction is missing; add one, as in direction = "+x"')
        return self
