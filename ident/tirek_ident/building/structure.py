"""Levels and the isolation layer."""

from typing import Literal

from pydantic import PositiveFloat, PositiveInt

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


class Level(Section):
    name: Name
    elevation_m: float
    mass_t: PositiveFloat | None = None
    stiffness_x_kn_m: PositiveFloat | None = None
    """Of the storey below this level."""
    stiffness_y_kn_m: PositiveFloat | None = None


class Bearings(Section):
    """A group of like bearings. The properties are those of one bearing."""

    type: BearingType
    count: PositiveInt
    initial_stiffness_kn_m: PositiveFloat | None = None
    post_yield_stiffness_kn_m: PositiveFloat | None = None
    yield_force_kn: PositiveFloat | None = None
    rubber_thickness_m: PositiveFloat | None = None


class Isolation(Section):
    below: Name
    above: Name
    bearings: tuple[Bearings, ...] = ()
