"""What stands above every page of a building."""

from typing import Any

from dash import html

from tirek_dashboard import wording
from tirek_dashboard.language import say
from tirek_dashboard.parts import state
from tirek_dashboard.parts.elements import aria
from tirek_dashboard.view import View


def building_header(view: View) -> html.Header:
    name = html.Div([html.H1(view.building.name), state.simulated_tag(view.building)], className="title")
    return html.Header([name, view.live("facts", lambda: _facts(view), className="facts"), _tabs(view)])


def _facts(view: View) -> list[Any]:
    building = view.building
    facts = [state.overall(building, view.now), state.freshness(building, view.now)]
    if as_of := building.condition.as_of:
        facts.append(html.Span(say("Analysed up to {time}", time=wording.moment(as_of))))
    return facts


def _tabs(view: View) -> html.Nav:
    names = {
        "": say("Overview"),
        "/modes": say("Modes"),
        "/waves": say("Waves"),
        "/isolation": say("Isolation"),
        "/events": say("Events"),
        "/sensors": say("Sensors"),
        "/setup": say("Set-up"),
    }
    here = "/".join(view.path.rstrip("/").split("/")[:4])
    links = [
        html.A(name, href=view.home + tail, **aria(current="page" if view.home + tail == here else None))
        for tail, name in names.items()
    ]
    return html.Nav(links, className="tabs", **aria(label=say("Pages of this building")))
