"""Which model a building file can support, and which keys would give a fuller one."""

from collections.abc import Iterator, Sequence

from tirek_ident.building.description import Building
from tirek_ident.building.structure import Level
from tirek_ident.model.floors import Freedom

_STIFFNESS_KEYS: dict[Freedom, str] = {"x": "stiffness_x_kn_m", "y": "stiffness_y_kn_m"}
_LEVELS_NAMED = 3


def has_flexible_layer(building: Building) -> bool:
    """False on a fixed base, and on sliders of no stated initial stiffness, which friction holds rigid."""
    return building.isolation is not None and not any(
        group.slides and group.initial_stiffness_kn_m is None for group in building.isolation.bearings
    )


def storey_levels(building: Building) -> tuple[Level, ...]:
    """The levels that stand on a storey. Whatever lies below an isolation layer counts as ground."""
    return building.superstructure[1:]


def moving_levels(building: Building) -> tuple[Level, ...]:
    return building.superstructure if has_flexible_layer(building) else storey_levels(building)


def supported_freedoms(building: Building) -> tuple[Freedom, ...]:
    """Those for which the file gives every storey's stiffness."""
    axes = tuple(axis for axis in _STIFFNESS_KEYS if not _lacking_stiffness(building, axis))
    return (*axes, "torsion") if len(axes) == len(_STIFFNESS_KEYS) and building.plan else axes


def missing_for_model(building: Building) -> list[str]:
    """Phrases that name the keys without which there is no model at all."""
    if not moving_levels(building):
        return ["a level above the base"]
    missing = list(_lacking(moving_levels(building), "mass_t"))
    if not supported_freedoms(building):
        missing.append(
            " or ".join(phrase for axis in _STIFFNESS_KEYS for phrase in _lacking_stiffness(building, axis))
        )
    if building.isolation and has_flexible_layer(building):
        groups = building.isolation.bearings
        if not groups or any(group.initial_stiffness_kn_m is None for group in groups):
            missing.append("initial_stiffness_kn_m in each [[isolation.bearings]]")
    return missing


def missing_for_all_freedoms(building: Building) -> list[str]:
    missing = [phrase for axis in _STIFFNESS_KEYS for phrase in _lacking_stiffness(building, axis)]
    return missing if building.plan else [*missing, "length_x_m and length_y_m in [plan]"]


def _lacking_stiffness(building: Building, axis: Freedom) -> list[str]:
    return list(_lacking(storey_levels(building), _STIFFNESS_KEYS[axis]))


def _lacking(levels: Sequence[Level], key: str) -> Iterator[str]:
    names = [repr(level.name) for level in levels if getattr(level, key) is None]
    if len(names) > _LEVELS_NAMED:
        yield f"{key} on {len(names)} levels from {names[0]} to {names[-1]}"
    elif names:
        yield f"{key} on {'level' if len(names) == 1 else 'levels'} {', '.join(names)}"
