"""Impulse responses, thinned for storing and drawing."""

from collections.abc import Sequence
from math import ceil

from tirek_ident.building.structure import Level
from tirek_ident.results.waves import ImpulseResponse, Pulses
from tirek_ident.waves.deconvolution import Responses

_PLOT_LAGS = 200

Picks = Sequence[tuple[float | None, float | None]]
"""For each level, the lags of its up- and down-going pulses."""


def plotted(
    axis: str, levels: Sequence[Level], by_top: tuple[Responses, Picks], by_base: tuple[Responses, Picks]
) -> Pulses:
    lag_s = by_top[0].lag_s
    stride = ceil(len(lag_s) / (_PLOT_LAGS + 1))
    shown = slice(len(lag_s) // 2 % stride, None, stride)
    return Pulses(
        axis=axis,
        reference_level=levels[-1].name,
        first_lag_s=round(lag_s[shown][0], 6),
        lag_step_s=round(stride * (lag_s[1] - lag_s[0]), 9),
        responses=_curves(levels, *by_top, shown),
        base_responses=_curves(levels, *by_base, shown),
    )


def _curves(
    levels: Sequence[Level], responses: Responses, picks: Picks, shown: slice
) -> tuple[ImpulseResponse, ...]:
    return tuple(
        ImpulseResponse(
            level=level.name,
            elevation_m=level.elevation_m,
            amplitude=amplitude[shown].round(3).tolist(),
            upgoing_lag_s=None if up_s is None else round(up_s, 5),
            downgoing_lag_s=None if down_s is None else round(down_s, 5),
        )
        for level, amplitude, (up_s, down_s) in zip(levels, responses.amplitudes[0], picks, strict=True)
    )
