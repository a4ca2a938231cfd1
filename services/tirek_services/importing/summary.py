"""The document that `tirek import` prints."""

from tirek_ident.results.condition import Condition
from tirek_ident.results.earthquakes import EventSummary
from tirek_ident.results.imports import Analyses, Receipt
from tirek_services.cli.output import figure, period, print_table, print_warnings, say

_EVENTS_SHOWN = 20


class Summary(Receipt):
    building: str
    files_sent: int
    files_done_before: int
    failures: tuple[str, ...]
    """For each file that could not be read, the reason."""
    analyses: Analyses | None = None
    events: tuple[EventSummary, ...] = ()
    condition: Condition | None = None


def print_summary(summary: Summary) -> None:
    if summary.start and summary.end:
        say(f"{summary.building}, {period(summary.start, summary.end)}")
        say(f"Files: {summary.files_sent} sent, {summary.files_done_before} there from an earlier run.")
        say(f"Records: {summary.records}; {summary.new_records} new, {summary.rejected_records} set aside.")
    if done := summary.analyses:
        say(f"Windows: {done.windows_analysed} analysed, {done.windows_failed} failed.")
        say(f"Events: {done.events_assessed} assessed, {done.events_failed} failed.")
    if summary.events:
        strongest = sorted(summary.events, key=lambda event: -event.amplitude_m_s2)[:_EVENTS_SHOWN]
        rows = [_row(event) for event in summary.events if event in strongest]
        print_table(["Start, UTC", "Kind", "Ground peak, m/s2", "Inspection priority"], rows)
        if len(rows) < len(summary.events):
            say(f"These are the {len(rows)} strongest; --json lists them all.")
    if summary.condition:
        for part in ("isolation", "superstructure"):
            if verdict := getattr(summary.condition, part):
                say(f"{part.capitalize()}: {verdict.state}. {verdict.reason}")
    print_warnings(summary.warnings)
    for failure in summary.failures:
        say(f"Not imported: {failure}")


def _row(event: EventSummary) -> list[str]:
    peak = figure(event.peak_ground_acceleration_m_s2, decimals=3)
    return [f"{event.start:%Y-%m-%d %H:%M:%S}", event.kind, peak, event.priority]
