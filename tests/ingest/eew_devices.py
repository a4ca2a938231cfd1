"""An OpenEEW device whose true rate is known, and a building that has two of them."""

import json

import numpy as np

from tirek_ident.building.reading import parse_building

TRUE_RATE_HZ = 30.2
START_S = 1_740_787_200.3
SHAPES = ("object", "list", "flat", "wrapped")
TOPIC = "iot-2/evt/status/fmt/json"
SCHOOL_TOML = f"""
id = "school"
name = "School"
monitoring = {{ window_minutes = 2 }}
levels = [{{ name = "ground", elevation_m = 0 }}, {{ name = "roof", elevation_m = 9 }}]
channels = [
    {{ id = "KG.LOW..HN1", level = "ground", direction = "+x", unit = "gal" }},
    {{ id = "KG.TOP..HN1", level = "roof", direction = "+x", unit = "m/s2" }},
    {{ id = "KG.TOP..HN2", level = "roof", direction = "+y", unit = "gal" }},
]
feeds = [
  {{ format = "openeew", topic = "{TOPIC}", device = "000", x = "KG.LOW..HN1" }},
  {{ format = "openeew", topic = "{TOPIC}", device = "a8032a4dd5f0", x = "KG.TOP..HN1", y = "KG.TOP..HN2" }},
]
"""
SCHOOL = parse_building(SCHOOL_TOML.encode())
_NOISE = np.random.default_rng(0).normal(0, 0.05, (32 * 1000, 3))
_SWAY = np.sin(2 * np.pi * 2.0 * np.arange(len(_NOISE)) / TRUE_RATE_HZ)
SAMPLES_GAL = np.round(_NOISE + _SWAY[:, None], 3)


def payload(shape, first, last, device="A8032A4DD5F0", start_s=START_S):
    """The samples from `first` up to `last`, stamped up to 60 ms late."""
    trace = dict(zip("xyz", SAMPLES_GAL[first:last].T.tolist(), strict=True))
    stamp = start_s + last / TRUE_RATE_HZ + np.random.default_rng(last).uniform(0, 0.06)
    document = {
        "object": {"device_id": device, "sr": 31.25, "device_t": stamp, "traces": trace},
        "list": {"device_id": device, "device_t": int(stamp), "traces": [trace]},
        "flat": {"device_id": device, **trace, "device_t": stamp, "cloud_t": stamp + 0.1, "sr": 31.25},
        "wrapped": {"d": {"device_id": device, "traces": [trace]}},
    }
    return json.dumps(document[shape]).encode()


def payloads(shape, blocks, **options):
    return [payload(shape, 32 * number, 32 * number + 32, **options) for number in blocks]


def peak_hz(trace):
    spectrum = np.abs(np.fft.rfft(np.nan_to_num(trace.samples), 2**18))
    return np.fft.rfftfreq(2**18, 1 / trace.sampling_rate_hz)[spectrum.argmax()]
