"""Recent attempts to get in that failed."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Literal

from tirek_services.store.database import Connection


@dataclass(frozen=True, slots=True)
class Attempt:
    kind: Literal["password", "token"]
    address: str
    subject: bytes


@dataclass(frozen=True, slots=True)
class Counts:
    from_address: int
    on_subject: int
    both: int


def count(connection: Connection, attempt: Attempt, memory: timedelta) -> Counts:
    """Other attempts from the address wait for this transaction, so that a burst cannot outrun the count."""
    connection.execute("SELECT pg_advisory_xact_lock(hashtext(%s))", (f"tirek attempt {attempt.address}",))
    [row] = connection.execute(
        "SELECT count(*) FILTER (WHERE address = %(address)s), count(*) FILTER (WHERE subject = %(subject)s),"
        " count(*) FILTER (WHERE address = %(address)s AND subject = %(subject)s) FROM failed_attempts"
        " WHERE kind = %(kind)s AND (address = %(address)s OR subject = %(subject)s)"
        " AND at > now() - %(memory)s",
        {"kind": attempt.kind, "address": attempt.address, "subject": attempt.subject, "memory": memory},
    )
    return Counts(*row)


def add(connection: Connection, attempt: Attempt, memory: timedelta) -> None:
    connection.execute(
        "DELETE FROM failed_attempts WHERE id IN"
        " (SELECT id FROM failed_attempts WHERE at < now() - %s FOR UPDATE SKIP LOCKED)",
        (memory,),
    )
    connection.execute(
        "INSERT INTO failed_attempts (kind, address, subject) VALUES (%s, %s, %s)",
        (attempt.kind, attempt.address, attempt.subject),
    )


def forgive(connection: Connection, subject: bytes, address: str | None = None) -> None:
    """From one address or, with None, from all."""
    query = "DELETE FROM failed_attempts WHERE subject = %s AND address = coalesce(%s, address)"
    connection.execute(query, (subject, address))
