"""Giving a building's description back as a file."""

from typing import Annotated

import tomli_w
from fastapi import Header, Response

from tirek_ident.building.description import Building

_TOML = "application/toml"
AS_TOML = {_TOML: {"schema": {"type": "string"}}}
UnlistedHeader = Annotated[str, Header(include_in_schema=False)]


def wants_toml(accept: str) -> bool:
    return _TOML in accept.lower()


def as_toml(building: Building, source: str | None) -> Response:
    text = source or tomli_w.dumps(building.model_dump(mode="json", exclude_unset=True, exclude_none=True))
    return Response(text, media_type=f"{_TOML}; charset=utf-8")
