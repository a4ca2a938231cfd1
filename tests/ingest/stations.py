"""A building, and miniSEED written by ObsPy rather than by the code under test."""

import io
from pathlib import Path

import numpy as np
import obspy

from tirek_ident import load_building

REPOSITORY = Path(__file__).resolve().parents[2]
CLINIC = load_building(REPOSITORY / "examples" / "building.toml")
BASE, ROOF = "KG.CLIN.00.HN1", "KG.CLIN.20.HN1"
START_NS = 1_700_000_000 * 10**9
COUNTS_PER_M_S2 = 427000


def counts(length, seed=0):
    return np.random.default_rng(seed).integers(-5000, 5000, length).astype(np.int32)


def written_by_obspy(samples, channel=ROOF, start_ns=START_NS, rate_hz=100.0, **options):
    header = dict(zip(("network", "station", "location", "channel"), channel.split("."), strict=True))
    header |= {"starttime": obspy.UTCDateTime(ns=start_ns), "sampling_rate": rate_hz}
    file = io.BytesIO()
    obspy.Trace(samples, header).write(file, format="MSEED", **{"reclen": 512, **options})
    return file.getvalue()
