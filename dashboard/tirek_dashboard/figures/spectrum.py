"""Singular values of the spectral density, with the identified modes."""

import numpy as np

from tirek_dashboard.figures.style import Figure, Trace, axis, colours, figure
from tirek_ident.results.identification import Identification
from tirek_ident.results.modes import Mode, Spectrum

_TICKS_HZ = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100)


def spectrum_figure(result: Identification) -> Figure | None:
    spectrum = result.plots.spectrum if result.plots else None
    if spectrum is None or not spectrum.frequency_hz or not spectrum.singular_values_db:
        return None
    curves = [_curve(spectrum, rank) for rank in reversed(range(len(spectrum.singular_values_db)))]
    return figure(
        [*curves, _modes(spectrum, result.modes)],
        360,
        # Isolation modes lie a decade below the storeys' own.
        xaxis=axis("Frequency (Hz)", type="log", tickvals=_TICKS_HZ),
        yaxis=axis("Singular value (dB re 1 (m/s²)²/Hz)"),
    )


def _curve(spectrum: Spectrum, rank: int) -> Trace:
    return {
        "name": "Lesser" if rank else "Largest",
        "legendgroup": "lesser" if rank else "largest",
        "legendrank": rank,
        "showlegend": rank < 2,
        "x": spectrum.frequency_hz,
        "y": spectrum.singular_values_db[rank],
        "mode": "lines",
        "line": {"color": colours().faint, "width": 1}
        if rank
        else {"color": colours().series[0], "width": 1.6},
        "hovertemplate": "%{y:.1f} dB at %{x:.3f} Hz<extra></extra>",
    }


def _modes(spectrum: Spectrum, modes: tuple[Mode, ...]) -> Trace:
    frequencies_hz = [mode.frequency_hz for mode in modes]
    return {
        "name": "Modes",
        "x": frequencies_hz,
        "y": np.interp(frequencies_hz, spectrum.frequency_hz, spectrum.singular_values_db[0]).tolist(),
        "text": [str(number) for number in range(1, len(modes) + 1)],
        "customdata": [mode.direction for mode in modes],
        "mode": "markers+text",
        "textposition": "top center",
        "textfont": {"color": colours().ink},
        "cliponaxis": False,
        "marker": {"color": "white", "size": 7, "line": {"color": colours().ink, "width": 1.5}},
        "hovertemplate": "Mode %{text}, %{customdata}: %{x:.3f} Hz<extra></extra>",
    }
