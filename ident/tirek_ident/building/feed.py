"""Devices that publish in their maker's own format."""

from typing import Literal

from tirek_ident.building.section import Section


class Feed(Section):
    format: Literal["openeew"]
    topic: str
