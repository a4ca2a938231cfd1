"""`tirek passport`."""

from pathlib import Path
from typing import Annotated

import typer

import tirek_ident
from tirek_ingest import ReadOptions, read_record
from tirek_services.cli import options
from tirek_services.cli.output import print_warnings
from tirek_services.cli.reading import reads_files
from tirek_services.cli.report_files import ReportFile, ReportLanguage


@reads_files
def passport(
    building_file: options.BuildingFile,
    files: options.RecordFiles,
    html: Annotated[Path, typer.Option(metavar="FILE.html", help="Where to write it.")],
    language: ReportLanguage = "en",
    *,
    reading: ReadOptions,
) -> None:
    """Draft a dynamic passport (DBN B.1.1-12, 1.3.3) from an ambient record. Needs no server."""
    from tirek_dashboard.reports.survey.passport import passport_report

    report = ReportFile(html, language, building_file, files)
    building = tirek_ident.load_building(building_file)
    result = tirek_ident.identify(building, read_record(building, files, reading))
    report.write(passport_report, building, result)
    print_warnings(result.warnings)
