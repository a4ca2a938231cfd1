"""The plan, the levels and the isolation layer."""

from typing import Literal, Self

from pydantic import PositiveFloat, PositiveInt, model_validator

from tirek_ident.building.section import Name, Section

BearingType = Literal[
    "low-damping-rubber",
    "high-damping-rubber",
    "lead-rubber",
    "flat-slider",
    "pendulum",
    "double-pendulum",
    "triple-pendulum",
]


class Plan(Section):
    """The rectangle that every floor fills, in the coordinates of the channels."""

    length_x_m: PositiveFloat
    length_y_m: PositiveFloat
    centre_x_m: float = 0.0
    """Of the floors' mass."""
    centre_y_m: float = 0.0


class Level(Section):
    name: Name
    elevation_m: float
    mass_t: PositiveFloat | None = None
    stiffness_x_kn_m: PositiveFloat | None = None
    """Of the storey below this level."""
    stiffness_y_kn_m: PositiveFloat | None = None
    stiffness_torsion_kn_m_rad: PositiveFloat | None = None
    """Moment per radian of twist. If absent, the storey's stiffness is spread evenly over the plan."""


class Bearings(Section):
    """A group of like bearings. The properties are those of one bearing."""

    type: BearingType
    count: PositiveInt
    initial_stiffness_kn_m: PositiveFloat | None = None
    post_yield_stiffness_kn_m: PositiveFloat | None = None
    yield_force_kn: PositiveFloat | None = None
    rubber_thickness_m: PositiveFloat | None = None
    positions_m: tuple[tuple[float, float], ...] = ()
    """Each bearing's [x, y] in plan. If absent, the bearings are spread evenly over the plan."""

    @property
    def slides(self) -> bool:
        return self.type == "flat-slider" or self.type.endswith("pendulum")

    @property
    def sticks(self) -> bool:
        """True where friction or a lead core holds the bearing in ambient vibration."""
        return self.slides or self.type == "lead-rubber"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.positions_m and len(self.positions_m) != self.count:
            raise ValueError(
                f"count is {self.count} but positions_m lists {len(self.positions_m)}; "
                "give one [x, y] for each bearing"
            )
        return self


class Isolation(Section):
    below: Name
    above: Name
    bearings: tuple[Bearings, ...] = ()
