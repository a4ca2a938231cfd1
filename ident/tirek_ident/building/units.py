"""The units of samples, and the ways people spell them."""

import re
import unicodedata
from typing import Literal

Quantity = Literal["acceleration", "velocity", "displacement", "temperature"]
Unit = Literal[
    "m/s2", "cm/s2", "mm/s2", "um/s2", "nm/s2", "gal", "g", "mg", "in/s2", "ft/s2",
    "m/s", "cm/s", "mm/s", "um/s", "nm/s", "m", "cm", "mm", "degC",
]  # fmt: skip

STANDARD_GRAVITY_M_S2 = 9.80665
UNITS: dict[Unit, tuple[Quantity, float]] = {
    "m/s2": ("acceleration", 1.0),
    "cm/s2": ("acceleration", 0.01),
    "mm/s2": ("acceleration", 0.001),
    "um/s2": ("acceleration", 1e-6),
    "nm/s2": ("acceleration", 1e-9),
    "gal": ("acceleration", 0.01),
    "g": ("acceleration", STANDARD_GRAVITY_M_S2),
    "mg": ("acceleration", STANDARD_GRAVITY_M_S2 / 1000),
    "in/s2": ("acceleration", 0.0254),
    "ft/s2": ("acceleration", 0.3048),
    "m/s": ("velocity", 1.0),
    "cm/s": ("velocity", 0.01),
    "mm/s": ("velocity", 0.001),
    "um/s": ("velocity", 1e-6),
    "nm/s": ("velocity", 1e-9),
    "m": ("displacement", 1.0),
    "cm": ("displacement", 0.01),
    "mm": ("displacement", 0.001),
    "degC": ("temperature", 1.0),
}
"""What each unit measures, and its size in SI."""

_BY_SPELLING: dict[str, Unit] = {unit.lower(): unit for unit in UNITS}
_RESPELLINGS = (
    (r"[\s^*·⋅()]", ""),
    ("−", "-"),
    ("сек|sec", "s"),
    ("^гал$|^gals$", "gal"),
    ("^(°|deg|degrees?|град)?[cс]$|^celsius$", "degc"),
    ("^мк|^μ", "u"),
    ("^см", "cm"),
    ("м", "m"),
    ("с", "s"),
    (r"/s/s$|/ss$|\.?s-2$|_s2$", "/s2"),
    (r"\.?s-1$|_s$", "/s"),
)


def parse_unit(spelling: str) -> Unit | None:
    """Knows m/s², M/S**2, cm/sec/sec, м/с2, °C and the like."""
    spelling = unicodedata.normalize("NFKC", spelling).lower()
    if spelling.strip() == "с":  # Russian for seconds
        return None
    for old, new in _RESPELLINGS:
        spelling = re.sub(old, new, spelling)
    return _BY_SPELLING.get(spelling)
