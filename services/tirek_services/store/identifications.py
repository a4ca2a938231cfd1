"""The result of each window."""

from collections.abc import Sequence
from datetime import datetime

from tirek_ident.results.identification import Identification, Plots
from tirek_services.store.database import Connection

_IN_RANGE = (
    "building = %s AND window_start >= coalesce(%s::timestamptz, '-infinity')"
    " AND window_start < coalesce(%s::timestamptz, 'infinity')"
)


def save(connection: Connection, window_start: datetime, identification: Identification) -> bool:
    """Replaces an earlier result of the same window. True if there was none."""
    key = (identification.building, window_start)
    replaced = connection.execute(
        "DELETE FROM identifications WHERE building = %s AND window_start = %s", key
    )
    plots = identification.plots.model_dump_json() if identification.plots else None
    connection.execute(
        "INSERT INTO identifications (building, window_start, document, plots, has_modes)"
        " VALUES (%s, %s, %s, %s, %s)",
        (*key, identification.model_dump_json(exclude={"plots"}), plots, bool(identification.modes)),
    )
    connection.execute("INSERT INTO changed_windows VALUES (%s, %s)", key)
    return replaced.rowcount == 0


def between(
    connection: Connection,
    building_id: str,
    start: datetime | None = None,
    end: datetime | None = None,
    limit: int | None = None,
) -> list[tuple[datetime, Identification]]:
    """With their windows' starts, oldest first, without plots."""
    rows = connection.execute(
        f"SELECT window_start, document::text FROM identifications WHERE {_IN_RANGE}"
        " ORDER BY window_start LIMIT %s",
        (building_id, start, end, limit),
    )
    return [(window_start, Identification.model_validate_json(document)) for window_start, document in rows]


def latest(connection: Connection, building_id: str, until: datetime | None = None) -> Identification | None:
    """Of the windows that begin no later than `until`. With its plots."""
    row = connection.execute(
        "SELECT document::text, plots::text FROM identifications WHERE building = %s"
        " AND window_start <= coalesce(%s::timestamptz, 'infinity') ORDER BY window_start DESC LIMIT 1",
        (building_id, until),
    ).fetchone()
    if row is None:
        return None
    plots = Plots.model_validate_json(row[1]) if row[1] else None
    return Identification.model_validate_json(row[0]).model_copy(update={"plots": plots})


def starts(
    connection: Connection,
    building_id: str,
    start: datetime | None = None,
    end: datetime | None = None,
    limit: int | None = None,
    *,
    only_with_modes: bool = False,
) -> list[datetime]:
    """Of the windows that have a result, oldest first."""
    rows = connection.execute(
        f"SELECT window_start FROM identifications WHERE {_IN_RANGE} AND (has_modes OR NOT %s)"
        " ORDER BY window_start LIMIT %s",
        (building_id, start, end, only_with_modes, limit),
    )
    return [window_start for (window_start,) in rows]


def newest_start(connection: Connection, building_id: str) -> datetime | None:
    query = "SELECT window_start FROM identifications WHERE building = %s ORDER BY window_start DESC LIMIT 1"
    row = connection.execute(query, (building_id,)).fetchone()
    return row[0] if row else None


def at(
    connection: Connection, building_id: str, window_starts: Sequence[datetime]
) -> dict[datetime, Identification]:
    """Oldest first, without plots."""
    if not window_starts:
        return {}
    rows = connection.execute(
        "SELECT window_start, document::text FROM identifications WHERE building = %s"
        " AND window_start BETWEEN %s AND %s AND window_start = ANY(%s) ORDER BY window_start",
        (building_id, min(window_starts), max(window_starts), list(window_starts)),
    )
    return {window_start: Identification.model_validate_json(document) for window_start, document in rows}


def take_changed(connection: Connection, building_id: str) -> list[datetime]:
    """The starts of the windows whose results were saved since the last call, oldest first."""
    rows = connection.execute(
        "DELETE FROM changed_windows WHERE building = %s RETURNING window_start", (building_id,)
    )
    return sorted({window_start for (window_start,) in rows})
