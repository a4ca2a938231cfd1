"""The whole assessment of one event."""

import numpy as np

from tirek_ident.building.description import Building
from tirek_ident.instants import to_datetime
from tirek_ident.phrases import phrase
from tirek_ident.record import Record
from tirek_ident.results.event import Event, EventKind, Horizontal, Inspection
from tirek_ident.results.waves import Wave, Waves


def assess_event(building: Building, record: Record, *, kind: EventKind = "earthquake") -> Event:
    """Poor data gives warnings and nulls, not an error."""
    peaks = {
        channel.axis: float(np.nanmax(np.abs(trace.samples - np.nanmean(trace.samples))))
        for trace in record.traces
        if (channel := building.channel(trace.channel)) in building.motion_channels
        and channel is not None
        and channel.level == building.levels[0].name
        and np.isfinite(trace.samples).any()
    }
    reason = phrase("Only the ground's peaks were measured.")
    return Event(
        building=building.id,
        start=to_datetime(record.start_ns),
        end=to_datetime(record.end_ns),
        kind=kind,
        inspection=Inspection(priority="unknown", reasons=(reason,)),
        peak_ground_acceleration_m_s2=Horizontal(x=peaks.get("x"), y=peaks.get("y")),
        waves=Waves(x=Wave(reason=reason), y=Wave(reason=reason)),
        warnings=record.warnings,
    )
