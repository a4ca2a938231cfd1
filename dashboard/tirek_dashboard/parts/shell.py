"""The frame around every page."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from tirek_dashboard import wording

_THEME = {"fontFamily": "Inter, system-ui, sans-serif", "primaryColor": "blue", "primaryShade": 9}


def shell(signed_in: bool) -> Any:
    brand = dcc.Link([html.Img(src="/assets/mark.svg", alt=""), "Tirek"], href="/", className="brand")
    links = [dcc.Link("Buildings", href="/"), html.A("Sign out", href="/sign-out") if signed_in else None]
    disconnected = wording.out_of_date("The connection to the dashboard is lost.")
    return dmc.MantineProvider(
        [
            dcc.Location(id="url", refresh=False),
            dcc.Location(id="leave", refresh=True),
            html.Header(html.Div([brand, html.Nav(links)], className="column"), className="masthead"),
            html.Div(id="problem", className="banner", role="alert"),
            html.Div(disconnected, id="disconnected", className="banner", role="alert"),
            html.Main(id="page", className="column"),
        ],
        theme=_THEME,
        forceColorScheme="light",
    )


def no_such_page() -> html.Div:
    return html.Div([html.H1("There is no such page"), dcc.Link("See all buildings", href="/")])
