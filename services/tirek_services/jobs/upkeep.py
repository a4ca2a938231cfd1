"""Retention, compression and trimming. Every worker tries; one at a time gets to do it."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from threading import Event

import psycopg

from tirek_services.store import pruning, timescale, upkeep
from tirek_services.store.database import Connection, Pool

_log = logging.getLogger(__name__)


class _BusyError(Exception):
    """Another worker or a backup has the turn."""


def keep_up(pool: Pool, stop: Event) -> None:
    """Each step is a transaction of its own. What fails, or is in use, waits for the next call."""
    chores: tuple[Callable[[Pool, Event], None], ...] = (_trim, _prune, _compress)
    for chore in chores:
        try:
            with suppress(_BusyError, psycopg.errors.LockNotAvailable):
                chore(pool, stop)
        except psycopg.Error as error:
            _log.warning("The database's upkeep failed, and is tried again: %s", error)


@contextmanager
def _turn(pool: Pool) -> Iterator[Connection]:
    with pool.connection() as connection:
        if not upkeep.begin(connection):
            raise _BusyError
        yield connection


def _trim(pool: Pool, _: Event) -> None:
    with _turn(pool) as connection:
        upkeep.trim(connection)


def _prune(pool: Pool, stop: Event) -> None:
    while not stop.is_set():
        with _turn(pool) as connection:
            day, windows = pruning.prune_next(connection) or (None, 0)
        if not windows:
            return
        _log.info("Retention deleted the waveforms of %d windows of %s.", windows, f"{day:%Y-%m-%d}")


def _compress(pool: Pool, stop: Event) -> None:
    with _turn(pool) as connection:
        chunks = timescale.compressible_chunks(connection)
    for chunk in chunks:
        if stop.is_set():
            return
        with _turn(pool) as connection:
            timescale.compress(connection, chunk)
