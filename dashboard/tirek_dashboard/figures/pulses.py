"""Deconvolved pulses, each drawn at its level's height, with the picked arrivals."""

import numpy as np

from tirek_dashboard.figures.style import Figure, Trace, axis, colours, figure, label, plain
from tirek_ident.results.waves import ImpulseResponse, Pulses

_MS_PER_S = 1000.0


def pulses_figure(pulses: Pulses) -> Figure | None:
    responses = [response for response in pulses.responses if response.amplitude]
    if not responses:
        return None
    height_m = responses[-1].elevation_m - responses[0].elevation_m
    swing_m = 0.7 * height_m / max(len(responses) - 1, 2) or 1.0
    curves = [_curve(pulses, response, swing_m) for response in responses]
    upgoing = [response.upgoing_lag_s for response in responses]
    downgoing = [response.downgoing_lag_s for response in responses]
    names = [
        label(
            response.level, 0, response.elevation_m, xref="paper", xanchor="left", yanchor="bottom", yshift=3
        )
        for response in responses
    ]
    picks = [
        _picks("Upgoing", "triangle-up", curves, upgoing),
        _picks("Downgoing", "triangle-down", curves, downgoing),
    ]
    return figure(
        curves + picks,
        340,
        xaxis=axis("Lag (ms)"),
        yaxis=axis("Elevation (m)", showgrid=False),
        annotations=names,
    )


def _curve(pulses: Pulses, response: ImpulseResponse, swing_m: float) -> Trace:
    amplitude = np.array(response.amplitude)
    lags_s = pulses.first_lag_s + pulses.lag_step_s * np.arange(amplitude.size)
    return {
        "name": plain(response.level),
        "x": (_MS_PER_S * lags_s).round(3).tolist(),
        "y": (response.elevation_m + swing_m * amplitude / (np.abs(amplitude).max() or 1.0))
        .round(4)
        .tolist(),
        "mode": "lines",
        "line": {"color": colours().series[0], "width": 1.5},
        "showlegend": False,
        "hovertemplate": "%{x:.1f} ms",
    }


def _picks(name: str, symbol: str, curves: list[Trace], lags_s: list[float | None]) -> Trace:
    picked = [(curve, _MS_PER_S * lag) for curve, lag in zip(curves, lags_s, strict=True) if lag is not None]
    return {
        "name": name,
        "x": [lag_ms for _, lag_ms in picked],
        "y": [float(np.interp(lag_ms, curve["x"], curve["y"])) for curve, lag_ms in picked],
        "mode": "markers",
        "marker": {"symbol": symbol, "color": colours().ink, "size": 9},
        "hovertemplate": "%{x:.1f} ms",
    }
