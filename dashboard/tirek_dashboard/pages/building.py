"""One building: its verdicts, then the evidence."""

import re
from datetime import datetime
from functools import partial
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, State, dcc, html

from tirek_dashboard import live, status, wording
from tirek_dashboard.api import Api
from tirek_dashboard.figures.pulses import pulses_figure
from tirek_dashboard.figures.spectrum import spectrum_figure
from tirek_dashboard.figures.traces import traces_figure
from tirek_dashboard.figures.trends import stiffness_figure, trend_figure
from tirek_dashboard.parts import results, state
from tirek_dashboard.parts.elements import card, empty, note, plot, plot_slots, plot_updates
from tirek_ident.results.envelopes import Envelopes
from tirek_ident.results.identification import Identification
from tirek_ident.results.overview import Overview
from tirek_ident.results.trends import TrendQuantity, Trends

PATH = re.compile(r"/buildings/(?P<building_id>[A-Za-z0-9_-]+)/?")

_TRENDS: dict[TrendQuantity, str] = {
    "frequency_hz": "Natural frequencies",
    "damping_ratio": "Damping",
    "wave_speed_m_s": "Shear-wave speed",
}
_TEXTS = (
    *("heading", "verdicts", "progress", "silent-channels", "window"),
    *("modes-table", "model-table", "warnings-list", "wave-x", "wave-y"),
)
_SLOTS = (
    *(f"{name}.children" for name in _TEXTS),
    *plot_slots("traces", "spectrum", "pulses-x", "pulses-y", "stiffness", *_TRENDS),
    *("along.data", "along.value", "shown.data"),
)
_BACKLOG_REDRAW_S = 8


def layout(building_id: str) -> html.Div:
    return html.Div(
        [
            live.ticker("building"),
            dcc.Store(id="building-id", data=building_id),
            dcc.Store(id="shown"),
            html.Div(id="heading"),
            html.Div(id="verdicts"),
            html.Div(id="progress"),
            html.Div(_cards(), className="cards"),
        ],
        key=building_id,
    )


def _cards() -> list[html.Section]:
    along = dmc.SegmentedControl(id="along", data=["x"], value="x", size="xs", **{"aria-label": "Direction"})
    pulses = [html.Div([html.Div(id=f"wave-{axis}"), plot(f"pulses-{axis}")]) for axis in "xy"]
    titles = [("stiffness", "Stiffness"), *_TRENDS.items()]
    trends = [html.Div([html.H3(title), plot(name)]) for name, title in titles]
    deviation = note("± is one standard deviation")
    return [
        card("trends", "Trends", _pair(trends), aside=note("Bands are ± one standard deviation"), wide=True),
        card("traces", "Traces", html.Div(id="silent-channels"), plot("traces"), aside=along, wide=True),
        card("spectrum", "Spectrum", plot("spectrum"), aside=html.P(id="window", className="note")),
        card("modes", "Modes", html.Div(id="modes-table"), aside=deviation),
        card("pulses", "Deconvolved pulses", _pair(pulses), aside=note("Each scaled to its peak"), wide=True),
        card("model", "Model against measurement", html.Div(id="model-table")),
        card("warnings", "Warnings", html.Div(id="warnings-list")),
    ]


def _pair(content: list[html.Div]) -> html.Div:
    return html.Div(content, className="pair")


def register(app: Dash, api: Api) -> None:
    reads: dict[str, Input | State] = {
        "building_id": State("building-id", "data"),
        "along": Input("along", "value"),
        "shown": State("shown", "data"),
    }
    live.keep_fresh(app, "building", partial(_refresh, api), _SLOTS, reads)


def _refresh(api: Api, now: datetime, building_id: str, along: str, shown: str | None) -> live.Updates:
    building = api.building(building_id)
    updates = _state(building, now) | _traces(building, api.traces(building_id), along, now)
    if (version := _results_version(building, now)) != shown:
        updates |= _identification(building, api.latest_identification(building_id))
        updates |= _trends(building, api.trends(building_id))
        updates["shown.data"] = version
    return updates


def _results_version(building: Overview, now: datetime) -> str:
    """Changes when the results may have. A backlog changes them constantly, so it goes by the clock."""
    progress = building.progress
    if progress.windows_waiting:
        return f"backlog {now.timestamp() // _BACKLOG_REDRAW_S}"
    return f"{building.revision} {progress} {building.condition}"


def _state(building: Overview, now: datetime) -> live.Updates:
    facts: list[Any] = [state.simulated_tag(building), state.freshness(building, now)]
    if building.condition.as_of:
        facts.append(html.Span(f"Analysed up to {wording.moment(building.condition.as_of)}"))
    if baseline := building.condition.baseline:
        facts.append(html.Span(f"Baseline {wording.period(baseline.start, baseline.end)}"))
    return {
        "heading.children": [html.H1(building.name), html.Div(facts, className="facts")],
        "verdicts.children": [state.verdict(building, part, now, explained=True) for part in wording.PARTS],
        "progress.children": state.progress([building]),
    }


def _traces(building: Overview, traces: Envelopes, along: str, now: datetime) -> live.Updates:
    axes = sorted({channel.axis for channel in building.channels})
    updates: live.Updates = {"along.data": axes, "silent-channels.children": None}
    if along not in axes:
        updates["along.value"] = along = axes[0]
    if not traces.channels:
        return updates | plot_updates("traces", None, wording.awaiting_data(building))
    if silent := status.silent_channels(building, traces):
        words = f"No samples in this minute from {', '.join(silent)}."
        updates["silent-channels.children"] = html.P(words, className="caution")
    figure = traces_figure(building, traces, along, live=status.freshness(building, now) == "live")
    return updates | plot_updates("traces", figure, f"No channel along {along} has samples in this minute.")


def _identification(building: Overview, result: Identification | None) -> live.Updates:
    updates: live.Updates = {"warnings-list.children": results.warnings_list(building, result)}
    if result is None:
        waiting = wording.awaiting_analysis(building)
        for name in ("spectrum", "pulses-x", "pulses-y"):
            updates |= plot_updates(name, None, waiting)
        return updates | dict.fromkeys(("modes-table.children", "model-table.children"), empty(waiting))
    figures = {pulses.axis: pulses_figure(pulses) for pulses in (result.plots.pulses if result.plots else ())}
    for axis, wave in (("x", result.waves.x), ("y", result.waves.y)):
        updates[f"wave-{axis}.children"] = results.wave_summary(axis, wave)
        updates |= plot_updates(f"pulses-{axis}", figures.get(axis), "")
    return updates | {
        **plot_updates(
            "spectrum", spectrum_figure(result), "This window gave no spectrum; see the warnings."
        ),
        "window.children": wording.period(result.start, result.end),
        "modes-table.children": results.modes_table(result),
        "model-table.children": results.model_table(result.model),
    }


def _trends(building: Overview, trends: Trends) -> live.Updates:
    needed = wording.count(building.monitoring.baseline_windows, "usable window")
    learning = f"Appears once the baseline is learnt, from the first {needed}."
    updates = plot_updates("stiffness", stiffness_figure(building, trends), learning)
    unmeasured = "Not measured so far. Each window that gives a value adds a point."
    otherwise = unmeasured if building.progress.windows_analysed else wording.awaiting_analysis(building)
    for quantity in _TRENDS:
        updates |= plot_updates(quantity, trend_figure(trends, quantity), otherwise)
    return updates
