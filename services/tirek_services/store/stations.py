"""When each station was last heard."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from tirek_services.store.database import Connection

_SELECT = """
SELECT streams.building, split_part(channel, '.', 2), max(last_heard), now() - max(last_heard)
FROM streams JOIN unnest(%s::text[], %s::text[]) AS awaited (building, channel) USING (channel)
WHERE streams.building = awaited.building COLLATE "C" AND last_heard IS NOT NULL
GROUP BY 1, 2
"""


@dataclass(frozen=True, slots=True)
class Heard:
    building_id: str
    station: str
    at: datetime
    ago: timedelta


def last_heard(connection: Connection, awaited: list[tuple[str, str]]) -> list[Heard]:
    """For pairs of building id and channel id. A station that has never sent anything is left out."""
    columns = [[building_id for building_id, _ in awaited], [channel for _, channel in awaited]]
    return [Heard(*row) for row in connection.execute(_SELECT, columns)]
