"""Verdicts, freshness and progress. Each state has a word and a shape beside its colour."""

from collections.abc import Sequence
from datetime import datetime

import dash_mantine_components as dmc
from dash import html

from tirek_dashboard import status, wording
from tirek_dashboard.parts.elements import data, note
from tirek_ident.results.overview import Overview


def verdict(building: Overview, part: status.Part, now: datetime, explained: bool) -> html.Div:
    found = building.condition.isolation if part == "isolation" else building.condition.superstructure
    stale, as_of = status.is_stale(building, now), building.condition.as_of
    content: list[html.Div | html.P] = [html.Div(wording.PARTS[part], className="eyebrow")]
    if part in status.verdicts(building):
        state = html.Span(wording.STATES[found.state], className="state")
        change = html.Span(wording.stiffness_change(found), className="change", title="Stiffness change")
        content.append(html.Div([state, change], className="reading"))
        if stale and as_of:
            content.append(note(f"Not current: as of {wording.moment(as_of)}"))
    else:
        content.append(html.Div("None: fixed base", className="reading absent"))
    if explained:
        content.append(html.P(found.reason, className="reason"))
    hooks = data(part=part, state=found.state, stale=str(stale).lower())
    return html.Div(content, className="verdict", **hooks)


def freshness(building: Overview, now: datetime) -> html.Span:
    hooks = data(freshness=status.freshness(building, now))
    return html.Span(wording.data_age(building, now), className="freshness", **hooks)


def simulated_tag(building: Overview) -> html.Span | None:
    return html.Span("Simulated building", className="tag") if building.simulated else None


def progress(buildings: Sequence[Overview]) -> html.Div | None:
    waiting = sum(building.progress.windows_waiting for building in buildings)
    if not waiting:
        return None
    done = sum(
        building.progress.windows_analysed + building.progress.windows_failed for building in buildings
    )
    words = f"History is filling in: {done} of {wording.count(done + waiting, 'window')} analysed."
    bar = dmc.Progress(value=100 * done / (done + waiting), size="sm", **{"aria-label": words})
    return html.Div([html.Span(words), bar], className="progress")
