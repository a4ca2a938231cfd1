"""Which times each channel has data for."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from tirek_services.store.database import Connection

_STREAMS = """
SELECT id, building, channel, last_sample, last_heard, longest_record FROM streams
WHERE (%(buildings)s::text[] IS NULL OR building = ANY(%(buildings)s))
ORDER BY channel COLLATE "C", building
"""

# The period's end joins in as an empty record, so that a silence at the end is a gap like any other.
_GAPS = """
WITH spans AS (
    SELECT start_time, end_time FROM waveforms
    WHERE stream = %(stream)s AND start_time >= %(earliest)s AND start_time < %(end)s
    UNION ALL SELECT %(end)s, %(end)s
), steps AS (
    SELECT start_time, greatest(%(start)s, max(end_time) OVER earlier) AS reached FROM spans
    WINDOW earlier AS (ORDER BY start_time ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
)
SELECT reached, start_time, count(*) OVER (), sum(start_time - reached) OVER () FROM steps
WHERE start_time - reached > %(tolerance)s ORDER BY start_time DESC LIMIT %(limit)s
"""


@dataclass(frozen=True, slots=True)
class Stream:
    id: int
    building_id: str
    channel: str
    last_sample: datetime | None
    last_heard: datetime | None
    longest_record: timedelta


@dataclass(frozen=True, slots=True)
class Gaps:
    newest: list[tuple[datetime, datetime]]
    count: int
    missing: timedelta


def streams(connection: Connection, building_ids: Collection[str] | None) -> list[Stream]:
    """By channel, with those that a revision has dropped. None stands for every building."""
    selection = {"buildings": None if building_ids is None else list(building_ids)}
    return [Stream(*row) for row in connection.execute(_STREAMS, selection)]


def first_sample(connection: Connection, stream: Stream) -> datetime | None:
    query = "SELECT start_time FROM waveforms WHERE stream = %s ORDER BY start_time LIMIT 1"
    row = connection.execute(query, (stream.id,)).fetchone()
    return row[0] if row else None


def newest_record(connection: Connection, stream: Stream) -> bytes | None:
    query = (
        "SELECT record FROM waveforms WHERE stream = %s AND start_time >= %s ORDER BY start_time DESC LIMIT 1"
    )
    if stream.last_sample is None:
        return None
    # The first try opens one or two chunks, and fails only where retention has taken the record.
    for earliest in (stream.last_sample - stream.longest_record, datetime.min.replace(tzinfo=UTC)):
        if row := connection.execute(query, (stream.id, earliest), binary=True, prepare=False).fetchone():
            return bytes(row[0])
    return None


def gaps(
    connection: Connection, stream: Stream, start: datetime, end: datetime, tolerance: timedelta, limit: int
) -> Gaps:
    span = {"earliest": start - stream.longest_record, "start": start, "end": end}
    parameters = span | {"stream": stream.id, "tolerance": tolerance, "limit": limit}
    rows = connection.execute(_GAPS, parameters, prepare=False).fetchall()
    count, missing = rows[0][2:] if rows else (0, timedelta())
    return Gaps([(row[0], row[1]) for row in reversed(rows)], count, missing)
