"""Messages that the broker has yet to acknowledge, and how far each source has been read."""

import sqlite3
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from tirek_ident.errors import TirekError
from tirek_ingest.mqtt.session import Message

# The exclusive lock keeps a second bridge out, and ends with the process however that ends.
_SET_UP = """
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA auto_vacuum = FULL;
PRAGMA journal_mode = WAL;
PRAGMA synchronous = FULL;
BEGIN EXCLUSIVE;
CREATE TABLE IF NOT EXISTS messages (id INTEGER PRIMARY KEY, topic TEXT NOT NULL, payload BLOB NOT NULL);
CREATE TABLE IF NOT EXISTS places (source BLOB PRIMARY KEY, place TEXT NOT NULL);
COMMIT;
"""


class Spool:
    """Safe for several threads. A source's place moves in one transaction with the messages it gave."""

    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self.has_news = threading.Event()
        self._lock = threading.Lock()
        try:
            directory.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(directory / "spool.sqlite", timeout=1, check_same_thread=False)
            self._database.executescript(_SET_UP)
        except (OSError, sqlite3.Error) as error:
            cause = "another bridge is using it" if "locked" in str(error) else error
            raise TirekError(f"Cannot keep a spool in {directory}: {cause}. Give another --spool.") from error

    def put(self, messages: Iterable[Message], source: str, place: str) -> None:
        rows = [(message.topic, message.payload) for message in messages]
        with self._transaction() as database:
            database.executemany("INSERT INTO messages (topic, payload) VALUES (?, ?)", rows)
            database.execute("REPLACE INTO places VALUES (?, ?)", (_key(source), place))
        self.has_news.set()

    def place(self, source: str) -> str | None:
        with self._transaction() as database:
            row = database.execute("SELECT place FROM places WHERE source = ?", (_key(source),)).fetchone()
        return row[0] if row else None

    def oldest(self, count: int) -> dict[int, Message]:
        with self._transaction() as database:
            rows = database.execute("SELECT id, topic, payload FROM messages ORDER BY id LIMIT ?", (count,))
            return {number: Message(topic, payload) for number, topic, payload in rows}

    def remove_through(self, number: int) -> None:
        with self._transaction() as database:
            database.execute("DELETE FROM messages WHERE id <= ?", (number,))

    def count(self) -> int:
        with self._transaction() as database:
            return int(database.execute("SELECT count(*) FROM messages").fetchone()[0])

    def close(self) -> None:
        with self._lock:
            self._database.close()

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._lock, self._database:
                yield self._database
        except sqlite3.Error as error:
            raise TirekError(f"The spool in {self.directory} cannot be used: {error}.") from error


def _key(source: str) -> bytes:
    """A file's name need not be valid text."""
    return source.encode(errors="surrogateescape")
