"""The model's response beside the measured one, and the readings before, during and after."""

from tirek_dashboard.figures.event.marks import (
    AXIS_DASHES,
    AXIS_SYMBOLS,
    HEIGHT_PX,
    MM_PER_M,
    axis_colour,
    curve,
    error_bars,
    points,
    scaled,
)
from tirek_dashboard.figures.style import Figure, axis, colours, figure
from tirek_dashboard.language import say
from tirek_ident.results.event_plots import ModelHistory
from tirek_ident.results.event_structure import Phases


def model_figure(history: ModelHistory) -> Figure:
    of_layer = history.quantity == "displacement"
    scale = MM_PER_M if of_layer else 1.0
    times_s = [round(history.start_s + history.step_s * step, 3) for step in range(len(history.measured))]
    return figure(
        [
            curve(
                say("Model"), times_s, scaled(history.model, scale), colours().muted, width=1, dash="3px,2px"
            ),
            curve(
                say("Measured"),
                times_s,
                scaled(history.measured, scale),
                axis_colour(history.axis),
                width=1.2,
            ),
        ],
        HEIGHT_PX - 70,
        xaxis=axis(say("Time from the record's start (s)")),
        yaxis=axis(say("Displacement (mm)") if of_layer else say("Acceleration (m/s²)")),
    )


def phase_frequency_figure(phases: Phases) -> Figure | None:
    return _phases(phases, say("First frequency (Hz)"), "frequency_hz", "frequency_std_hz", 1)


def phase_travel_figure(phases: Phases) -> Figure | None:
    return _phases(phases, say("Travel time (ms)"), "travel_time_s", "travel_time_std_s", 1000)


def _phases(phases: Phases, title: str, field: str, std_field: str, scale: float) -> Figure | None:
    """None unless an axis has two readings to compare."""
    traces = []
    for along in "xy":
        readings = (getattr(phase, along) for phase in (phases.before, phases.during, phases.after))
        known = {place: each for place, each in enumerate(readings) if getattr(each, field) is not None}
        if len(known) > 1:
            colour = axis_colour(along)
            values = scaled((getattr(each, field) for each in known.values()), scale)
            stds = scaled((getattr(each, std_field) or 0 for each in known.values()), scale)
            line = {"color": colour, "width": 1, "dash": AXIS_DASHES[along]}
            traces.append(
                points(along, known, values, colour, AXIS_SYMBOLS[along])
                | {"mode": "lines+markers", "line": line, "error_y": error_bars(stds, colour)}
            )
    if not traces:
        return None
    names = [say("Before"), say("During"), say("After")]
    return figure(
        traces,
        HEIGHT_PX - 90,
        xaxis=axis("", tickvals=[0, 1, 2], ticktext=names, range=[-0.4, 2.4], showgrid=False),
        yaxis=axis(title),
        showlegend=True,
    )
