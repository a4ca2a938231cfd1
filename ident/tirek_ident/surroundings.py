"""The conditions under which a record was taken."""

import numpy as np

from tirek_ident.building.description import Building
from tirek_ident.record import Record
from tirek_ident.results.surroundings import Surroundings


def measure_surroundings(building: Building, record: Record) -> Surroundings:
    thermometers = {channel.id for channel in building.channels if channel.quantity == "temperature"}
    means_c = [
        np.nanmean(trace.samples)
        for trace in record.traces
        if trace.channel in thermometers and np.isfinite(trace.samples).any()
    ]
    return Surroundings(temperature_c=float(np.mean(means_c)) if means_c else None)
