"""A building's description with its present state, in one query."""

from collections.abc import Collection
from typing import Any

from tirek_ident.results.overview import Overview
from tirek_services.store.database import Connection
from tirek_services.store.events import SUMMARY
from tirek_services.store.windows import HAS_ENDED_WITH_DATA

_SELECT = f"""
SELECT description, buildings.revision, conditions.document, windows_analysed,
    (SELECT count(*) FROM windows WHERE building = buildings.id AND waiting AND {HAS_ENDED_WITH_DATA}),
    (SELECT count(*) FROM windows WHERE building = buildings.id AND failure IS NOT NULL),
    (SELECT max(last_sample) FROM streams WHERE building = buildings.id),
    (SELECT {SUMMARY} FROM events WHERE building = buildings.id AND NOT withdrawn
        ORDER BY record_end DESC LIMIT 1),
    array(SELECT subject FROM alerts WHERE coalesce(building, '') = buildings.id
        AND kind = 'silent_station' AND NOT resolved ORDER BY subject),
    array(SELECT subject FROM alerts WHERE coalesce(building, '') = buildings.id
        AND kind = 'faulty_channel' AND NOT resolved ORDER BY subject),
    (SELECT count(*) FROM alerts WHERE coalesce(building, '') = buildings.id
        AND NOT resolved AND NOT acknowledged)
FROM buildings
JOIN building_revisions AS current ON current.building = id AND current.revision = buildings.revision
JOIN conditions ON conditions.building = id
"""


def find(connection: Connection, building_id: str) -> Overview:
    [row] = connection.execute(_SELECT + "WHERE id = %s", (building_id,))
    return _overview(row)


def starting_at(
    connection: Connection, first_id: str, limit: int, building_ids: Collection[str] | None = None
) -> list[Overview]:
    rows = connection.execute(
        _SELECT + "WHERE id >= %s AND coalesce(id = ANY(%s::text[]), true) ORDER BY id LIMIT %s",
        (first_id, None if building_ids is None else list(building_ids), limit),
    )
    return [_overview(row) for row in rows]


def _overview(row: tuple[Any, ...]) -> Overview:
    (
        description,
        revision,
        condition,
        analysed,
        waiting,
        failed,
        last_sample,
        last_event,
        silent,
        faulty,
        open_alerts,
    ) = row
    progress = {"windows_analysed": analysed, "windows_waiting": waiting, "windows_failed": failed}
    state = {"revision": revision, "condition": condition, "progress": progress, "last_sample": last_sample}
    alerts = {"silent_stations": silent, "faulty_channels": faulty, "open_alerts": open_alerts}
    return Overview.model_validate(description | state | alerts | {"last_event": last_event})
