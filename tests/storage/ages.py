"""A building with a past, and the passing of days."""

from datetime import timedelta
from threading import Event

from tests.services.bench import CHANNELS, START, query
from tirek_services.jobs.upkeep import keep_up
from tirek_services.store import retention, waveforms

DAY = timedelta(days=1)


def keep_for(pool, days):
    with pool.connection() as connection:
        retention.choose(connection, days)


def upkeep_after(pool, days):
    query(pool, "UPDATE windows SET last_arrival = last_arrival - %s", days * DAY)
    keep_up(pool, Event())


def as_if_analysed(pool):
    query(pool, "UPDATE windows SET waiting = false")
    query(pool, "DELETE FROM stirs")


def add_event(pool, first_s, last_s):
    start, end = (START + timedelta(seconds=each) for each in (first_s, last_s))
    query(
        pool,
        "INSERT INTO events (building, start_time, end_time, record_start, record_end, kind, amplitude_m_s2,"
        " imported) VALUES ('shed', %s, %s, %s, %s, 'earthquake', 1, false)",
        *(start, end) * 2,
    )


def stored(pool, first_s=0, last_s=86_400, start=START):
    span = (start + timedelta(seconds=each) for each in (first_s, last_s))
    with pool.connection() as connection:
        return waveforms.records(connection, "shed", CHANNELS, *span)
