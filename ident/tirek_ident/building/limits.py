"""What an earthquake's effects are held against."""

from pydantic import PositiveFloat

from tirek_ident.building.section import Name, Section


class Limits(Section):
    drift_ratio: PositiveFloat | None = None


class Equipment(Section):
    name: Name
    level: Name
