"""The engineering of Tirek: pure functions from frozen values to frozen values.

The names in `__all__` are public, and so is `earthquake.assess_event`. The rest below this package is not.
"""

from tirek_ident.building.description import Building
from tirek_ident.building.reading import load_building
from tirek_ident.errors import BuildingError, RecordError, TirekError
from tirek_ident.identification import identify
from tirek_ident.record import Record, Trace
from tirek_ident.results.identification import Identification

__all__ = [
    "Building",
    "BuildingError",
    "Identification",
    "Record",
    "RecordError",
    "TirekError",
    "Trace",
    "identify",
    "load_building",
]
