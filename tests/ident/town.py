"""Sound buildings of many kinds, drawn by lot with their sensors and their weather."""

from dataclasses import replace

import numpy as np

from tirek_ident import Building, Record
from tirek_ident.simulation.ambient import CITY, Ambience, Truth, simulate_ambient
from tirek_ident.simulation.earthquake import simulate_earthquake

STOREY_M, MASS_T = 3.3, 700.0


def drawn_building(seed):
    """Every second one is isolated. Its first period is 0.06 to 0.12 s a storey with its base held."""
    random = np.random.default_rng([2, seed])
    is_isolated = seed % 2 == 0
    storeys = int(random.integers(3, 13 if is_isolated else 21))
    length_m, width_m = random.uniform(20, 50), random.uniform(12, 20)
    levels = [{"name": "ground", "elevation_m": 0.0}]
    if is_isolated:
        levels.append({"name": "0", "elevation_m": 0.6, "mass_t": MASS_T})
    base_m = levels[-1]["elevation_m"]
    levels += [
        {"name": str(floor), "elevation_m": base_m + floor * STOREY_M, "mass_t": MASS_T}
        for floor in range(1, storeys + 1)
    ]
    period_s = storeys * random.uniform(0.06, 0.12)
    file = {
        "id": f"drawn-{seed}",
        "name": f"Drawn {seed}",
        "plan": {"length_x_m": length_m, "length_y_m": width_m},
        "levels": levels,
        "model": {
            "fixed_base_period_x_s": period_s,
            "fixed_base_period_y_s": period_s * random.uniform(0.8, 1.2),
            "fixed_base_period_torsion_s": period_s * random.uniform(0.7, 1.1),
        },
        "channels": _channels(random, levels, is_isolated, length_m, width_m),
    }
    if is_isolated:
        file["isolation"] = _layer(random, (storeys + 1) * MASS_T, period_s, length_m, width_m)
    return Building.model_validate(file)


def _channels(random, levels, is_isolated, length_m, width_m):
    """Two on the ground; above it two a level, or three where the twist is wanted too."""
    chosen = {0, int(is_isolated), len(levels) - 1, *random.integers(2, len(levels), random.integers(3))}
    x_m, y_m = random.uniform(-0.45, 0.45, 2) * (length_m, width_m)
    places = [("+x", x_m, y_m), ("+y", x_m, y_m), ("+y", -np.sign(x_m) * 0.45 * length_m, y_m)]
    count = random.integers(2, 4)
    return [
        {
            "id": f"XX.D.{row:02}.HN{number}",
            "level": levels[row]["name"],
            "direction": direction,
            "x_m": x_m,
            "y_m": y_m,
            "unit": "m/s2",
        }
        for row in sorted(chosen)
        for number, (direction, x_m, y_m) in enumerate(places[: count if row else 2], 1)
    ]


def _layer(random, mass_t, held_period_s, length_m, width_m):
    """Twelve bearings, their centre up to 5 % of the plan off that of the mass."""
    stiffness_kn_m = mass_t * (2 * np.pi / random.uniform(max(held_period_s, 0.8), 2.2)) ** 2 / 12
    off_x, off_y = random.uniform(-0.05, 0.05, 2)
    bearings = {
        "type": "high-damping-rubber",
        "count": 12,
        "initial_stiffness_kn_m": stiffness_kn_m,
        "post_yield_stiffness_kn_m": stiffness_kn_m / 4,
        "yield_force_kn": 0.025 * stiffness_kn_m,
        "positions_m": [
            ((x + off_x) * length_m, (y + off_y) * width_m)
            for x in np.linspace(-0.45, 0.45, 4)
            for y in (-0.45, 0, 0.45)
        ],
    }
    return {"below": "ground", "above": "0", "bearings": [bearings]}


def drawn_ambient(building, seed, minutes=10):
    """From still air to wind ten times a city's."""
    random = np.random.default_rng([3, seed])
    ambience = Ambience(floor_forces=CITY.floor_forces * 10 ** random.uniform(-1, 1))
    truth = Truth(
        layer_damping_ratio=random.uniform(0.03, 0.15), storey_damping_ratio=random.uniform(0.01, 0.05)
    )
    return simulate_ambient(building, 60 * minutes, seed=seed, truth=truth, ambience=ambience)


def drawn_earthquake(building, seed):
    """From 0.05 to 5 m/s², over a minute of ambient vibration."""
    random = np.random.default_rng([4, seed])
    truth = Truth(storey_damping_ratio=random.uniform(0.01, 0.05))  # the bearings damp by yielding
    shaken = simulate_earthquake(building, 0.5 * 10 ** random.uniform(-1, 1), seed=seed, truth=truth)
    pairs = zip(shaken.traces, drawn_ambient(building, seed, minutes=1).traces, strict=True)
    return Record(tuple(replace(trace, samples=trace.samples + calm.samples) for trace, calm in pairs))
