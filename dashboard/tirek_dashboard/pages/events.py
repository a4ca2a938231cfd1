"""A building's earthquakes and shocks, newest first."""

from typing import Any

from dash import html

from tirek_dashboard import wording
from tirek_dashboard.api import Listing
from tirek_dashboard.language import retell, say
from tirek_dashboard.parts.elements import card, empty, note
from tirek_dashboard.parts.report_sections import report_link
from tirek_dashboard.parts.state import badge, priority_badge
from tirek_dashboard.reports.event.summary import caveat, kind_words
from tirek_dashboard.reports.numbers import number, to_the_second
from tirek_dashboard.view import View
from tirek_ident.results.earthquakes import EventSummary

PATH = "/buildings/{id}/events"

_EVENTS_A_PAGE = 25


def layout(view: View) -> list[Any]:
    return [card(say("Earthquakes and shocks"), view.live("events", lambda: _events(view)))]


def _events(view: View) -> list[Any]:
    cursor = view.query.get("from")
    page = view.read(
        Listing[EventSummary], f"{view.home}/event-summaries", limit=_EVENTS_A_PAGE, cursor=cursor
    )
    links = [html.A(f"← {say('Newest events')}", href=view.path)] if cursor else []
    if page.next:
        links.append(html.A(f"{say('Older events')} →", href=view.link(**{"from": page.next})))
    if not page.items:
        words = say("No event so far. When the building shakes, its assessment appears here within seconds.")
        return links or [empty(words)]
    rows = html.Ol([_row(view, each) for each in page.items], className="event-list")
    return [rows, html.Div(links, className="tools"), note(caveat())]


def _row(view: View, event: EventSummary) -> html.Li:
    path = f"{view.home}/events/{event.id}"
    when = [
        html.A(to_the_second(event.start), href=path, className="opens"),
        note(f"{kind_words(event.kind)} · {wording.ago(event.start, view.now)}"),
    ]
    verdict = [_state(event), html.P(retell(event.reason or ""))]
    report = report_link(say("Report"), f"{path}/report") if event.state == "assessed" else None
    return html.Li([html.Div(when), html.Div(verdict), html.Div(_ground(event)), html.Div(report)])


def _state(event: EventSummary) -> html.Span:
    if event.state == "assessed":
        return priority_badge(event.priority)
    return badge("unknown", say("Assessment failed") if event.state == "failed" else say("Being assessed"))


def _ground(event: EventSummary) -> list[html.P]:
    lines = []
    if event.peak_ground_acceleration_m_s2 is not None:
        lines.append(say("Ground's peak {peak} m/s²", peak=number(event.peak_ground_acceleration_m_s2)))
    if event.intensity is not None:
        lines.append(say("Estimated intensity {intensity:.1f}", intensity=event.intensity))
    return [note(line) for line in lines]
