"""The figures of each window in columns, a week a row, so that years of them load in one short query."""

from collections.abc import Iterable
from datetime import datetime

import numpy as np

from tirek_ident.condition.series import DAY_S, Readings, joined
from tirek_services.store.database import Connection

_WEEK_S = 7 * DAY_S


def week_of(time: datetime) -> int:
    return int(time.timestamp() // _WEEK_S)


def between(
    connection: Connection, building_id: str, start: datetime | None = None, end: datetime | None = None
) -> Readings:
    first, last = (week_of(time) if time else None for time in (start, end))
    return _weeks(connection, building_id, first, last).between(start, end)


def replace(
    connection: Connection, building_id: str, week: int, starts: Iterable[datetime], fresh: Readings
) -> None:
    """Drops what the week holds of the windows at `starts`, and adds `fresh`."""
    stored = _weeks(connection, building_id, week, week)
    kept = stored.taken(~np.isin(stored.starts_s, [start.timestamp() for start in starts]))
    merged = joined([kept, fresh])
    merged = merged.taken(np.argsort(merged.starts_s))
    names = sorted(name for name, column in merged.columns.items() if not np.isnan(column).all())
    connection.execute(
        "INSERT INTO readings VALUES (%s, %s, %s, %s, %s) ON CONFLICT (building, week) DO UPDATE"
        " SET names = excluded.names, times = excluded.times, figures = excluded.figures",
        (
            building_id,
            week,
            ",".join(names),
            np.array([merged.starts_s, merged.ends_s], dtype="<f8").tobytes(),
            np.array([merged.columns[name] for name in names], dtype="<f4").tobytes(),
        ),
    )


def clear(connection: Connection, building_id: str) -> None:
    connection.execute("DELETE FROM readings WHERE building = %s", (building_id,))


def _weeks(connection: Connection, building_id: str, first: int | None, last: int | None) -> Readings:
    rows = connection.execute(
        "SELECT names, times, figures FROM readings WHERE building = %s AND names <> ''"
        " AND week BETWEEN coalesce(%s::integer, week) AND coalesce(%s::integer, week) ORDER BY week",
        (building_id, first, last),
        binary=True,
    )
    return joined([_decoded(*row) for row in rows])


def _decoded(listed_names: str, times: bytes, figures: bytes) -> Readings:
    names, (starts_s, ends_s) = listed_names.split(","), np.frombuffer(times, "<f8").reshape(2, -1)
    columns = np.frombuffer(figures, "<f4").reshape(len(names), -1)
    return Readings(starts_s, ends_s, dict(zip(names, columns, strict=True)))
