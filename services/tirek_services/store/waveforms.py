"""Stored miniSEED records."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from zlib import crc32

from tirek_ident.instants import to_datetime
from tirek_ingest.mseed import Packet
from tirek_services.store.database import Connection

_VERSION_2_SEQUENCE_BYTES = 6

_INSERT = """
WITH arrived AS (
    INSERT INTO waveforms (stream, start_time, checksum, end_time, record)
    SELECT * FROM unnest(%b::int[], %b::timestamptz[], %b::int[], %b::timestamptz[], %b::bytea[])
    ON CONFLICT DO NOTHING
    RETURNING stream, start_time, checksum, end_time
), noted AS (
    UPDATE streams
    SET last_sample = greatest(last_sample, latest), longest_record = greatest(longest_record, longest),
        last_heard = CASE WHEN %b THEN last_heard ELSE now() END
    FROM (
        SELECT stream, max(end_time) AS latest, max(end_time - start_time) AS longest
        FROM arrived GROUP BY stream
    ) AS spans
    WHERE id = stream
)
SELECT stream, start_time, checksum FROM arrived
"""

_SELECT = """
SELECT record FROM waveforms
WHERE stream = ANY(%(streams)s)
    AND start_time >= %(earliest)s AND start_time < %(end)s AND end_time > %(start)s
ORDER BY stream, start_time, checksum
"""


@dataclass(frozen=True, eq=False, slots=True)
class Arrival:
    building_id: str
    stream_id: int
    packet: Packet


def insert(connection: Connection, arrivals: Sequence[Arrival], imported: bool) -> list[Arrival]:
    """Gives those that were not stored before."""
    if not arrivals:
        return []
    by_key = {_key(arrival): arrival for arrival in arrivals}
    keys = sorted(by_key)
    packets = [by_key[key].packet for key in keys]
    columns = (
        *map(list, zip(*keys, strict=True)),
        [to_datetime(packet.segment.end_ns) for packet in packets],
        [packet.content for packet in packets],
        imported,
    )
    return [by_key[key] for key in connection.execute(_INSERT, columns, binary=True).fetchall()]


def _key(arrival: Arrival) -> tuple[int, datetime, int]:
    # A station that sends a record again may give it a new sequence number.
    checksum = crc32(arrival.packet.content[_VERSION_2_SEQUENCE_BYTES:]) - 2**31
    return arrival.stream_id, to_datetime(arrival.packet.segment.start_ns), checksum


def records(
    connection: Connection, building_id: str, channel_ids: Sequence[str], start: datetime, end: datetime
) -> list[bytes]:
    """Every record that reaches into the span, one channel after another, in time order."""
    [(streams, longest)] = connection.execute(
        "SELECT array_agg(id), max(longest_record) FROM streams WHERE building = %s AND channel = ANY(%s)",
        (building_id, list(channel_ids)),
    )
    if streams is None:
        return []
    parameters = {"streams": streams, "earliest": start - longest, "start": start, "end": end}
    # Planned anew each time, so that only the chunks of this span are opened.
    return [record for (record,) in connection.execute(_SELECT, parameters, binary=True, prepare=False)]


def last_records(
    connection: Connection, building_id: str, channel_id: str, before_ns: int, count: int
) -> list[bytes]:
    rows = connection.execute(
        "SELECT record FROM waveforms"
        " WHERE stream = (SELECT id FROM streams WHERE building = %s AND channel = %s) AND start_time < %s"
        " ORDER BY start_time DESC LIMIT %s",
        (building_id, channel_id, to_datetime(before_ns), count),
        binary=True,
    )
    return [record for (record,) in rows]


def last_sample(connection: Connection, building_id: str, channel_ids: Sequence[str]) -> datetime | None:
    query = "SELECT max(last_sample) FROM streams WHERE building = %s AND channel = ANY(%s)"
    latest: datetime | None = connection.execute(query, (building_id, list(channel_ids))).fetchall()[0][0]
    return latest
