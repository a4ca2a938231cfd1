"""Records from closed-form transfer functions, made without the product's own simulation."""

import numpy as np

from tirek_ident import Building, Record, Trace

RATE_HZ = 50.0
HEIGHT_M = 40.0
_SENSORS = [(0.0, "x", 0.0), (0.0, "y", 0.0)] + [
    (height, axis, y_m) for height in (0.3, 0.7, 1.0) for axis, y_m in (("x", -9.0), ("x", 9.0), ("y", 0.0))
]

TOWER = Building.model_validate(
    {
        "id": "tower",
        "name": "Tower",
        "levels": [
            {"name": str(height), "elevation_m": height * HEIGHT_M} for height in (0.0, 0.3, 0.7, 1.0)
        ],
        "channels": [
            {
                "id": f"XX.T.{n:02}.HN1",
                "level": str(height),
                "direction": f"+{axis}",
                "y_m": y_m,
                "unit": "m/s2",
            }
            for n, (height, axis, y_m) in enumerate(_SENSORS)
        ],
    }
)

# Frequency, damping, direction and number of the mode in its direction.
CLOSE_MODES = [
    (1.289, 0.02, "x", 1),
    (1.387, 0.02, "y", 1),
    (1.563, 0.02, "torsion", 1),
    (4.375, 0.02, "x", 2),
    (4.809, 0.02, "y", 2),
    (4.922, 0.02, "torsion", 2),
]


def isolation_modes(frequency_hz, damping):
    """The two sways share one frequency, as on round bearings."""
    return [
        (frequency_hz, damping, "x", 1),
        (frequency_hz, damping, "y", 1),
        (1.15 * frequency_hz, damping, "torsion", 1),
        (2.8, 0.04, "x", 2),
        (2.95, 0.04, "y", 2),
    ]


def shape_of(direction, number):
    """`direction` may also be an angle from x, in radians."""
    if direction == "torsion":
        plan = [-y_m / 9.0 for _, _, y_m in _SENSORS]
    else:
        angle = {"x": 0.0, "y": np.pi / 2}.get(direction, direction)
        plan = [np.cos(angle) if axis == "x" else np.sin(angle) for _, axis, _ in _SENSORS]
    return np.sin((number - 0.5) * np.pi * np.array([height for height, _, _ in _SENSORS])) * plan


def modal_record(modes, seed, minutes=20):
    """Ground noise and floor forces together drive the modes."""
    random, frequency_hz, white = _noise(seed, minutes)
    ground = {"x": white(), "y": white()}
    lines = np.array([ground[axis] for _, axis, _ in _SENSORS])
    for natural_hz, damping, direction, number in modes:
        ratio = frequency_hz / natural_hz
        load = 0.7 * white() + 4 / (np.pi * (2 * number - 1)) * ground.get(direction, 0.0)
        response = load * ratio**2 / (1 - ratio**2 + 2j * damping * ratio)
        lines += np.outer(shape_of(direction, number), response)
    return _record(lines, random)


def shear_beam_record(speed_m_s, damping, seed, minutes=10, envelope=None):
    """A uniform beam, shaken at its foot."""
    random, frequency_hz, white = _noise(seed, minutes)
    ground = {"x": white(), "y": white()}
    if envelope:
        time_s = np.arange(2 * (len(frequency_hz) - 1)) / RATE_HZ
        ground = {axis: np.fft.rfft(np.fft.irfft(each) * envelope(time_s)) for axis, each in ground.items()}
    phase = 2 * np.pi * frequency_hz * HEIGHT_M / (speed_m_s * (1 + 1j * damping))
    lines = [ground[axis] * np.cos(phase * (1 - height)) / np.cos(phase) for height, axis, _ in _SENSORS]
    return _record(np.array(lines), random)


def noise_record(seed, minutes=20):
    random, _, white = _noise(seed, minutes)
    return _record(np.array([white() for _ in _SENSORS]), random)


def _noise(seed, minutes):
    random = np.random.default_rng(seed)
    count = round(minutes * 60 * RATE_HZ * 1.25)
    return random, np.fft.rfftfreq(count, 1 / RATE_HZ), lambda: np.fft.rfft(random.normal(0, 1e-3, count))


def _record(lines, random):
    """Drops the last fifth, so that the record is not periodic, and adds 5 % sensor noise."""
    motion = np.fft.irfft(lines)
    motion = motion[:, : motion.shape[1] * 4 // 5]
    motion += 0.05 * motion.std(axis=1, keepdims=True) * random.normal(size=motion.shape)
    pairs = zip(TOWER.channels, motion, strict=True)
    return Record(tuple(Trace(channel.id, 0, RATE_HZ, samples) for channel, samples in pairs))
