"""`tirek identify`."""

import tirek_ident
from tirek_ident.results.model import ModelComparison
from tirek_ident.results.modes import Mode, RejectedCandidate, Tone
from tirek_ident.results.waves import Waves
from tirek_ingest import ReadOptions, read_record
from tirek_services.cli import options
from tirek_services.cli.output import NO_VALUE, figure, period, print_table, print_warnings, say
from tirek_services.cli.prediction_tables import print_model_waves
from tirek_services.cli.reading import reads_files
from tirek_services.cli.report_files import HtmlFile, ReportFile, ReportLanguage

_AGREEMENTS = {"agree": "agree", "differ": "differ", "fdd_only": "FDD only", "ssi_only": "SSI only"}


@reads_files
def identify(
    building_file: options.BuildingFile,
    files: options.RecordFiles,
    as_json: options.AsJson = False,
    html: HtmlFile = None,
    language: ReportLanguage = "en",
    *,
    reading: ReadOptions,
) -> None:
    """Find modes, damping and wave speeds in a record. Needs no server."""
    report = ReportFile(html, language, building_file, files) if html else None
    building = tirek_ident.load_building(building_file)
    result = tirek_ident.identify(building, read_record(building, files, reading))
    if report:
        from tirek_dashboard.reports.survey.report import survey_report

        report.write(survey_report, building, result)
    if as_json:
        print(result.model_dump_json(indent=2, exclude={"plots"}, ensure_ascii=True))
        return
    say(f"{building.name}, {period(result.start, result.end)}")
    say("± is one standard deviation.")
    _print_modes(result.modes)
    _print_tones(result.tones)
    _print_rejected(result.rejected)
    _print_waves(result.waves)
    _print_model(result.model)
    print_warnings(result.warnings)


def _print_modes(modes: tuple[Mode, ...]) -> None:
    rows = [
        (
            str(number),
            figure(mode.frequency_hz, mode.frequency_std_hz, decimals=3),
            figure(mode.damping_ratio, mode.damping_ratio_std, decimals=2, scale=100),
            figure(mode.logarithmic_decrement, decimals=3),
            mode.direction,
            _AGREEMENTS[mode.quality.agreement] if mode.quality else NO_VALUE,
        )
        for number, mode in enumerate(modes, start=1)
    ]
    if rows:
        print_table(("Mode", "Frequency, Hz", "Damping, %", "Decrement", "Direction", "FDD and SSI"), rows)


def _print_tones(tones: tuple[Tone, ...]) -> None:
    rows = [
        (
            figure(tone.frequency_hz, decimals=3),
            f"{1000 * tone.amplitude_m_s2:.3g}",
            figure(tone.prominence_db, decimals=0),
            tone.channel,
        )
        for tone in tones
    ]
    if rows:
        print_table(("Machine tone, Hz", "Amplitude, mm/s²", "Prominence, dB", "Largest on"), rows)


def _print_rejected(rejected: tuple[RejectedCandidate, ...]) -> None:
    if rejected:
        say(f"Candidates turned down: {len(rejected)}. --json gives each with its reason.")


def _print_waves(waves: Waves) -> None:
    by_axis = {"x": waves.x, "y": waves.y}
    rows = [
        (
            axis,
            figure(wave.speed_m_s, wave.speed_std_m_s, decimals=1),
            figure(wave.travel_time_s, decimals=1, scale=1000),
            figure(wave.damping_ratio, wave.damping_ratio_std, decimals=1, scale=100),
            f"{wave.lower_level} to {wave.upper_level}",
        )
        for axis, wave in by_axis.items()
        if wave.travel_time_s is not None
    ]
    if rows:
        print_table(("Wave", "Speed, m/s", "Travel time, ms", "Damping, %", "Levels"), rows)
    for axis, wave in by_axis.items():
        if wave.reason:
            say(f"Wave in {axis}: {wave.reason}")


def _print_model(model: ModelComparison) -> None:
    rows = [
        (
            mode.direction,
            figure(mode.frequency_hz, decimals=3),
            figure(mode.measured_frequency_hz, decimals=3),
            figure(mode.frequency_error, decimals=1, scale=100),
            figure(mode.mac, decimals=2),
        )
        for mode in model.modes
    ]
    if rows:
        print_table(("Model's mode", "Predicted, Hz", "Measured, Hz", "Difference, %", "MAC"), rows)
    print_model_waves(model.waves)
    if remark := model.reason or model.note:
        say(f"Model: {remark}")
