"""The result of each window."""

from datetime import datetime

from tirek_ident.results.identification import Identification, Plots
from tirek_services.store.database import Connection


def save(connection: Connection, window_start: datetime, identification: Identification) -> bool:
    """Replaces an earlier result of the same window. True if there was none."""
    key = (identification.building, window_start)
    replaced = connection.execute(
        "DELETE FROM identifications WHERE building = %s AND window_start = %s", key
    )
    plots = identification.plots
    connection.execute(
        "INSERT INTO identifications (building, window_start, document, plots) VALUES (%s, %s, %s, %s)",
        (*key, identification.model_dump_json(exclude={"plots"}), plots.model_dump_json() if plots else None),
    )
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
        "SELECT window_start, document::text FROM identifications WHERE building = %s"
        " AND window_start >= coalesce(%s::timestamptz, '-infinity')"
        " AND window_start < coalesce(%s::timestamptz, 'infinity') ORDER BY window_start LIMIT %s",
        (building_id, start, end, limit),
    )
    return [(window_start, Identification.model_validate_json(document)) for window_start, document in rows]


def latest(connection: Connection, building_id: str) -> Identification | None:
    """With its plots."""
    row = connection.execute(
        "SELECT document::text, plots::text FROM identifications WHERE building = %s"
        " ORDER BY window_start DESC LIMIT 1",
        (building_id,),
    ).fetchone()
    if row is None:
        return None
    plots = Plots.model_validate_json(row[1]) if row[1] else None
    return Identification.model_validate_json(row[0]).model_copy(update={"plots": plots})
