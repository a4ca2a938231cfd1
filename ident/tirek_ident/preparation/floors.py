"""Rigid-floor motion from the channels' places."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tirek_ident.building.channel import Channel
from tirek_ident.building.description import Building
from tirek_ident.record import Floats

Component = Literal["x", "y", "z", "torsion"]
COMPONENTS: tuple[Component, ...] = ("x", "y", "z", "torsion")

_MIN_LEVER_M = 0.5
# The building file gives no plan, and sensors may huddle in a part of it.
_MIN_RADIUS_M = 7.0

Floors = dict[Component, dict[str, Floats]]
"""For each component and each level that shows it, bottom to top: the weights that make it from the channels.

Translation is that of the plan's centre. Torsion is rotation times a radius, so that the two compare.
"""


@dataclass(frozen=True)
class _Plan:
    centre_x_m: float
    centre_y_m: float

    def lever_m(self, channel: Channel) -> float:
        levers = {"x": self.centre_y_m - channel.y_m, "y": channel.x_m - self.centre_x_m, "z": 0.0}
        return levers[channel.axis]


def floor_motions(building: Building, channels: Sequence[Channel]) -> Floors:
    # The plan comes from every channel in the file, so that it stays put when one drops out.
    places = np.array([(channel.x_m, channel.y_m) for channel in building.channels])
    centre = (places.min(axis=0) + places.max(axis=0)) / 2
    radius_m = max(_MIN_RADIUS_M, float(np.sqrt(np.square(places - centre).sum(axis=1).mean())))
    plan = _Plan(*centre)
    levers_m = np.array([plan.lever_m(channel) for channel in channels])
    floors: Floors = {component: {} for component in COMPONENTS}
    for level in building.levels:
        means: dict[Component, Floats] = {}
        arms_m = np.zeros(len(channels))
        for axis in COMPONENTS[:3]:
            along = np.array([channel.level == level.name and channel.axis == axis for channel in channels])
            if along.any():
                means[axis] = along / along.sum()
                arms_m += along * (levers_m - means[axis] @ levers_m)
        rotation = np.zeros(len(channels))
        if np.abs(arms_m).max() >= _MIN_LEVER_M:
            rotation = arms_m / (arms_m @ arms_m)
            floors["torsion"][level.name] = rotation * radius_m
        for axis, mean in means.items():
            floors[axis][level.name] = mean - (mean @ levers_m) * rotation
    return {component: levels for component, levels in floors.items() if levels}
