"""Where the building stands."""

from typing import Annotated

from pydantic import Field

from tirek_ident.building.section import Section


class Site(Section):
    latitude_deg: Annotated[float, Field(ge=-90, le=90)] | None = None
    longitude_deg: Annotated[float, Field(ge=-180, le=180)] | None = None
    x_azimuth_deg: Annotated[float, Field(ge=0, le=360)] = 90.0
    """Of the building's +x axis, clockwise from north. +y lies 90° anticlockwise of it, seen from above."""
