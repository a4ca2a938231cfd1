"""The event report."""

from collections.abc import Mapping

from tirek_dashboard.language import retell, say
from tirek_dashboard.reports.common import provenance_table, sensors_table
from tirek_dashboard.reports.document import section
from tirek_dashboard.reports.event.sections import event_sections
from tirek_dashboard.reports.event.summary import caveat, key_figures, priority_words, subtitle
from tirek_dashboard.reports.printing import print_report
from tirek_ident.building.description import Building
from tirek_ident.results.event import Event


def event_report(building: Building, event: Event, origin: Mapping[str, str]) -> str:
    """One HTML document, in the current language. `origin` comes from `tirek_dashboard.reports.origins`."""
    provenance = section(
        "provenance",
        say("Provenance"),
        provenance_table(building, event, origin),
        sensors_table(building),
        lead=say(
            "The thresholds of the priority are Tirek's own; the codes set none. "
            "The intensity is estimated from ground motion "
            "by DBN B.1.1-12, 2.3.1, and is not an observed one."
        ),
    )
    return print_report(
        "event.html",
        building,
        title=say("Event report"),
        subtitle=subtitle(event),
        sections=[*event_sections(building, event), provenance],
        priority=event.inspection.priority,
        priority_words=priority_words(event.inspection.priority),
        reasons=[retell(reason) for reason in event.inspection.reasons],
        caveat=caveat(),
        key_figures=key_figures(event),
        unknown=say("unknown"),
    )
