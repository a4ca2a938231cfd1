"""Sensors that are not on the level that the building file gives."""

from collections.abc import Sequence

import numpy as np

from tirek_ident.phrases import phrase
from tirek_ident.preparation.comparison.gains import rigid_gains
from tirek_ident.preparation.comparison.group import Group, culprits
from tirek_ident.preparation.comparison.sway import Sway
from tirek_ident.preparation.faults import set_aside
from tirek_ident.preparation.resampling import Mask
from tirek_ident.record import Floats
from tirek_ident.results.notice import Notice

_MIN_RISE = 0.2
"""Of the building's height; closer levels move much alike."""
_MIN_LINES = 8
_TWINS = 0.15
_UNLIKE = 0.4
_SAME_SWAY = 1.35
_ORDER_TOLERANCES = (1.25, 2.0)
"""For channels with the same lever, and for those that torsion tells apart."""


def twins(group: Group, sway: Sway, beside: Sequence[Group]) -> list[Notice]:
    """Channels that follow one on a distant level even through the higher modes, as their neighbours do not."""
    mismatch = _mismatch(group, sway.first_hz)
    alike = np.abs(np.log(sway.amplitude[:, None] / sway.amplitude)) < np.log(_SAME_SWAY)
    conflicts = (mismatch < _TWINS) & alike & (group.height - group.height[:, None] >= _MIN_RISE)
    if not conflicts.any():
        return []
    spans = [span for each in (group, *beside) for span in _unlike_spans(each, sway.first_hz)]
    for lower, upper in np.argwhere(conflicts):
        conflicts[lower, upper] = any(
            group.height[lower] <= low and high <= group.height[upper] for low, high in spans
        )
    # Each twin of a misplaced channel has just that one conflict, unless it is misplaced too.
    return [
        set_aside(
            "wrong_floor",
            group.channels[row].id,
            phrase(
                "It is listed on level {listed} but moves like level {level}.",
                listed=group.channels[row].level,
                level=group.channels[other].level,
            ),
        )
        for row, other in culprits(conflicts, _oddness(group, sway, mismatch))
    ]


def out_of_order(group: Group, sway: Sway) -> list[Notice]:
    """Channels that sway more than one on a higher level."""
    gains = rigid_gains(group, sway)
    amplitude = sway.amplitude / (gains if np.isfinite(gains).all() else 1.0)
    # Where the file gives no places, any two channels may differ by torsion.
    placed = np.ptp(group.lever_m) > 0 or len(set(group.elevation_m)) == len(group.channels)
    same_lever = (np.abs(group.lever_m[:, None] - group.lever_m) < 1.0) & placed
    tolerance = np.where(same_lever, *_ORDER_TOLERANCES)
    conflicts = (group.height[:, None] < group.height) & (amplitude[:, None] > tolerance * amplitude)
    conflicts &= sway.clear[:, None]
    return [
        set_aside(
            "wrong_floor",
            group.channels[row].id,
            phrase(
                "Of it and {other}, the one listed lower sways more; check the levels and gains of both.",
                other=group.channels[other].id,
            ),
        )
        for row, other in _with_swapped(conflicts, _oddness(group, sway, _mismatch(group, sway.first_hz)))
    ]


def _with_swapped(conflicts: Mask, oddness: Floats) -> list[tuple[int, int]]:
    """A pair at odds only with each other may have changed places, so both go if others remain."""
    found = list(culprits(conflicts, oddness))
    if len(found) == 1 and conflicts.sum() == 1 and len(conflicts) > 2:
        found.append(found[0][::-1])
    return found


def _mismatch(group: Group, first_hz: float) -> Floats:
    """For each pair, the power of their difference over their joint power, where both carry higher modes."""
    count = len(group.channels)
    shared = (group.coherence * ~np.eye(count, dtype=np.bool_)[..., None]).max(axis=1) > 0.7
    weights = (shared[:, None] | shared) & (group.frequency_hz > 2 * first_hz)
    differences = 1 - 2 * group.cross.real / (group.power[:, None] + group.power)
    lines = weights.sum(axis=2)
    return np.where(lines >= _MIN_LINES, (weights * differences).sum(axis=2) / np.maximum(lines, 1), np.nan)


def _unlike_spans(group: Group, first_hz: float) -> list[tuple[float, float]]:
    """The heights of the pairs on different levels of the superstructure that move unlike each other."""
    carried = {level.name for level in group.building.superstructure}
    above = np.array([channel.level in carried for channel in group.channels])
    pairs = (_mismatch(group, first_hz) > _UNLIKE) & (group.height[:, None] < group.height) & above[:, None]
    return [(group.height[lower], group.height[upper]) for lower, upper in np.argwhere(pairs)]


def _oddness(group: Group, sway: Sway, mismatch: Floats) -> Floats:
    """How ill each channel suits its level: by its sway against a shear beam's, and by its neighbours."""
    expected = 1.0 if group.building.isolation else np.sin(np.pi / 2 * group.height) + 0.05
    misfit = np.log(sway.amplitude / expected)
    neighbours = (group.height[:, None] == group.height) & ~np.eye(len(misfit), dtype=np.bool_)
    unlike = np.where(neighbours & np.isfinite(mismatch), mismatch, np.inf).min(axis=1)
    oddness: Floats = np.abs(misfit - np.median(misfit)) + np.nan_to_num(unlike, posinf=0.0)
    return oddness - 1e-6 * group.height
