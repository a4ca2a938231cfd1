"""Figures of a building against time."""

from typing import Literal

from pydantic import AwareDatetime

from tirek_ident.value import Value

TrendQuantity = Literal[
    "frequency_hz",
    "damping_ratio",
    "wave_speed_m_s",
    "isolation_stiffness_change",
    "superstructure_stiffness_change",
]


class Trend(Value):
    """One series, oldest first. `times`, `values` and `stds` have one length."""

    quantity: TrendQuantity
    label: str
    """Which mode ("x1", "torsion2") or which axis ("x"); empty where the quantity has one series."""
    times: tuple[AwareDatetime, ...]
    values: tuple[float, ...]
    stds: tuple[float | None, ...]


class Trends(Value):
    series: tuple[Trend, ...]
