"""Every description that a building has had."""

from dataclasses import dataclass
from datetime import datetime

from tirek_ident.building.description import Building
from tirek_services.store.database import Connection


@dataclass(frozen=True, slots=True)
class Revised:
    revision: int
    created_at: datetime
    source: str | None
    building: Building


def newest(connection: Connection, building_id: str, last: int | None, limit: int) -> list[Revised]:
    rows = connection.execute(
        "SELECT revision, created_at, source, description::text FROM building_revisions"
        " WHERE building = %s AND revision <= coalesce(%s::bigint, revision) ORDER BY revision DESC LIMIT %s",
        (building_id, last, limit),
    )
    return [
        Revised(revision, created_at, source, Building.model_validate_json(description))
        for revision, created_at, source, description in rows
    ]
