"""What counts as an event."""

from pydantic import PositiveFloat

from tirek_ident.building.section import Section


class Trigger(Section):
    level_m_s2: PositiveFloat = 0.005
