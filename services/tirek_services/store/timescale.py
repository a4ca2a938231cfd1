"""What is added where the server has TimescaleDB. No query elsewhere depends on it."""

import logging

import psycopg

from tirek_services.store.database import Connection

_HYPERTABLES = (("waveforms", "start_time", "1 day"), ("identifications", "window_start", "90 days"))
_log = logging.getLogger(__name__)


def use_timescale_if_present(connection: Connection) -> None:
    """Also converts a database that began on plain PostgreSQL."""
    if not _enable_extension(connection):
        return
    for table, time_column, chunk in _HYPERTABLES:
        connection.execute(
            "SELECT create_hypertable(%s::regclass, %s::name, chunk_time_interval => %s::interval,"
            " create_default_indexes => false, if_not_exists => true, migrate_data => true)",
            (table, time_column, chunk),
        )


def _enable_extension(connection: Connection) -> bool:
    if connection.execute("SELECT 1 FROM pg_extension WHERE extname = 'timescaledb'").fetchall():
        return True
    # Creating the extension where it is not preloaded ends the connection. Its loader defines this setting.
    [(preloaded,)] = connection.execute("SELECT current_setting('timescaledb.disable_load', true) = 'off'")
    if not preloaded:
        return False
    try:
        with connection.transaction():
            connection.execute("CREATE EXTENSION timescaledb")
    except psycopg.errors.InsufficientPrivilege:
        _log.warning("Using plain tables: ask the administrator to run CREATE EXTENSION timescaledb.")
        return False
    return True
