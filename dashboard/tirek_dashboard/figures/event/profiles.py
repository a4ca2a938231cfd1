"""Drift and peak acceleration over the building's height."""

from itertools import pairwise

from tirek_dashboard.figures.event.marks import (
    AXIS_DASHES,
    AXIS_SYMBOLS,
    HEIGHT_PX,
    axis_colour,
    curve,
    error_bars,
    level_axis,
    points,
    scaled,
)
from tirek_dashboard.figures.style import Figure, Trace, axis, colours, figure
from tirek_dashboard.language import say
from tirek_ident.building.description import Building
from tirek_ident.results.event import Event
from tirek_ident.results.event_structure import Drift, StoreyDrift

_Span = tuple[float, float]
_LIMIT_OVER_PEAK = 8.0
"""A limit further out than this would press the profile against its axis."""


def drift_figure(building: Building, drift: Drift) -> Figure | None:
    spans_m = {
        upper.name: (lower.elevation_m, upper.elevation_m) for lower, upper in pairwise(building.levels)
    }
    storeys = [each for each in drift.storeys if each.level in spans_m]
    if not storeys:
        return None
    traces = []
    for along in dict.fromkeys(each.axis for each in storeys):
        traces += _profile(along, [(each, spans_m[each.level]) for each in storeys if each.axis == along])
    if any(each.interpolated for each in storeys):
        traces.append(
            points(say("Interpolated"), [], [], colours().muted, "circle-open") | {"x": [None], "y": [None]}
        )
    height_m = building.superstructure[0].elevation_m, building.levels[-1].elevation_m
    return figure(
        traces + _limits(drift, height_m),
        HEIGHT_PX + 30,
        xaxis=axis(say("Storey drift (%)"), rangemode="tozero", tickangle=0, nticks=5),
        yaxis=level_axis(building),
        showlegend=True,
    )


def _profile(along: str, storeys: list[tuple[StoreyDrift, _Span]]) -> list[Trace]:
    colour, symbol = axis_colour(along), AXIS_SYMBOLS[along]
    percents = scaled((each.ratio for each, _ in storeys), 100)
    steps = curve(
        along,
        (percent for percent in percents for _ in range(2)),
        (end_m for _, span_m in storeys for end_m in span_m),
        colour,
        dash=AXIS_DASHES[along],
    )
    middles = points(along, percents, (sum(span_m) / 2 for _, span_m in storeys), colour, symbol)
    middles["marker"]["symbol"] = [symbol + "-open" * each.interpolated for each, _ in storeys]
    middles["error_x"] = error_bars(scaled((each.ratio_std for each, _ in storeys), 100), colour)
    return [
        steps | {"legendgroup": along, "hoverinfo": "skip"},
        middles | {"legendgroup": along, "showlegend": False},
    ]


def _limits(drift: Drift, height_m: _Span) -> list[Trace]:
    peak = max(each.ratio for each in drift.storeys)
    limits = (
        (say("Damage may begin"), drift.limit_ratio, colours().watch, "dash", _LIMIT_OVER_PEAK),
        (say("Design limit"), drift.design_limit_ratio, colours().alarm, "solid", _LIMIT_OVER_PEAK / 3),
    )
    return [
        curve(name, [100 * limit] * 2, height_m, colour, dash=dash)
        for name, limit, colour, dash, reach in limits
        if limit and limit <= reach * peak
    ]


def floor_peaks_figure(building: Building, event: Event) -> Figure | None:
    traces = []
    for along in "xyz":
        colour = axis_colour(along)
        peaks = [
            (peak_m_s2, floor.elevation_m)
            for floor in event.floors
            if (peak_m_s2 := getattr(floor, f"acceleration_{along}_m_s2")) is not None
        ]
        if peaks:
            x, y = zip(*peaks, strict=True)
            line = {"color": colour, "width": 1, "dash": AXIS_DASHES[along]}
            traces.append(
                points(along, x, y, colour, AXIS_SYMBOLS[along]) | {"mode": "lines+markers", "line": line}
            )
    if not traces:
        return None
    return figure(
        traces,
        HEIGHT_PX + 30,
        xaxis=axis(say("Peak acceleration (m/s²)"), rangemode="tozero", tickangle=0, nticks=5),
        yaxis=level_axis(building),
        showlegend=True,
    )
