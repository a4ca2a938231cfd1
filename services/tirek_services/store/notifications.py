"""Hearing what other processes have committed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from psycopg import sql

from tirek_services.store.database import Connection, connect

UPDATES = "tirek_updates"
"""Carries [kind, building, number] for each new alert step, event, identification and condition."""


@contextmanager
def listening(url: str, channel: str) -> Iterator[tuple[Connection, Callable[[float], list[str]]]]:
    """Gives a connection, and a function that waits up to so many seconds for the next payloads."""
    with connect(url) as connection:
        connection.autocommit = True
        connection.execute(sql.SQL("LISTEN {}").format(sql.Identifier(channel)))

        def wait(timeout_s: float) -> list[str]:
            return [each.payload for each in connection.notifies(timeout=timeout_s, stop_after=1)]

        yield connection, wait
