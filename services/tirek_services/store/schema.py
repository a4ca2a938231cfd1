"""Bringing a database up to this release's schema."""

import re
from functools import cache
from importlib.resources import files

from procrastinate.schema import SchemaManager

from tirek_services.store.database import Connection, StoreError, connect
from tirek_services.store.timescale import use_timescale_if_present

_LOCK = 0x7469_7265_6B  # "tirek"


def migrate(url: str) -> None:
    """Safe to call from many processes at once. Either every step is applied or none is."""
    with connect(url) as connection:
        advance(connection, newest_version())
        use_timescale_if_present(connection)


def advance(connection: Connection, target: int) -> None:
    """Other migrations wait for this transaction."""
    lock(connection)
    present = version(connection)
    if present == 0:
        connection.execute(
            "CREATE TABLE schema_versions"
            " (version integer PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now())"
        )
        connection.execute(SchemaManager.get_schema().encode())
    for number, step in enumerate(_migrations()[present:target], start=present + 1):
        connection.execute(step.encode())
        connection.execute("INSERT INTO schema_versions (version) VALUES (%s)", (number,))


def lock(connection: Connection) -> None:
    connection.execute("SELECT pg_advisory_xact_lock(%s)", (_LOCK,))


def version(connection: Connection) -> int:
    """0 where Tirek has never run. A newer one than this release knows is refused."""
    query = "SELECT FROM pg_tables WHERE tablename = 'schema_versions' AND schemaname = current_schema"
    if connection.execute(query).rowcount == 0:
        return 0
    [(present,)] = connection.execute("SELECT coalesce(max(version), 0) FROM schema_versions")
    if present > newest_version():
        raise StoreError(
            f"The database has schema version {present}, and this Tirek knows only up to {newest_version()}. "
            "Upgrade Tirek; the database was left as it is."
        )
    return int(present)


def newest_version() -> int:
    return len(_migrations())


def lasting_tables(connection: Connection) -> list[str]:
    """In the order of their creation, so each follows those that it refers to.

    Not the queue of jobs, nor the unlogged tables, nor what others keep in the same database.
    """
    created = re.findall(r"^CREATE TABLE (\w+)", "\n".join(_migrations()), re.MULTILINE)
    present = connection.execute("SELECT tablename FROM pg_tables WHERE schemaname = current_schema")
    names = {name for (name,) in present}
    return [name for name in dict.fromkeys(created) if name in names]


@cache
def _migrations() -> list[str]:
    folder = files("tirek_services.store") / "migrations"
    return [file.read_text("utf-8") for file in sorted(folder.iterdir(), key=lambda file: file.name)]
