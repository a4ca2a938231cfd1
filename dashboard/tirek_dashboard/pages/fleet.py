"""All buildings, the most urgent first."""

import re
from datetime import datetime
from functools import partial

from dash import Dash, dcc, html

from tirek_dashboard import live, status, wording
from tirek_dashboard.api import Api
from tirek_dashboard.parts import state
from tirek_dashboard.parts.elements import data, empty, note
from tirek_ident.results.overview import Overview

PATH = re.compile("/")
_NO_BUILDINGS = (
    "No buildings yet. Send a building file with PUT /api/v1/buildings/{id}, and it will appear here."
)


def layout() -> html.Div:
    return html.Div(
        [
            live.ticker("fleet"),
            html.H1("Buildings"),
            html.P("Loading…", id="summary", className="lead"),
            html.Div(id="progress"),
            html.Ol(id="fleet"),
        ],
        key="fleet",
    )


def register(app: Dash, api: Api) -> None:
    slots = ("summary.children", "progress.children", "fleet.children")
    live.keep_fresh(app, "fleet", partial(_refresh, api), slots)


def _refresh(api: Api, now: datetime) -> live.Updates:
    buildings = status.by_urgency(api.buildings(), now)
    return {
        "summary.children": wording.fleet_summary(buildings, now) if buildings else "",
        "progress.children": state.progress(buildings),
        "fleet.children": [_entry(building, now) for building in buildings] or html.Li(empty(_NO_BUILDINGS)),
    }


def _entry(building: Overview, now: datetime) -> html.Li:
    worst = status.worst_state(building)
    link = dcc.Link(building.name, href=f"/buildings/{building.id}")
    reasons = dict.fromkeys(
        verdict.reason for verdict in status.verdicts(building).values() if verdict.state == worst != "normal"
    )
    return html.Li(
        [
            html.Div([html.H2(link), state.simulated_tag(building)], className="name"),
            state.verdict(building, "isolation", now, explained=False),
            state.verdict(building, "superstructure", now, explained=False),
            html.Div([html.Div("Data", className="eyebrow"), state.freshness(building, now)]),
            note(" ".join(reasons)),
        ],
        className="card entry",
        **data(building=building.id, worst=worst),
    )
