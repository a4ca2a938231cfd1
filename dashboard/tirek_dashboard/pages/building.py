"""One building at a glance."""

from typing import Any

from tirek_dashboard.figures.traces import traces_figure
from tirek_dashboard.language import say
from tirek_dashboard.parts.plots import plot_card
from tirek_dashboard.view import View
from tirek_ident.results.envelopes import Envelopes

PATH = "/buildings/{id}"


def layout(view: View) -> list[Any]:
    def draw() -> Any:
        return traces_figure(view.building, view.read(Envelopes, f"{view.home}/traces"), "x", True) or ""

    return [plot_card(view, "traces", say("Live traces"), draw, version=view.building.last_sample or "")]
