"""Jumps from one sample to the next that no structure makes."""

from collections.abc import Mapping

import numpy as np

from tirek_ident.building.channel import Channel
from tirek_ident.instants import NS_PER_S
from tirek_ident.phrases import phrase
from tirek_ident.preparation.blocks import Blocks
from tirek_ident.preparation.faults import set_aside
from tirek_ident.record import Floats
from tirek_ident.results.notice import Notice

_MIN_SHARPNESS = 8.0
"""A spike's step against the upper quartile of the steps on either side. A real blow rings on."""
_BESIDE = np.arange(4, 28)
_MOST_EXAMINED = 2000
_MIN_AMBIENT_RANGES = 1.5
_MIN_SHAKING_RANGES = 0.15
_HARMLESS_SPIKES = 2
_HARMLESS_RANGES = 10.0
"""A real sensor has a small glitch now and then, which does ambient spectra no harm."""
_SAME_INSTANT_S = 0.05


def spiking_channels(traces: Mapping[Channel, Blocks], *, shaking: bool) -> list[Notice]:
    """In an earthquake, a jolt felt on two levels at once is real: the building has struck something."""
    times_s = {channel: _spike_times_s(blocks, shaking) for channel, blocks in traces.items()}
    notices = []
    for channel, own_s in times_s.items():
        if shaking and len(own_s):
            elsewhere_s = [each for other, each in times_s.items() if other.level != channel.level]
            apart_s = np.abs(own_s[:, None] - np.concatenate([[np.inf], *elsewhere_s])).min(axis=1)
            own_s = own_s[apart_s > _SAME_INSTANT_S]
        if len(own_s):
            count = 1 + np.count_nonzero(np.diff(own_s) > _SAME_INSTANT_S)
            why = phrase("It has spikes or jumps that no structure makes, at least {count}.", count=count)
            notices.append(set_aside("spiking_channel", channel.id, why))
    return notices


def _spike_times_s(blocks: Blocks, shaking: bool) -> Floats:
    """Of the spikes large enough to matter beside a usual second, or beside an earthquake's strong part."""
    trace = blocks.trace
    ranges = np.sort((blocks.highs - blocks.lows)[blocks.highs > blocks.lows])
    usual = ranges[int(0.9 * (len(ranges) - 1))] if shaking else _quiet_range(blocks, ranges)
    least = usual * (_MIN_SHAKING_RANGES if shaking else _MIN_AMBIENT_RANGES)
    if ranges[-1] < least:
        return np.empty(0)
    steps = np.abs(np.diff(trace.samples))
    places = np.flatnonzero(steps > least)
    places = places[np.argsort(steps[places])[-_MOST_EXAMINED:]]
    sides = np.take(steps, places[:, None, None] + np.array([-_BESIDE, _BESIDE]), mode="clip")
    beside = np.sort(np.nan_to_num(sides))[..., 3 * len(_BESIDE) // 4].max(axis=1)
    spikes = np.sort(places[steps[places] > _MIN_SHARPNESS * beside])
    is_rare = np.count_nonzero(np.diff(spikes) > _BESIDE[0]) < _HARMLESS_SPIKES
    if is_rare and steps[spikes].max(initial=0) < _HARMLESS_RANGES * _quiet_range(blocks, ranges):
        return np.empty(0)
    return np.asarray(trace.start_ns / NS_PER_S + spikes / trace.sampling_rate_hz, dtype=np.float64)


def _quiet_range(blocks: Blocks, ranges: Floats) -> float:
    """The median second's range, or the like from the samples' spread where most seconds hold a spike."""
    samples = blocks.trace.samples
    starts = np.linspace(0, len(samples) - blocks.length - 1, 500).astype(np.intp)
    changes = np.abs(samples[starts + np.arange(500) % blocks.length + 1] - samples[starts])
    changes = changes[changes > 0]
    return float(min(ranges[len(ranges) // 2], 5 * np.median(changes) if len(changes) else np.inf))
