"""Segments in any order, with gaps and repeats, into one trace a channel."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence, Set

import numpy as np

from tirek_ident.building.channel import Channel
from tirek_ident.building.description import Building
from tirek_ident.errors import RecordError
from tirek_ident.instants import NS_PER_S, to_datetime
from tirek_ident.record import Record, Trace
from tirek_ident.results.notice import Notice
from tirek_ingest.segment import Segment

MAX_SAMPLES_PER_TRACE = 100_000_000
_RATE_TOLERANCE = 1e-4


def assemble(
    building: Building, segments: Iterable[Segment], span_ns: tuple[int, int] | None = None
) -> Record:
    """Scales to SI units. With `span_ns`, keeps the samples from its start up to, but not at, its end."""
    by_channel: defaultdict[str, list[Segment]] = defaultdict(list)
    for segment in segments:
        by_channel[segment.channel].append(segment)
    traces, warnings = [], []
    for channel in building.channels:
        if not (found := by_channel.get(channel.id)):
            continue
        usable = _at_main_rate(found)
        if len(usable) < len(found):
            message = f"Samples at a rate other than {usable[0].sampling_rate_hz:g} Hz were set aside."
            warnings.append(Notice(code="rate_changed", channel=channel.id, message=message))
        if trace := _join(channel, usable, span_ns):
            traces.append(trace)
    return Record(tuple(traces), (*warnings, *unknown_channels(building, by_channel.keys())))


def unknown_channels(building: Building, found: Set[str]) -> list[Notice]:
    """Names the channels that the building lacks. Data with no other channel are an error."""
    known = [channel.id for channel in building.channels]
    if found and found.isdisjoint(known):
        raise RecordError(
            f"The data hold {', '.join(sorted(found))}, but building {building.id} has "
            f"{', '.join(known)}. Make the channel ids agree."
        )
    message = "It is not in the building file and was left out."
    return [
        Notice(code="unknown_channel", channel=name, message=message) for name in sorted(found - {*known})
    ]


def _at_main_rate(segments: Sequence[Segment]) -> list[Segment]:
    """Sorted, so that the order of arrival cannot change the result."""
    samples_by_rate: Counter[float] = Counter()
    for segment in segments:
        samples_by_rate[segment.sampling_rate_hz] += len(segment.samples)
    rate_hz = max(sorted(samples_by_rate), key=samples_by_rate.__getitem__)
    return sorted(
        (each for each in segments if math.isclose(each.sampling_rate_hz, rate_hz, rel_tol=_RATE_TOLERANCE)),
        key=lambda each: (each.start_ns, len(each.samples), each.samples.tobytes()),
    )


@np.errstate(invalid="ignore", over="ignore")  # damaged floats become gaps
def _join(channel: Channel, segments: Sequence[Segment], span_ns: tuple[int, int] | None) -> Trace | None:
    origin_ns, rate_hz = segments[0].start_ns, segments[0].sampling_rate_hz

    def position(instant_ns: int) -> float:
        return (instant_ns - origin_ns) * rate_hz / NS_PER_S

    offsets = [round(position(segment.start_ns)) for segment in segments]
    first = 0
    stop = max(offset + len(segment.samples) for offset, segment in zip(offsets, segments, strict=True))
    if span_ns:
        first = max(first, math.ceil(position(span_ns[0]) - 1e-6))
        stop = min(stop, math.ceil(position(span_ns[1]) - 1e-6))
    if stop <= first:
        return None
    if stop - first > MAX_SAMPLES_PER_TRACE:
        raise RecordError(
            f"{channel.id} runs from {to_datetime(origin_ns):%Y-%m-%d %H:%M} to "
            f"{to_datetime(segments[-1].end_ns):%Y-%m-%d %H:%M} UTC, which is too long for one record. "
            "Give the files of one period at a time."
        )
    samples = np.full(stop - first, np.nan)
    for offset, segment in zip(offsets, segments, strict=True):
        low, high = max(offset, first), min(offset + len(segment.samples), stop)
        if high > low:
            samples[low - first : high - first] = segment.samples[low - offset : high - offset]
    samples *= channel.si_per_count
    samples[np.isinf(samples)] = np.nan
    return Trace(channel.id, origin_ns + round(first * NS_PER_S / rate_hz), rate_hz, samples)
