"""Registering and listing buildings."""

from typing import Annotated

from fastapi import APIRouter, Header, HTTPException, Query, Response

from tirek_ident.building.description import BUILDING_ID_PATTERN
from tirek_ident.building.reading import parse_building
from tirek_ident.results.overview import Overview
from tirek_services.api.dependencies import Body, BuildingId, TheBuilding, Transaction
from tirek_services.api.paging import Limit, Page, page_of
from tirek_services.registration import register
from tirek_services.store import overviews

router = APIRouter(prefix="/buildings", tags=["Buildings"])

_BUILDING_FILE = {
    "requestBody": {
        "required": True,
        "content": {
            "application/toml": {"schema": {"type": "string"}},
            "application/json": {"schema": {"type": "object"}},
        },
    }
}


@router.get("")
def list_buildings(
    connection: Transaction,
    limit: Limit = 100,
    cursor: Annotated[str | None, Query(pattern=BUILDING_ID_PATTERN)] = None,
) -> Page[Overview]:
    """In the order of their ids."""
    found = overviews.starting_at(connection, cursor or "", limit + 1)
    return page_of([(overview.id, overview) for overview in found], limit)


@router.get("/{id}")
def get_building(building: TheBuilding, connection: Transaction) -> Overview:
    return overviews.find(connection, building.id)


@router.put("/{id}", openapi_extra=_BUILDING_FILE, responses={201: {"model": Overview}})
def put_building(
    building_id: BuildingId,
    body: Body,
    connection: Transaction,
    response: Response,
    content_type: Annotated[str, Header(include_in_schema=False)] = "",
) -> Overview:
    """Registers or revises a building. Its topics are taken from then on."""
    is_json = "json" in content_type.lower() or body.lstrip().startswith(b"{")
    building = parse_building(body, "JSON" if is_json else "TOML")
    if building.id != building_id:
        raise HTTPException(422, f"The file's id is {building.id!r} but the address has {building_id!r}.")
    if register(connection, building):
        response.status_code = 201
    return overviews.find(connection, building.id)
