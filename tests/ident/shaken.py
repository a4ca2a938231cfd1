"""A yielding shear building stepped through an earthquake, made without the product's own model."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from tirek_ident import Building, Record, Trace

RATE_HZ = 100.0
STOREYS, STOREY_M, MASS_T, STOREY_KN_M = 4, 3.0, 500.0, 600_000.0
LEAD_S = 20.0
RUBBER = (40_000.0, 10_000.0, 600.0)
"""The layer's stiffness before and after yield, and its strength at no displacement."""
SLIDER = (600_000.0, 6_000.0, 1200.0)
_SUBSTEPS = 4


def ground_motion(peak_m_s2, seed=1, duration_s=45.0, rate_hz=RATE_HZ * _SUBSTEPS):
    time_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    noise = np.random.default_rng(seed).normal(size=len(time_s)) * (time_s / 4) ** 2 * np.exp(-time_s / 2)
    frequency_hz = np.fft.rfftfreq(len(time_s), 1 / rate_hz)
    rise = 1j * frequency_hz / 0.25
    band = (rise / (1 + rise)) ** 4 / (1 + 1j * frequency_hz / 6) ** 4
    motion = np.fft.irfft(np.fft.rfft(noise) * band, len(time_s))
    return peak_m_s2 * motion / np.abs(motion).max()


@dataclass(frozen=True)
class Shaken:
    accelerations: np.ndarray
    """The ground's, then each mass's."""
    deformations: np.ndarray
    """Of what each mass stands on."""


@cache
def shake(peak_m_s2, layer=RUBBER, gap_m=np.inf, storey_yield_m=np.inf, seed=1):
    """`layer` is None for a fixed base. The lowest storey may yield, and keeps a tenth of its stiffness."""
    count = STOREYS + bool(layer)
    elastic, hysteretic, reach_m = np.full(count, STOREY_KN_M), np.zeros(count), np.full(count, np.inf)
    lowest = count - STOREYS
    elastic[lowest], hysteretic[lowest], reach_m[lowest] = (
        0.1 * STOREY_KN_M,
        0.9 * STOREY_KN_M,
        storey_yield_m,
    )
    dashpots = np.full(count, 0.003 * STOREY_KN_M)
    if layer:
        elastic[0], hysteretic[0], dashpots[0] = layer[1], layer[0] - layer[1], 400.0
        reach_m[0] = layer[2] / hysteretic[0]
    ground, step_s = ground_motion(peak_m_s2, seed), 1 / (RATE_HZ * _SUBSTEPS)
    net = (np.eye(count, k=1) - np.eye(count)) / MASS_T
    relative = np.eye(count) - np.eye(count, k=-1)
    metres, speed, stuck_m = np.zeros((3, count))
    history = np.zeros((len(ground), 2, count))
    for row, below in zip(history, ground, strict=True):
        force = elastic * metres + hysteretic * stuck_m + dashpots * speed
        force[0] += np.sign(metres[0]) * max(abs(metres[0]) - gap_m, 0) * 2e6
        row[0], row[1] = net @ force, metres
        speed += step_s * (relative @ (row[0] - below))
        metres += step_s * speed
        stuck_m = np.minimum(np.maximum(stuck_m + step_s * speed, -reach_m), reach_m)
    rows = np.vstack([ground, history[:, 0].T, history[:, 1].T])[:, ::_SUBSTEPS]
    rows = np.pad(rows, ((0, 0), (round(LEAD_S * RATE_HZ), 0)))
    return Shaken(rows[: count + 1], rows[count + 1 :])


def building_of(layer=RUBBER, sensors=None, gauge=False, isolation=None, **sections):
    """Levels are named by their number from the ground up. `sensors` are the instrumented ones."""
    count = STOREYS + bool(layer)
    levels = [{"name": "0", "elevation_m": 0.0}] + [
        {"name": str(n), "elevation_m": n * STOREY_M, "mass_t": MASS_T, "stiffness_x_kn_m": STOREY_KN_M}
        for n in range(1, count + 1)
    ]
    channels = [
        {"id": f"XX.S.{n:02}.HN1", "level": str(n), "direction": "+x", "unit": "m/s2"}
        for n in (range(count + 1) if sensors is None else sensors)
    ]
    if gauge:
        channels.append({"id": "XX.S.01.HY1", "level": "1", "direction": "+x", "unit": "m"})
    if layer:
        del levels[1]["stiffness_x_kn_m"]
        bearing = {
            "type": "high-damping-rubber",
            "count": 1,
            "initial_stiffness_kn_m": layer[0],
            "post_yield_stiffness_kn_m": layer[1],
            "yield_force_kn": layer[2] * layer[0] / (layer[0] - layer[1]),
            "rubber_thickness_m": 0.3,
        }
        sections["isolation"] = {"below": "0", "above": "1", "bearings": [bearing]} | (isolation or {})
    return Building.model_validate(
        {"id": "s", "name": "S", "levels": levels, "channels": channels} | sections
    )


def record_of(building, shaken, noise_m_s2=2e-4):
    random = np.random.default_rng(0)
    traces = []
    for channel in building.channels:
        is_gauge = channel.unit == "m"
        samples = shaken.deformations[0] if is_gauge else shaken.accelerations[int(channel.level)]
        noise = (1e-5 if is_gauge else noise_m_s2) * random.normal(size=len(samples))
        traces.append(Trace(channel.id, 0, RATE_HZ, samples + noise + 0.01))
    return Record(tuple(traces))


def altered(record, index, change):
    traces = list(record.traces)
    traces[index] = replace(traces[index], samples=change(traces[index].samples.copy()))
    return Record(tuple(traces))


def slow_noise(count, rate_hz, rms_m_s2, below_hz, seed=1):
    lines = np.fft.rfft(np.random.default_rng(seed).normal(size=4 * count))
    noise = np.fft.irfft(lines * (np.fft.rfftfreq(4 * count, 1 / rate_hz) < below_hz))[:count]
    return rms_m_s2 * noise / noise.std()
