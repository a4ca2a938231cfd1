"""A report's sections on a screen, and the link to the report itself."""

from typing import Any

from dash import dcc, html

from tirek_dashboard.language import current_language, say
from tirek_dashboard.parts.elements import aria, card, cards, note, table
from tirek_dashboard.parts.plots import _CONFIG as CONFIG
from tirek_dashboard.reports.document import Plot, Section, Table
from tirek_dashboard.view import View


def report_link(words: str, path: str, *, primary: bool = False) -> html.A:
    """`path` is the API's."""
    href = f"/download{path}?language={current_language()}"
    return html.A(words, href=href, download="", className="button primary" if primary else "button")


def contents(sections: list[Section]) -> html.Nav:
    links = [html.A(each.title, href=f"#{each.name}") for each in sections]
    return html.Nav(links, className="contents", **aria(label=say("On this page")))


def shown_section(view: View, section: Section) -> html.Section:
    parts = [_plot(view, each) for each in section.plots]
    if tables := [_table(each) for each in section.tables if not each.detail]:
        parts.append(html.Div(tables, className="card stack"))
    folded = [
        html.Details([html.Summary(each.title), _cells(each)], className="card")
        for each in section.tables
        if each.detail
    ]
    heading = html.Div([html.H2(section.title), note(section.lead)])
    return html.Section([heading, cards(*parts), *folded], id=section.name, className="stack report-section")


def _plot(view: View, plot: Plot) -> Any:
    drawn = dcc.Graph(
        id=f"{plot.name}-plot",
        figure=plot.figure,
        config=CONFIG,
        responsive=True,
        style={"height": plot.figure["layout"]["height"]},
    )
    download = html.A(
        "CSV",
        href=view.link(csv=plot.name),
        download="",
        className="download",
        **aria(label=say("Download the data of “{title}” as CSV", title=plot.title)),
    )
    return card(plot.title, drawn, note(plot.note), aside=download, id=plot.name)


def _table(shown: Table) -> html.Div:
    return html.Div([html.H3(shown.title) if shown.title else None, _cells(shown), note(shown.note)])


def _cells(shown: Table) -> html.Div:
    return table(shown.headers, shown.rows, shown.prose)
