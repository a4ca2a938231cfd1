"""Figures against time, with bands of one standard deviation."""

from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import cycle
from typing import Any

from tirek_dashboard.figures.style import Figure, Trace, axis, colours, figure, label, plain, translucent
from tirek_ident.results.overview import Overview
from tirek_ident.results.trends import Trend, TrendQuantity, Trends

_TITLE_AND_SCALE: dict[TrendQuantity, tuple[str, float]] = {
    "frequency_hz": ("Frequency (Hz)", 1.0),
    "damping_ratio": ("Damping (% of critical)", 100.0),
    "wave_speed_m_s": ("Wave speed (m/s)", 1.0),
    "isolation_stiffness_change": ("Change from baseline (%)", 100.0),
    "superstructure_stiffness_change": ("Change from baseline (%)", 100.0),
}
_STIFFNESS_NAMES: dict[TrendQuantity, str] = {
    "isolation_stiffness_change": "Isolation layer",
    "superstructure_stiffness_change": "Superstructure",
}
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "triangle-down", "x")
_MOST_MARKERS = 150


def trend_figure(trends: Trends, *quantities: TrendQuantity) -> Figure | None:
    """The series of the given quantities, which share a unit."""
    series = [trend for trend in trends.series if trend.quantity in quantities and trend.times]
    if not series:
        return None
    title, scale = _TITLE_AND_SCALE[quantities[0]]
    bands, lines = [], []
    for trend, colour, symbol in zip(series, cycle(colours().series), cycle(_SYMBOLS)):
        lines.append(_line(trend, scale, colour, symbol))
        bands.append(_band(trend, scale, colour))
    return figure(
        bands + lines, 300, xaxis=axis("Time (UTC)", type="date"), yaxis=axis(title), showlegend=True
    )


def stiffness_figure(building: Overview, trends: Trends) -> Figure | None:
    """Stiffness against the baseline, with the levels that raise a flag."""
    overall = tuple(trend for trend in trends.series if not trend.label)
    drawn = trend_figure(trends.model_copy(update={"series": overall}), *_STIFFNESS_NAMES)
    if drawn is None:
        return None
    monitoring = building.monitoring
    shapes, labels = [], []
    for name, change, colour, dash in (
        ("watch", monitoring.watch_change, colours().watch, "dot"),
        ("alarm", monitoring.alarm_change, colours().alarm, "dash"),
    ):
        for percent in (100 * change, -100 * change):
            line = {"color": colour, "width": 1, "dash": dash}
            shapes.append(
                {
                    "type": "line",
                    "xref": "paper",
                    "x0": 0,
                    "x1": 1,
                    "y0": percent,
                    "y1": percent,
                    "line": line,
                }
            )
            labels.append(label(name, 1, percent, xref="paper", xanchor="left", font={"color": colour}))
    if baseline := building.condition.baseline:
        shapes.append(_baseline(baseline.start, baseline.end))
    margin = drawn["layout"]["margin"] | {"r": 48}
    return drawn | {"layout": drawn["layout"] | {"shapes": shapes, "annotations": labels, "margin": margin}}


def _baseline(start: datetime, end: datetime) -> dict[str, Any]:
    x0, x1 = _in_utc([start, end])
    return {
        "type": "rect",
        "x0": x0,
        "x1": x1,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "layer": "below",
        "fillcolor": colours().grid,
        "opacity": 0.7,
        "line": {"width": 0},
        "label": {"text": "baseline", "textposition": "top left", "font": {"size": 11}},
    }


def _in_utc(times: Sequence[datetime]) -> list[str]:
    # Plotly ignores a time's offset.
    return [f"{time.astimezone(UTC):%Y-%m-%d %H:%M:%S}" for time in times]


def _name(trend: Trend) -> str:
    return plain(f"{_STIFFNESS_NAMES.get(trend.quantity, '')} {trend.label}".strip())


def _line(trend: Trend, scale: float, colour: str, symbol: str) -> Trace:
    return {
        "name": _name(trend),
        "legendgroup": _name(trend),
        "x": _in_utc(trend.times),
        "y": [scale * value for value in trend.values],
        "mode": "lines+markers" if len(trend.times) <= _MOST_MARKERS else "lines",
        "line": {"color": colour, "width": 1.5},
        "marker": {"symbol": symbol, "size": 5},
        "hovertemplate": "%{y:.4~g} at %{x|%Y-%m-%d %H:%M} UTC",
    }


def _band(trend: Trend, scale: float, colour: str) -> Trace:
    times = _in_utc(trend.times)
    spreads = [(value, std or 0.0) for value, std in zip(trend.values, trend.stds, strict=True)]
    upper = [scale * (value + std) for value, std in spreads]
    lower = [scale * (value - std) for value, std in spreads]
    return {
        "legendgroup": _name(trend),
        "x": times + times[::-1],
        "y": upper + lower[::-1],
        "mode": "none",
        "fill": "toself",
        "fillcolor": translucent(colour),
        "showlegend": False,
        "hoverinfo": "skip",
    }
