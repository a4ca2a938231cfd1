"""A cheap first look at each packet, which spares the trigger nearly all ambient data."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from tirek_ident.building.channel import Channel
from tirek_ident.building.description import Building
from tirek_ident.instants import NS_PER_S, to_datetime
from tirek_ingest.segment import Segment
from tirek_services.store.stirs import Span
from tirek_services.store.waveforms import Arrival

_OVER_BACKGROUND = 2.0
_GEOPHONE_LOSS = 30.0  # a 4.5 Hz one at 0.8 Hz, which the assembly makes good
_DOUBLING_S = 300.0
_JOINED_WITHIN_NS = 10 * NS_PER_S
_LONGEST_SPAN_NS = 120 * NS_PER_S


@dataclass(slots=True)
class _Background:
    swing_m_s2: float
    end_ns: int


class Loudness:
    """Its thresholds are half the trigger's or less, so that it lets through what could fire."""

    def __init__(self) -> None:
        self._backgrounds: dict[int, _Background] = {}

    def spans(self, buildings: Mapping[str, Building], arrivals: Iterable[Arrival]) -> list[Span]:
        """Of motion packets, given in time order for each stream. Neighbours are joined."""
        marks = []
        for arrival in arrivals:
            segment = arrival.packet.segment
            loud = self._is_loud(buildings[arrival.building_id], arrival.stream_id, segment)
            marks.append((arrival.building_id, loud, segment.start_ns, segment.end_ns))
        joined: list[tuple[str, bool, int, int]] = []
        for building_id, loud, start_ns, end_ns in sorted(marks):
            if joined and joined[-1][:2] == (building_id, loud):
                _, _, first_ns, last_ns = joined[-1]
                if start_ns <= min(last_ns + _JOINED_WITHIN_NS, first_ns + _LONGEST_SPAN_NS):
                    joined[-1] = (building_id, loud, first_ns, max(last_ns, end_ns))
                    continue
            joined.append((building_id, loud, start_ns, end_ns))
        return [Span(id_, to_datetime(start), to_datetime(end), loud) for id_, loud, start, end in joined]

    def _is_loud(self, building: Building, stream_id: int, segment: Segment) -> bool:
        channel = building.channel(segment.channel)
        assert channel
        swing_m_s2 = _swing_m_s2(channel, segment)
        known = self._backgrounds.get(stream_id)
        background_m_s2 = 0.0
        # After a gap, or for a packet that comes out of turn, nothing is known of what preceded it.
        if known and abs(segment.start_ns - known.end_ns) < NS_PER_S:
            background_m_s2 = known.swing_m_s2
            growth = 2 ** min((segment.end_ns - segment.start_ns) / NS_PER_S / _DOUBLING_S, 1.0)
            ceiling_m_s2 = max(background_m_s2, building.trigger.level_m_s2 / _OVER_BACKGROUND) * growth
        else:
            ceiling_m_s2 = building.trigger.level_m_s2 / _OVER_BACKGROUND
        self._backgrounds[stream_id] = _Background(min(swing_m_s2, ceiling_m_s2), segment.end_ns)
        over_background = min(_OVER_BACKGROUND, building.trigger.ratio / 2)
        return swing_m_s2 >= max(building.trigger.level_m_s2, over_background * background_m_s2)


def _swing_m_s2(channel: Channel, segment: Segment) -> float:
    samples = segment.samples
    scale = channel.si_per_count
    if channel.quantity == "velocity":
        samples, scale = np.diff(samples.astype(np.float64)), scale * segment.sampling_rate_hz
        if channel.has_response:
            scale *= _GEOPHONE_LOSS
    if len(samples) < segment.sampling_rate_hz / 8:  # too short to show a swing
        return np.inf
    swing = (float(np.fmax.reduce(samples)) - float(np.fmin.reduce(samples))) * scale
    return swing if swing == swing else 0.0
