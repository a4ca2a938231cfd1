"""A continuous shear beam and a twelve-mass tower under ground noise and wind, from closed forms."""

import numpy as np

from tirek_ident import Building, Record, Trace

RATE_HZ = 50.0
STOREYS = 12
STOREY_M = 3.5
HEIGHT_M = STOREYS * STOREY_M
INSTRUMENTED = (0, 4, 8, 12)


def shear_building(floors=INSTRUMENTED, **changes):
    levels = [{"name": str(floor), "elevation_m": floor * STOREY_M} for floor in range(STOREYS + 1)]
    channels = [
        {"id": f"XX.S.{floor:02}.HN1", "level": str(floor), "direction": "+x", "unit": "m/s2"}
        for floor in floors
    ]
    return Building.model_validate({"id": "s", "name": "S", "levels": levels, "channels": channels} | changes)


def beam(omega, speed_m_s, damping, floors):
    """Each floor's acceleration for a unit one of the ground, and for a unit force per mass on each floor."""
    k = omega / (speed_m_s * np.sqrt(1 + 2j * damping))
    z, loaded = STOREY_M * np.array(floors)[:, None], STOREY_M * np.arange(1, STOREYS + 1)[:, None, None]
    below, above = np.minimum(z, loaded), np.maximum(z, loaded)
    forced = -k * STOREY_M * np.sin(k * below) * np.cos(k * (HEIGHT_M - above))
    return np.cos(k * (HEIGHT_M - z)) / np.cos(k * HEIGHT_M), forced / np.cos(k * HEIGHT_M)


def tower(omega, speed_m_s, damping, floors):
    """The same for a chain of equal masses; `speed_m_s` is h √(k/m), one for all storeys or one for each."""
    springs = np.broadcast_to(np.square(np.divide(speed_m_s, STOREY_M)), STOREYS)
    stretch = np.eye(STOREYS) - np.eye(STOREYS, k=-1)
    squares, shapes = np.linalg.eigh(stretch.T @ np.diag(springs) @ stretch)
    squares = squares[:, None]
    modal = -(omega**2) / (squares - omega**2 + 2j * damping * np.sqrt(squares) * omega)
    seen = np.vstack([np.zeros(STOREYS), shapes])[list(floors)]
    forced = (shapes[:, None] * seen) @ modal
    return 1 - forced.sum(axis=0), forced


def shear_record(
    kind, speed_m_s, seed, *, damping=0.02, wind=0.0, minutes=10, floors=INSTRUMENTED, quake=False
):
    """`wind` is each floor's force per mass at low frequency, against the ground's acceleration.

    Sensor noise is 5 % of each channel.
    """
    random = np.random.default_rng(seed)
    count = round(minutes * 60 * RATE_HZ)
    time_s = np.arange(count * 5 // 4) / RATE_HZ
    frequency_hz = np.fft.rfftfreq(len(time_s), 1 / RATE_HZ)
    since_s = np.maximum(time_s - 5, 0)
    envelope = 300 * since_s * np.exp(-since_s / 4) if quake else 1.0
    from_ground, from_floors = kind(2 * np.pi * frequency_hz + 1e-9, speed_m_s, damping, floors)
    lines = from_ground * np.fft.rfft(envelope * random.normal(0, 1e-3, len(time_s)))
    if wind:
        forces = np.fft.rfft(random.normal(0, 1e-3 * wind, (STOREYS, len(time_s))))
        lines += np.einsum("jif,jf->if", from_floors, forces / np.hypot(1, frequency_hz / 1.5))
    motion = np.fft.irfft(lines / np.hypot(1, (frequency_hz / 18) ** 8), len(time_s))[:, :count]
    motion += 0.05 * motion.std(axis=1, keepdims=True) * random.normal(size=motion.shape)
    pairs = zip(floors, motion, strict=True)
    return Record(tuple(Trace(f"XX.S.{floor:02}.HN1", 0, RATE_HZ, samples) for floor, samples in pairs))
