"""The newest accelerations, one row a channel, top floor first."""

from datetime import UTC, datetime, timedelta
from typing import Any

from tirek_dashboard.figures.style import Figure, Trace, axis, colours, figure, label, plain
from tirek_ident.building.description import Building
from tirek_ident.results.envelopes import Envelope, Envelopes

_MM_PER_M = 1000.0
_ROW_PX = 68
_DRAWN_SHARE_OF_ROW = 0.72


def traces_figure(building: Building, envelopes: Envelopes, along: str, live: bool) -> Figure | None:
    """Time counts back from the newest sample, so that a zoomed view stays filled as data arrive."""
    by_id = {envelope.channel: envelope for envelope in envelopes.channels}
    channels = [channel for channel in building.channels if channel.axis == along and channel.id in by_id]
    if not channels:
        return None
    channels.sort(key=lambda channel: -building.level_index(channel.level))
    end = max(map(_end, envelopes.channels))
    traces, labels, rows = [], [], {}
    for row, channel in enumerate(channels):
        suffix = str(row + 1) if row else ""
        bottom = (len(channels) - 1 - row) / len(channels)
        top = bottom + _DRAWN_SHARE_OF_ROW / len(channels)
        traces.append(
            _trace(by_id[channel.id], end, f"y{suffix}", colours().series[0] if live else colours().faint)
        )
        rows[f"yaxis{suffix}"] = axis("", domain=[bottom, top], nticks=3, tickfont={"size": 10})
        name = f"{channel.level} · {channel.direction} · {channel.id}"
        labels.append(_on_paper(name, 0, top, xanchor="left", yanchor="bottom"))
    labels.append(
        _on_paper(
            "Acceleration (mm/s²)", 0, 0.5, textangle=-90, xanchor="right", xshift=-42, font={"size": 13}
        )
    )
    return figure(
        traces,
        max(220, 56 + _ROW_PX * len(channels)),
        xaxis=axis(f"Time from {end.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC (s)", anchor=traces[-1]["yaxis"]),
        annotations=labels,
        margin={"l": 64, "r": 12, "t": 12, "b": 44},
        showlegend=False,
        uirevision=along,
        **rows,
    )


def _on_paper(text: str, x: float, y: float, **settings: Any) -> dict[str, Any]:
    return label(text, x, y, xref="paper", yref="paper", **settings)


def _end(envelope: Envelope) -> datetime:
    return envelope.start + timedelta(seconds=envelope.step_s * len(envelope.minima))


def _trace(envelope: Envelope, end: datetime, y_axis: str, colour: str) -> Trace:
    extremes = [value for pair in zip(envelope.minima, envelope.maxima, strict=True) for value in pair]
    return {
        "name": plain(envelope.channel),
        "x0": (envelope.start - end).total_seconds(),
        "dx": envelope.step_s / 2,
        "y": [None if value is None else round(value * _MM_PER_M, 5) for value in extremes],
        "yaxis": y_axis,
        "mode": "lines",
        "line": {"color": colour, "width": 1},
        "hovertemplate": "%{y:.4~g} mm/s² at %{x:.1f} s<extra></extra>",
    }
