"""Wave speed and damping of the superstructure along one axis."""

from collections.abc import Sequence
from math import ceil

import numpy as np

from tirek_ident.building.description import Building
from tirek_ident.building.structure import Level
from tirek_ident.preparation.floors import Component, Floors, floor_motions
from tirek_ident.preparation.motions import Motions, prepare
from tirek_ident.record import Record
from tirek_ident.results.waves import ImpulseResponse, Pulses, Wave, Waves
from tirek_ident.waves.deconvolution import Responses, deconvolve, jackknife_std
from tirek_ident.waves.picking import PulsePair, pick_pair

_SLOWEST_M_S = 50.0
_MAX_LAG_RANGE_S = (0.5, 2.5)
_MIN_TRAVEL_PERIODS = 0.5
"""Of the band's highest frequency; closer pulses run together."""
_MIN_HEIGHT_STDS = 6.0
_MAX_RELATIVE_STD = 0.15
_MAX_ASYMMETRY = 0.3
_MIN_HEIGHT_RATIO = 0.2
_PLOT_LAGS = 250


def measure_waves(building: Building, record: Record) -> tuple[Waves, tuple[Pulses, ...]]:
    """For an earthquake record or a part of one, after `screen_channels`."""
    motions, _ = prepare(building, record)
    return waves_in(building, motions)


def waves_in(building: Building, motions: Motions | None) -> tuple[Waves, tuple[Pulses, ...]]:
    if motions is None:
        nothing = Wave(reason="There is too little usable data.")
        return Waves(x=nothing, y=nothing), ()
    floors = floor_motions(building, motions.channels)
    (x, pulses_x), (y, pulses_y) = (measure_wave(building, motions, floors, axis) for axis in ("x", "y"))
    return Waves(x=x, y=y), tuple(filter(None, (pulses_x, pulses_y)))


def measure_wave(
    building: Building, motions: Motions, floors: Floors, axis: Component
) -> tuple[Wave, Pulses | None]:
    weights = floors.get(axis, {})
    levels = [level for level in building.superstructure if level.name in weights]
    band_hz = building.monitoring.wave_band_hz
    if len(levels) < 2:
        return Wave(reason=f"It takes working {axis} channels on two levels of the superstructure."), None
    if band_hz[1] > motions.highest_frequency_hz:
        reason = (
            f"Sampling at {motions.rate_hz:g} Hz is too slow for a band up to {band_hz[1]:g} Hz; "
            f"end monitoring.wave_band_hz at {motions.highest_frequency_hz:g} Hz or lower."
        )
        return Wave(band_hz=band_hz, reason=reason), None
    height_m = levels[-1].elevation_m - levels[0].elevation_m
    responses = deconvolve(
        np.array([weights[level.name] for level in levels]) @ motions.samples,
        len(levels) - 1,
        motions.rate_hz,
        band_hz,
        float(np.clip(height_m / _SLOWEST_M_S, *_MAX_LAG_RANGE_S)),
    )
    wave = _wave(responses, height_m, band_hz[1]).model_copy(
        update={"lower_level": levels[0].name, "upper_level": levels[-1].name, "band_hz": band_hz}
    )
    return wave, _plotted(responses, levels, axis, picked=wave.travel_time_s is not None)


def _wave(responses: Responses, height_m: float, high_hz: float) -> Wave:
    pair = pick_pair(responses.lag_s, responses.amplitude[0], responses.amplitude[-1])
    if not _stands_out(responses):
        return Wave(
            reason="No pulse stands out: the levels have too little motion in common, or clocks far apart."
        )
    resolution_s = _MIN_TRAVEL_PERIODS / high_hz
    is_resolved = pair is not None and pair.travel_time_s >= resolution_s
    # Pulses that run together do so about zero lag; a clock error moves the pair off it.
    if not is_resolved and abs(_centre_lag_s(responses)) < resolution_s:
        return Wave(
            reason="The up- and down-going pulses run together; raise monitoring.wave_band_hz to part them."
        )
    if pair is None or not is_resolved or not _mirrored(pair):
        return Wave(reason="The pulses do not mirror each other about zero lag; check the stations' clocks.")
    picks = [pick_pair(responses.lag_s, replicate[0], replicate[-1]) for replicate in responses.replicates]
    times_s = np.array([pick.travel_time_s if pick else 0.0 for pick in picks])
    if (relative_std := jackknife_std(times_s) / pair.travel_time_s) > _MAX_RELATIVE_STD:
        return Wave(reason="The pulses do not keep their place from one part of the record to another.")
    speed_m_s = height_m / pair.travel_time_s
    damping = pair.damping_ratio(responses.mean_frequency_hz)
    dampings = np.array([pick.damping_ratio(responses.mean_frequency_hz) for pick in picks if pick])
    damped = damping > 2 * (damping_std := jackknife_std(dampings))
    return Wave(
        speed_m_s=speed_m_s,
        speed_std_m_s=speed_m_s * relative_std,
        travel_time_s=pair.travel_time_s,
        damping_ratio=damping if damped else None,
        damping_ratio_std=damping_std if damped else None,
        reason=None if damped else "No damping: the down-going pulse is not measurably the weaker.",
    )


def _centre_lag_s(responses: Responses) -> float:
    """Midway between the first and the last lag at which the lowest level's response is strong."""
    strong_s = responses.lag_s[responses.amplitude[0] >= responses.amplitude[0].max() / 2]
    return float(strong_s[0] + strong_s[-1]) / 2


def _mirrored(pair: PulsePair) -> bool:
    lower, higher = sorted([pair.up.height, pair.down.height])
    offset_s = abs(pair.up.lag_s + pair.down.lag_s) / 2
    return offset_s <= _MAX_ASYMMETRY * pair.travel_time_s and lower >= _MIN_HEIGHT_RATIO * higher


def _stands_out(responses: Responses) -> bool:
    if len(responses.replicates) < 3:
        return False
    # Noise is alike at every lag, and its median over them is far steadier than its value at the crest.
    noise = np.median([jackknife_std(at_lag) for at_lag in responses.replicates[:, 0, ::4].T])
    return bool(responses.amplitude[0].max() > _MIN_HEIGHT_STDS * noise)


def _plotted(responses: Responses, levels: Sequence[Level], axis: str, *, picked: bool) -> Pulses:
    stride = ceil(len(responses.lag_s) / (_PLOT_LAGS + 1))
    shown = slice(len(responses.lag_s) // 2 % stride, None, stride)
    return Pulses(
        axis=axis,
        reference_level=levels[-1].name,
        first_lag_s=round(responses.lag_s[shown][0], 6),
        lag_step_s=round(stride * (responses.lag_s[1] - responses.lag_s[0]), 9),
        responses=tuple(
            _response(
                level,
                amplitude[shown].round(3).tolist(),
                pick_pair(responses.lag_s, amplitude, responses.amplitude[-1]) if picked else None,
            )
            for level, amplitude in zip(levels, responses.amplitude, strict=True)
        ),
    )


def _response(level: Level, amplitude: list[float], pair: PulsePair | None) -> ImpulseResponse:
    return ImpulseResponse(
        level=level.name,
        elevation_m=level.elevation_m,
        amplitude=tuple(amplitude),
        upgoing_lag_s=round(pair.up.lag_s, 5) if pair else None,
        downgoing_lag_s=round(pair.down.lag_s, 5) if pair else None,
    )
