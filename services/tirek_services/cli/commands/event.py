"""`tirek event`."""

from typing import Annotated

import typer

from tirek_ident.results.event import EventKind
from tirek_ingest import ReadOptions, read_record
from tirek_services.cli import options
from tirek_services.cli.reading import reads_files
from tirek_services.cli.report_files import HtmlFile, ReportFile, ReportLanguage

Kind = Annotated[EventKind, typer.Option(help="A shock is an event that did not come through the ground.")]


@reads_files
def event(
    building_file: options.BuildingFile,
    files: options.RecordFiles,
    as_json: options.AsJson = False,
    kind: Kind = "earthquake",
    html: HtmlFile = None,
    language: ReportLanguage = "en",
    *,
    reading: ReadOptions,
) -> None:
    """Assess what a building went through in an earthquake. Needs no server."""
    from tirek_ident import load_building
    from tirek_ident.earthquake import assess_event
    from tirek_services.cli.event_tables import print_event

    report = ReportFile(html, language, building_file, files) if html else None
    building = load_building(building_file)
    result = assess_event(building, read_record(building, files, reading), kind=kind)
    if report:
        from tirek_dashboard.reports.event.report import event_report

        report.write(event_report, building, result)
    if as_json:
        print(result.model_dump_json(indent=2, exclude={"plots"}, ensure_ascii=True))
    else:
        print_event(building, result)
