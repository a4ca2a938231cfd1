"""Turning what is due into jobs. Every worker does this; row locks keep them from doing it twice."""

from tirek_services.jobs.queue import Task, defer
from tirek_services.store import conditions, windows
from tirek_services.store.database import Pool


def queue_due_jobs(pool: Pool) -> None:
    with pool.connection() as connection:
        for start, building_id in windows.claim_due(connection):
            defer(connection, Task.analyse_window, building_id=building_id, start=start.isoformat())
    with pool.connection() as connection:
        for building_id in conditions.claim_due(connection):
            defer(connection, Task.assess_condition, building_id=building_id)
