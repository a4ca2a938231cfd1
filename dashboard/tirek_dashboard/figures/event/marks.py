"""What the event's figures have in common."""

from collections.abc import Iterable
from typing import Any

from tirek_dashboard.figures.style import Trace, axis, colours, plain
from tirek_dashboard.language import say
from tirek_ident.building.description import Building

MM_PER_M = 1000.0
HEIGHT_PX = 320
AXIS_SYMBOLS = {"x": "circle", "y": "square", "z": "diamond"}
# Colour alone is lost on a laser printer.
AXIS_DASHES = {"x": "solid", "y": "5px,2px", "z": "2px,2px"}
_MOST_LEVEL_TICKS = 16


def axis_colour(along: str) -> str:
    return colours().series["xyz".index(along)]


def curve(name: str, x: Iterable[float | None], y: Iterable[float | None], colour: str, **line: Any) -> Trace:
    return {
        "name": name,
        "x": list(x),
        "y": list(y),
        "mode": "lines",
        "line": {"color": colour, "width": 1.5, **line},
        "xhoverformat": ".4~g",
        "yhoverformat": ".4~g",
    }


def points(name: str, x: Iterable[float], y: Iterable[float], colour: str, symbol: str) -> Trace:
    return curve(name, x, y, colour) | {
        "mode": "markers",
        "marker": {"color": colour, "symbol": symbol, "size": 7},
    }


def error_bars(stds: Iterable[float | None], colour: str) -> dict[str, Any]:
    return {"array": [std or 0 for std in stds], "color": colour, "thickness": 1, "width": 2}


def scaled(values: Iterable[float], factor: float) -> list[float]:
    return [float(f"{factor * value:.5g}") for value in values]


def level_axis(building: Building) -> dict[str, Any]:
    least_m = (building.levels[-1].elevation_m - building.levels[0].elevation_m) / _MOST_LEVEL_TICKS
    levels = [building.levels[-1]]
    for level in reversed(building.levels[:-1]):
        if levels[-1].elevation_m - level.elevation_m >= least_m:
            levels.append(level)
    return axis(
        say("Level and elevation (m)"),
        tickvals=[level.elevation_m for level in levels],
        ticktext=[f"{plain(_shortened(level.name))} · {level.elevation_m:g}" for level in levels],
        tickfont={"size": 10},
    )


def _shortened(name: str) -> str:
    return name if len(name) <= 14 else f"{name[:13]}…"
