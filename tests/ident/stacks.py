"""Small buildings of like floors, for the tests of the model."""

from tirek_ident import Building

BOTH_AXES = {"stiffness_x_kn_m": 1e6, "stiffness_y_kn_m": 1.44e6}
PLAN = {"length_x_m": 30, "length_y_m": 12}
FLOOR_T = 500
GRAVITY_M_S2 = 9.80665


def stack(storeys, stiffness=BOTH_AXES, bearings=None, **keys):
    """On a slab as heavy as a floor where there are bearings, which may be one group or a list."""
    levels = [{"name": "ground", "elevation_m": -1 if bearings else 0}]
    if bearings:
        levels.append({"name": "slab", "elevation_m": 0, "mass_t": FLOOR_T})
        groups = bearings if isinstance(bearings, list) else [bearings]
        keys["isolation"] = {"below": "ground", "above": "slab", "bearings": groups} | keys.get(
            "isolation", {}
        )
    levels += [
        {"name": n, "elevation_m": 3 * n, "mass_t": FLOOR_T, **stiffness} for n in range(1, storeys + 1)
    ]
    channel = {"id": "XX.A..HN1", "level": levels[-1]["name"], "direction": "+x", "unit": "g"}
    return Building.model_validate({"id": "a", "name": "A", "levels": levels, "channels": [channel], **keys})


def rubber(count=4, **keys):
    return {"type": "high-damping-rubber", "count": count, "initial_stiffness_kn_m": 2000, **keys}


def lead_rubber(count=4, **keys):
    law = {"initial_stiffness_kn_m": 10_000, "post_yield_stiffness_kn_m": 1000, "yield_force_kn": 100}
    return {"type": "lead-rubber", "count": count} | law | keys


def pendulum(count=4, **keys):
    return {"type": "pendulum", "count": count, "friction_coefficient": 0.06, "radius_m": 2.2} | keys
