"""Each building's present condition, and whether it needs assessing again."""

from tirek_ident.results.condition import Condition
from tirek_ident.results.trends import Trends
from tirek_services.store.database import Connection


def create(connection: Connection, building_id: str, condition: Condition, trends: Trends) -> None:
    connection.execute(
        "INSERT INTO conditions (building, document, trends) VALUES (%s, %s, %s)",
        (building_id, condition.model_dump_json(), trends.model_dump_json()),
    )


def note_change(connection: Connection, building_id: str, new_windows: int = 0) -> None:
    connection.execute(
        "UPDATE conditions SET changes = changes + 1, windows_analysed = windows_analysed + %s"
        " WHERE building = %s",
        (new_windows, building_id),
    )


def claim_due(connection: Connection) -> list[str]:
    """Building ids. The caller queues their jobs in the same transaction."""
    rows = connection.execute(
        "UPDATE conditions SET queued = true WHERE building IN (SELECT building FROM conditions"
        " WHERE changes > assessed_changes AND NOT queued FOR UPDATE SKIP LOCKED) RETURNING building"
    )
    return [building_id for (building_id,) in rows]


def count_changes(connection: Connection, building_id: str) -> int:
    [(changes,)] = connection.execute("SELECT changes FROM conditions WHERE building = %s", (building_id,))
    return int(changes)


def save(
    connection: Connection, building_id: str, changes: int, condition: Condition, trends: Trends
) -> None:
    connection.execute(
        "UPDATE conditions SET document = %s, trends = %s, assessed_changes = %s, queued = false"
        " WHERE building = %s",
        (condition.model_dump_json(), trends.model_dump_json(), changes, building_id),
    )


def find(connection: Connection, building_id: str) -> Condition:
    [(text,)] = connection.execute(
        "SELECT document::text FROM conditions WHERE building = %s", (building_id,)
    )
    return Condition.model_validate_json(text)


def trends(connection: Connection, building_id: str) -> Trends:
    [(text,)] = connection.execute("SELECT trends::text FROM conditions WHERE building = %s", (building_id,))
    return Trends.model_validate_json(text)
