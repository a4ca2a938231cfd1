"""Whether an ingest process, on any machine, is taking data."""

from tirek_services.store.database import Connection


def beat(connection: Connection, process: str, taking_data: bool) -> None:
    connection.execute(
        "INSERT INTO heartbeats VALUES (%s, %s, now())"
        " ON CONFLICT (process) DO UPDATE SET taking_data = excluded.taking_data, beat_at = now()",
        (process, taking_data),
    )


def is_behind(connection: Connection, lead_s: float) -> bool:
    """Whether some process that is taking data has yet to beat `lead_s` after this transaction began."""
    query = (
        "SELECT 1 FROM heartbeats WHERE taking_data"
        " AND beat_at BETWEEN now() - interval '10 seconds' AND now() + make_interval(secs => %s)"
    )
    return bool(connection.execute(query, (lead_s,)).fetchall())


def is_taking_data(connection: Connection) -> bool:
    query = "SELECT 1 FROM heartbeats WHERE taking_data AND beat_at > now() - interval '10 seconds'"
    return bool(connection.execute(query).fetchall())
