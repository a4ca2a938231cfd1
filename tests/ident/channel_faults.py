"""Faults to put into a good record, each with the warning that must name it."""

from dataclasses import replace

import numpy as np

from tirek_ident import Record


def _samples(change):
    return lambda trace, random: replace(trace, samples=change(trace.samples.copy(), random))


def _hissing(samples, random):
    return random.normal(0, 0.05 * samples.std(), len(samples))


def _clipped(samples, _):
    limit = 0.4 * np.abs(samples).max()
    return samples.clip(-limit, limit)


def _spiking(samples, random):
    samples[random.integers(len(samples), size=10)] += 4 * np.abs(samples).max() * random.choice([-1, 1], 10)
    return samples


def _gappy(samples, random):
    places = np.arange(len(samples)) * 120 // len(samples) + random.integers(3)
    return np.where(places % 3, samples, np.nan)


def _late(seconds):
    return lambda trace, _: replace(trace, start_ns=trace.start_ns + round(seconds * 1e9))


FAULTS = {
    "constant": (_samples(lambda samples, _: 0 * samples + 0.3), "dead_channel"),
    "noise only": (_samples(_hissing), "dead_channel"),
    "clipped": (_samples(_clipped), "clipped_channel"),
    "spiking": (_samples(_spiking), "spiking_channel"),
    "gappy": (_samples(_gappy), "gappy_channel"),
    "reversed": (_samples(lambda samples, _: -samples), "reversed_channel"),
    "cm/s2 as m/s2": (_samples(lambda samples, _: 100 * samples), "wrong_gain"),
    "g as m/s2": (_samples(lambda samples, _: samples / 9.81), "wrong_gain"),
    "gain of 4": (_samples(lambda samples, _: 4 * samples), "wrong_gain"),
    "50 ms late": (_late(0.05), "clock_offset"),
    "0.3 s early": (_late(-0.3), "clock_offset"),
    "18 s late": (_late(18.0), "clock_offset"),
}


def spoiled(record, channel_id, fault, seed=1):
    """The random stream is not that of any record: noise from the same one would be its ground motion."""
    random = np.random.default_rng([1, seed])
    spoil = FAULTS[fault][0]
    return Record(
        tuple(spoil(each, random) if each.channel == channel_id else each for each in record.traces)
    )


def relabelled(building, channel_id, level):
    channels = tuple(
        each.model_copy(update={"level": level}) if each.id == channel_id else each
        for each in building.channels
    )
    return building.model_copy(update={"channels": channels})
