"""From a building file to its model at the small amplitudes of ambient vibration."""

import numpy as np

from tirek_ident.building.description import Building
from tirek_ident.building.structure import Bearings, Level, Plan
from tirek_ident.errors import BuildingError
from tirek_ident.model.floors import FREEDOMS, FloorModel, point_motion, positions_of
from tirek_ident.model.requirements import (
    has_flexible_layer,
    missing_for_model,
    moving_levels,
    storey_levels,
    supported_freedoms,
)
from tirek_ident.record import Floats

# Without a plan the twist is dropped from the model, so this size never reaches a result.
_UNIT_PLAN = Plan(length_x_m=1.0, length_y_m=1.0)


def build_model(building: Building) -> FloorModel:
    """Raises BuildingError, naming the keys, where the file does not support a model."""
    if missing := missing_for_model(building):
        raise BuildingError(f"For a model, the building file needs {'; '.join(missing)}.")
    plan = building.plan or _UNIT_PLAN
    levels, freedoms = moving_levels(building), supported_freedoms(building)
    kept = positions_of(freedoms)
    # Row i takes the floors' motions to the deformation of what floor i stands on.
    drifts = np.eye(len(levels)) - np.eye(len(levels), k=-1)

    def placed(spring: Floats, level: Level) -> Floats:
        drift = drifts[levels.index(level)]
        return np.asarray(np.kron(spring[np.ix_(kept, kept)], np.outer(drift, drift)))

    nothing = np.zeros((len(levels) * len(freedoms),) * 2)
    groups = building.isolation.bearings if building.isolation and has_flexible_layer(building) else ()
    inertia_per_tonne = np.array([1.0, 1.0, (plan.length_x_m**2 + plan.length_y_m**2) / 12])
    return FloorModel(
        levels=tuple(level.name for level in levels),
        freedoms=freedoms,
        centre_m=(plan.centre_x_m, plan.centre_y_m),
        inertias=np.outer(inertia_per_tonne[kept], [level.mass_t or 0.0 for level in levels]).ravel(),
        layer_stiffness=sum((placed(_bearing_spring(group, plan), levels[0]) for group in groups), nothing),
        storey_stiffness=sum(
            (placed(_storey_spring(level, plan), level) for level in storey_levels(building)), nothing
        ),
    )


def _storey_spring(level: Level, plan: Plan) -> Floats:
    spring = _even_spring(level.stiffness_x_kn_m or 0.0, level.stiffness_y_kn_m or 0.0, plan)
    if level.stiffness_torsion_kn_m_rad:
        twist = FREEDOMS.index("torsion")
        spring[twist, twist] = level.stiffness_torsion_kn_m_rad
    return spring


def _bearing_spring(group: Bearings, plan: Plan) -> Floats:
    each_kn_m = group.initial_stiffness_kn_m or 0.0
    if not group.positions_m:
        return _even_spring(each_kn_m * group.count, each_kn_m * group.count, plan)
    motions = np.vstack(
        [point_motion(x - plan.centre_x_m, y - plan.centre_y_m) for x, y in group.positions_m]
    )
    return each_kn_m * motions.T @ motions


def _even_spring(x_kn_m: float, y_kn_m: float, plan: Plan) -> Floats:
    return np.diag([x_kn_m, y_kn_m, (x_kn_m * plan.length_y_m**2 + y_kn_m * plan.length_x_m**2) / 12])
