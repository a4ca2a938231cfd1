"""What all figures share. They are plain dictionaries: Plotly's classes cost too much for a live page."""

import html
from typing import Any

Figure = dict[str, Any]
Trace = dict[str, Any]

INK = "#1b2733"
MUTED = "#5c6b7a"
FAINT = "#b4bfca"
GRID = "#eaeef2"
WATCH = "#a86400"
ALARM = "#c22f2f"
# Green, amber and red are kept for states.
SERIES = ("#1f5fa8", "#8a4fb0", "#12869b", "#6b5b45", "#c2559a", "#4a5568")


def plain(text: str) -> str:
    """Users' text, made safe from Plotly's markup."""
    return html.escape(text, quote=False)


def translucent(colour: str) -> str:
    return f"rgba({','.join(map(str, bytes.fromhex(colour[1:])))},0.16)"


def axis(title: str, **settings: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 8},
        "gridcolor": GRID,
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
            "font": {"family": "Inter, system-ui, sans-serif", "size": 12, "color": MUTED},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "margin": {"l": 52, "r": 12, "t": 28, "b": 44},
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
            "modebar": {"bgcolor": "rgba(255,255,255,0.9)", "color": FAINT, "activecolor": INK},
            "hovermode": "closest",
            "uirevision": "keep-zoom",
            **layout,
        },
    }
