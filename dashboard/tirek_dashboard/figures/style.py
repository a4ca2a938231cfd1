"""What all figures share. They are plain dictionaries: Plotly's classes cost too much for a live page."""

import html
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Literal

Figure = dict[str, Any]
Trace = dict[str, Any]
Theme = Literal["light", "dark"]


@dataclass(frozen=True)
class Colours:
    """The same as in assets/frame.css."""

    paper: str
    ink: str
    muted: str
    faint: str
    grid: str
    normal: str
    watch: str
    alarm: str
    series: tuple[str, ...]
    """Without green, amber and red, which are kept for states."""


_COLOURS: dict[Theme, Colours] = {
    "light": Colours(
        *("#ffffff", "#17222e", "#586878", "#b4bfca", "#e9edf2", "#19774a", "#945800", "#c22f2f"),
        series=("#1f5fa8", "#8a4fb0", "#12869b", "#6b5b45", "#c2559a", "#4a5568"),
    ),
    "dark": Colours(
        *("#151d27", "#e6ecf2", "#97a6b6", "#526274", "#232e3b", "#56c58d", "#f0b44c", "#ff7d75"),
        series=("#72b3f5", "#c39af0", "#4fcbdd", "#c9b493", "#f08fc8", "#aab6c6"),
    ),
}
_theme: ContextVar[Theme] = ContextVar("theme", default="light")


@contextmanager
def themed(theme: Theme) -> Iterator[None]:
    token = _theme.set(theme)
    try:
        yield
    finally:
        _theme.reset(token)


def colours() -> Colours:
    return _COLOURS[_theme.get()]


def plain(text: str) -> str:
    """Users' text, made safe from Plotly's markup."""
    return html.escape(text, quote=False)


def unmarked(text: str) -> str:
    """A figure's text without Plotly's markup."""
    return html.unescape(re.sub(r"<[^>]*>", "", text.replace("<br>", " ")))


def translucent(colour: str) -> str:
    return f"rgba({','.join(map(str, bytes.fromhex(colour[1:])))},0.16)"


def axis(title: str, **settings: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 8},
        "gridcolor": colours().grid,
        "zeroline": False,
        "automargin": True,
        **settings,
    }


def label(text: str, x: float, y: float, **settings: Any) -> dict[str, Any]:
    return {"text": plain(text), "x": x, "y": y, "showarrow": False, "font": {"size": 11}, **settings}


def figure(traces: list[Trace], height: int, **layout: Any) -> Figure:
    return {
        "data": traces,
        "layout": {
            "height": height,
            "font": {"family": "Inter, system-ui, sans-serif", "size": 12, "color": colours().muted},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "margin": {"l": 52, "r": 12, "t": 28, "b": 44},
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
            "modebar": {"bgcolor": colours().paper, "color": colours().faint, "activecolor": colours().ink},
            "hoverlabel": {"bgcolor": colours().paper, "font": {"color": colours().ink}},
            "colorway": colours().series,
            "hovermode": "closest",
            "uirevision": "keep-zoom",
            **layout,
        },
    }
