"""All buildings, the most urgent first."""

from typing import Any

from dash import html

from tirek_dashboard.api import Listing
from tirek_dashboard.language import say
from tirek_dashboard.view import View
from tirek_ident.results.overview import Overview

PATH = "/"


def layout(view: View) -> list[Any]:
    buildings = view.read(Listing[Overview], "/buildings").items
    return [
        html.H1(say("Buildings")),
        *(html.A(each.name, href=f"/buildings/{each.id}") for each in buildings),
    ]
