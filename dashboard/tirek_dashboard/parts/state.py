"""States, freshness and progress. Each state has a word and a shape beside its colour."""

from collections.abc import Sequence
from datetime import datetime

from dash import html

from tirek_dashboard import status, wording
from tirek_dashboard.language import say
from tirek_dashboard.parts.elements import data
from tirek_ident.results.condition import State
from tirek_ident.results.event import Priority
from tirek_ident.results.overview import Overview


def badge(state: State, words: str | None = None, stale: bool = False) -> html.Span:
    """What was normal when last heard of is not known to be so now, and loses its green."""
    if stale and state == "normal":
        return html.Span(say("Was normal"), className="state", **data(state="stale"))
    return html.Span(words or wording.state_name(state), className="state", **data(state=state))


def priority_badge(priority: Priority) -> html.Span:
    return badge(status.PRIORITY_STATES[priority], wording.priority_name(priority))


def overall(building: Overview, now: datetime) -> html.Span:
    return badge(status.worst_state(building), stale=status.is_stale(building, now))


def freshness(building: Overview, now: datetime) -> html.Span:
    found = status.freshness(building, now)
    age = wording.duration(abs(now - (building.last_sample or now)))
    words = {
        "none": say("No data yet"),
        "live": say("Live"),
        "ahead": say("A station's clock is {duration} ahead", duration=age),
        "silent": say("Silent for {duration}", duration=age),
    }
    return html.Span(words[found], className="freshness", **data(freshness=found))


def simulated_tag(building: Overview) -> html.Span | None:
    return html.Span(say("Simulated building"), className="tag") if building.simulated else None


def progress(buildings: Sequence[Overview]) -> html.Div | None:
    """One waiting window is the usual course of things; more are a backlog."""
    if all(building.progress.windows_waiting < 2 for building in buildings):
        return None
    done = sum(each.progress.windows_analysed + each.progress.windows_failed for each in buildings)
    total = done + sum(building.progress.windows_waiting for building in buildings)
    words = say("History is filling in. Windows analysed: {done} of {total}.", done=done, total=total)
    return html.Label([words, html.Progress(value=str(done), max=total)], className="progress")
