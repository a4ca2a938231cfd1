"""Bringing a database up to this release's schema."""

from importlib.resources import files

from procrastinate.schema import SchemaManager

from tirek_services.store.database import Connection, StoreError, connect
from tirek_services.store.timescale import use_timescale_if_present

_LOCK = 0x7469_7265_6B  # "tirek"


def migrate(url: str) -> None:
    """Safe to call from many processes at once. Either every step is applied or none is."""
    with connect(url) as connection:
        connection.execute("SELECT pg_advisory_xact_lock(%s)", (_LOCK,))
        steps = _migrations()
        version = _version(connection)
        if version > len(steps):
            raise StoreError(
                f"The database has schema version {version}, and this Tirek knows only up to {len(steps)}. "
                "Upgrade Tirek; the database was left as it is."
            )
        if version == 0:
            connection.execute(SchemaManager.get_schema().encode())
        for number, step in enumerate(steps[version:], start=version + 1):
            connection.execute(step)
            connection.execute("INSERT INTO schema_versions (version) VALUES (%s)", (number,))
        use_timescale_if_present(connection)


def _migrations() -> list[bytes]:
    folder = files("tirek_services.store") / "migrations"
    return [file.read_bytes() for file in sorted(folder.iterdir(), key=lambda file: file.name)]


def _version(connection: Connection) -> int:
    connection.execute(
        "CREATE TABLE IF NOT EXISTS schema_versions"
        " (version integer PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now())"
    )
    [(version,)] = connection.execute("SELECT coalesce(max(version), 0) FROM schema_versions")
    return int(version)
