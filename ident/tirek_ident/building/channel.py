"""A sensor channel: where it is, where it points and what its samples mean."""

from typing import Annotated, Literal

from pydantic import PositiveFloat, StringConstraints

from tirek_ident.building.section import Name, Section

Axis = Literal["x", "y", "z"]
Unit = Literal["m/s2", "cm/s2", "mm/s2", "gal", "g"]

STANDARD_GRAVITY_M_S2 = 9.80665
CHANNEL_ID_PATTERN = r"^[\w-]{0,8}\.[\w-]{1,8}\.[\w-]{0,8}\.[\w-]{1,12}$"
_SI_PER_UNIT: dict[Unit, float] = {
    "m/s2": 1.0,
    "cm/s2": 0.01,
    "mm/s2": 0.001,
    "gal": 0.01,
    "g": STANDARD_GRAVITY_M_S2,
}
_AXES: dict[str, Axis] = {"x": "x", "y": "y", "z": "z"}


class Channel(Section):
    id: Annotated[str, StringConstraints(pattern=CHANNEL_ID_PATTERN)]
    """network.station.location.channel"""
    level: Name
    direction: Literal["+x", "-x", "+y", "-y", "+z", "-z"]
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
        return _SI_PER_UNIT[self.unit] / self.counts_per_unit
