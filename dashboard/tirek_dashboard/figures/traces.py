"""Waveforms as min-max envelopes, one row a channel."""

from collections.abc import Sequence
from datetime import UTC
from typing import Any

from tirek_dashboard.figures.style import Figure, Trace, axis, colours, figure, label, plain
from tirek_dashboard.language import say
from tirek_ident.building.channel import Channel
from tirek_ident.results.envelopes import Envelope

_MM_PER_M = 1000.0
_TIMES = [
    {"dtickrange": [None, 999], "value": "%H:%M:%S.%L\n%Y-%m-%d"},
    {"dtickrange": [999, None], "value": "%H:%M:%S\n%Y-%m-%d"},
]
_ROW_PX = 76
_DRAWN_SHARE_OF_ROW = 0.74


def traces_figure(rows: Sequence[tuple[Channel, Envelope, bool]], view_key: str) -> Figure:
    """Each row says whether its channel is still sending. The zoom lasts as long as `view_key`."""
    traces, labels, axes = [], [], {}
    for row, (channel, envelope, is_sending) in enumerate(rows):
        suffix = str(row + 1) if row else ""
        bottom = (len(rows) - 1 - row) / len(rows)
        top = bottom + _DRAWN_SHARE_OF_ROW / len(rows)
        unit = _unit(channel)
        traces.append(
            _trace(envelope, unit, f"y{suffix}", colours().series[0] if is_sending else colours().muted)
        )
        axes[f"yaxis{suffix}"] = axis(
            unit, domain=[bottom, top], nticks=4, tickfont={"size": 10}, fixedrange=True, automargin=False
        ) | {"title": {"text": unit, "font": {"size": 11}}, "tickformat": ".3~r"}
        name = f"{channel.level} · {channel.direction} · {channel.id}"
        labels.append(label(name, 0, top, xref="paper", yref="paper", xanchor="left", yanchor="bottom"))
    return figure(
        traces,
        max(220, 70 + _ROW_PX * len(rows)),
        xaxis=axis(
            say("Time (UTC)"),
            type="date",
            anchor=traces[-1]["yaxis"],
            automargin=False,
            tickangle=0,
            tickformatstops=_TIMES,
        ),
        annotations=labels,
        margin={"l": 60, "r": 12, "t": 8, "b": 60},
        showlegend=False,
        uirevision=view_key,
        **axes,
    )


def _unit(channel: Channel) -> str:
    return {"acceleration": say("mm/s²"), "velocity": say("mm/s")}.get(channel.quantity, say("mm"))


def _trace(envelope: Envelope, unit: str, y_axis: str, colour: str) -> Trace:
    """Once zoomed so far that each step holds one sample, the line is the waveform itself."""
    values: Sequence[Any] = envelope.minima
    if envelope.minima != envelope.maxima:
        values = [value for pair in zip(envelope.minima, envelope.maxima, strict=True) for value in pair]
    return {
        "name": plain(envelope.channel),
        "x0": f"{envelope.start.astimezone(UTC):%Y-%m-%d %H:%M:%S.%f}",
        "dx": 1000 * envelope.step_s * len(envelope.minima) / len(values),
        "y": [None if value is None else round(value * _MM_PER_M, 5) for value in values],
        "yaxis": y_axis,
        "meta": {"x": say("Time (UTC)")},
        "mode": "lines",
        "line": {"color": colour, "width": 1},
        "hovertemplate": f"%{{y:.4~g}} {unit}<br>%{{x|%H:%M:%S.%L}} UTC<extra></extra>",
    }
