"""The comparisons, in an order in which no fault is taken for another."""

from collections.abc import Callable, Sequence

from tirek_ident.building.description import Building
from tirek_ident.preparation.aligned import Motions
from tirek_ident.preparation.comparison.clocks import offset_clocks
from tirek_ident.preparation.comparison.gains import unlike_across_axes, wrong_gains
from tirek_ident.preparation.comparison.group import Group, group_along
from tirek_ident.preparation.comparison.levels import out_of_order, twins
from tirek_ident.preparation.comparison.signs import reversed_channels
from tirek_ident.preparation.comparison.strays import deaf_channels, far_clocks
from tirek_ident.preparation.comparison.sway import find_sway
from tirek_ident.results.notice import Notice

_MIN_DURATION_S = 15.0


def misfits(building: Building, motions: Motions) -> list[Notice]:
    """A notice for each horizontal channel that the others contradict. One always remains."""
    if motions.samples.shape[1] < _MIN_DURATION_S * motions.rate_hz:
        return []
    groups = [
        group_along(axis, building, motions.channels, motions.segments, motions.shaking)
        for axis in sorted({channel.axis for channel in motions.channels} - {"z"})
    ]
    samples = {channel.id: row for channel, row in zip(motions.channels, motions.samples, strict=True)}
    checks: list[Callable[[Group, Sequence[Group]], list[Notice]]] = [
        lambda group, _: far_clocks(group, samples, motions.rate_hz),
        lambda group, _: offset_clocks(group),
        deaf_channels,
        lambda group, beside: twins(group, sway, beside) if (sway := find_sway(group)) else [],
        lambda group, _: wrong_gains(group, find_sway(group)),
        lambda group, _: reversed_channels(group, sway) if (sway := find_sway(group)) else [],
        lambda group, _: out_of_order(group, sway) if (sway := find_sway(group)) else [],
    ]
    notices = []
    for check in checks:
        for number, group in enumerate(groups):
            if len(group.channels) > 1:
                notices += (found := check(group, groups[:number] + groups[number + 1 :]))
                groups[number] = group.without(found)
    if len(groups) == 2 and not motions.shaking:
        notices += unlike_across_axes(*groups)
    return notices
