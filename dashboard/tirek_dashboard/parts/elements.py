"""Cards, tables and plots."""

from collections.abc import Iterable, Sequence
from typing import Any

from dash import dcc, html

from tirek_dashboard.figures.style import Figure

_PLOT_CONFIG: Any = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtons": [["zoom2d", "pan2d", "autoScale2d", "toImage"]],
    "doubleClick": "autosize",
}
_HIDDEN = {"display": "none"}


def data(**attributes: str) -> dict[str, Any]:
    return {f"data-{name}": value for name, value in attributes.items()}


def note(text: str) -> html.P:
    return html.P(text, className="note")


def empty(text: str) -> html.P:
    return html.P(text, className="empty")


def card(card_id: str, title: str, *content: Any, aside: Any = None, wide: bool = False) -> html.Section:
    heading = html.Div([html.H2(title), aside], className="card-heading")
    return html.Section([heading, *content], id=card_id, className="card wide" if wide else "card")


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> html.Div:
    head = html.Thead(html.Tr([html.Th(heading, scope="col") for heading in headings]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows])
    return html.Div(html.Table([head, body]), className="table")


def plot(name: str) -> html.Div:
    """A place for a figure. The graph stays mounted through updates, which is what keeps its zoom."""
    graph = dcc.Graph(id=f"{name}-plot", config=_PLOT_CONFIG, responsive=True, style=_HIDDEN)
    return html.Div([graph, html.P("Loading…", id=f"{name}-empty", className="empty")])


def plot_updates(name: str, figure: Figure | None, otherwise: str) -> dict[str, Any]:
    return {
        f"{name}-plot.figure": figure or {},
        f"{name}-plot.style": {"height": figure["layout"]["height"]} if figure else _HIDDEN,
        f"{name}-empty.children": "" if figure else otherwise,
    }


def plot_slots(*names: str) -> list[str]:
    return [slot for name in names for slot in plot_updates(name, None, "")]
