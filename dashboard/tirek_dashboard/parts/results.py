"""An identification, in tables and sentences."""

from dash import html

from tirek_dashboard import wording
from tirek_dashboard.parts.elements import empty, note, table
from tirek_ident.results.identification import Identification
from tirek_ident.results.model import ModelComparison, PredictedMode
from tirek_ident.results.overview import Overview
from tirek_ident.results.waves import Wave


def modes_table(result: Identification) -> html.Div | html.P:
    if not result.modes:
        return empty("No mode stood out from the noise in this window. The next window is tried afresh.")
    rows = [
        (
            str(number),
            mode.direction,
            wording.measured(mode.frequency_hz, mode.frequency_std_hz, 3),
            wording.measured(100 * mode.damping_ratio, 100 * mode.damping_ratio_std, 1),
        )
        for number, mode in enumerate(result.modes, start=1)
    ]
    return table(("Mode", "Direction", "Frequency (Hz)", "Damping (%)"), rows)


def model_table(model: ModelComparison) -> list[html.Div | html.P]:
    if not model.modes:
        return [empty(model.reason or "Give the levels' masses and stiffnesses in the building file.")]
    return [
        table(
            ("Direction", "Model (Hz)", "Measured (Hz)", "Difference", "MAC"), map(_model_row, model.modes)
        ),
        note(model.note or ""),
        note(
            "MAC is the likeness of the two shapes, 1 at best. Sound buildings often differ from their "
            "models, so verdicts compare a building with its own baseline."
        ),
    ]


def _model_row(mode: PredictedMode) -> tuple[str, ...]:
    return (
        mode.direction,
        f"{mode.frequency_hz:.3f}",
        "not found" if mode.measured_frequency_hz is None else f"{mode.measured_frequency_hz:.3f}",
        wording.NO_VALUE if mode.frequency_error is None else wording.change(mode.frequency_error),
        wording.NO_VALUE if mode.mac is None else f"{mode.mac:.2f}",
    )


def wave_summary(axis: str, wave: Wave) -> list[html.H3 | html.P]:
    return [html.H3(f"Along {axis}: {wording.wave_speed(wave)}"), note(wording.wave_details(wave))]


def warnings_list(building: Overview, result: Identification | None) -> html.Ul | html.P:
    lines = [
        notice.message
        if notice.channel is None or notice.channel in notice.message
        else f"{notice.channel}: {notice.message}"
        for notice in (result.warnings if result else ())
    ]
    if failed := building.progress.windows_failed:
        lines.append(f"{wording.count(failed, 'window')} could not be analysed.")
    if lines:
        return html.Ul([html.Li(line) for line in lines], className="warnings")
    return empty("None in the latest window." if result else wording.awaiting_analysis(building))
