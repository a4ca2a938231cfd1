"""The history of each building's baselines."""

from datetime import datetime

from tirek_ident.results.baseline import Baseline, BaselineChoice
from tirek_services.store.database import Connection

_FIELDS = ("id", "chosen_at", "start", "end", "note", "learned")


def choose(
    connection: Connection, building_id: str, start: datetime | None, end: datetime | None, note: str
) -> None:
    connection.execute(
        "INSERT INTO baselines (building, start_time, end_time, note) VALUES (%s, %s, %s, %s)",
        (building_id, start, end, note),
    )


def newest(
    connection: Connection, building_id: str, last_id: int | None = None, limit: int | None = None
) -> list[BaselineChoice]:
    rows = connection.execute(
        "SELECT id, chosen_at, start_time, end_time, note, learned FROM baselines"
        " WHERE building = %s AND id <= coalesce(%s::integer, id) ORDER BY id DESC LIMIT %s",
        (building_id, last_id, limit),
    )
    return [BaselineChoice.model_validate(dict(zip(_FIELDS, row, strict=True))) for row in rows]


def in_force(connection: Connection, building_id: str) -> BaselineChoice:
    return newest(connection, building_id, limit=1)[0]


def save_learned(connection: Connection, choice_id: int, learned: Baseline | None) -> None:
    document = learned.model_dump_json() if learned else None
    connection.execute("UPDATE baselines SET learned = %s WHERE id = %s", (document, choice_id))
