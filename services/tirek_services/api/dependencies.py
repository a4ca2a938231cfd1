"""What routes ask for: a transaction, the building in the path, the request's body."""

import re
from collections.abc import Iterator
from typing import Annotated

from fastapi import Depends, HTTPException, Path, Request

from tirek_ident.building.description import BUILDING_ID_PATTERN, Building
from tirek_services.store import buildings
from tirek_services.store.database import Connection

_MOST_BODY_BYTES = 2 * 2**20


def _transaction(request: Request) -> Iterator[Connection]:
    with request.app.state.pool.connection() as connection:
        yield connection


# With this scope the commit comes before the reply.
Transaction = Annotated[Connection, Depends(_transaction, scope="function")]
BuildingId = Annotated[str, Path(alias="id", examples=["clinic-3"])]


def _building(building_id: BuildingId, connection: Transaction) -> Building:
    if re.fullmatch(BUILDING_ID_PATTERN, building_id) and (found := buildings.find(connection, building_id)):
        return found.building
    raise HTTPException(404, f"No building {building_id!r} is registered.")


async def _body(request: Request) -> bytes:
    content = bytearray()
    async for chunk in request.stream():
        content += chunk
        if len(content) > _MOST_BODY_BYTES:
            raise HTTPException(413, f"The body may hold at most {_MOST_BODY_BYTES >> 20} MB.")
    return bytes(content)


TheBuilding = Annotated[Building, Depends(_building)]
Body = Annotated[bytes, Depends(_body)]
