"""Putting jobs on Procrastinate's queue, inside the caller's transaction."""

from enum import Enum
from typing import Any

from procrastinate import SyncPsycopgConnector
from procrastinate.jobs import Job
from procrastinate.manager import JobManager

from tirek_services.store.database import Connection

_MANAGER = JobManager(SyncPsycopgConnector())


class Task(Enum):
    """Queue and priority. Queued jobs are stored under these names, so the names must stay."""

    analyse_window = ("ambient", 0)
    assess_condition = ("ambient", 1)


def defer(connection: Connection, task: Task, **arguments: Any) -> None:
    queue, priority = task.value
    job = Job(
        queue=queue,
        priority=priority,
        task_name=task.name,
        task_kwargs=arguments,
        lock=None,
        queueing_lock=None,
    )
    _MANAGER.defer_job(job, connection=connection)
