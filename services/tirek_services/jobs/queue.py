"""Putting jobs on Procrastinate's queues, inside the caller's transaction."""

from enum import StrEnum, auto
from typing import Any

from procrastinate import SyncPsycopgConnector
from procrastinate.jobs import Job
from procrastinate.manager import JobManager

from tirek_services.store.database import Connection

_MANAGER = JobManager(SyncPsycopgConnector())


class Task(StrEnum):
    """Queued jobs are stored under these names, so the names must stay."""

    analyse_window = auto()
    assess_condition = auto()
    watch_building = auto()
    analyse_event = auto()
    deliver = auto()
    publish = auto()


# Every worker serves each queue side by side, so no backlog in one can hold up another.
QUEUES = {
    Task.analyse_window: "ambient",
    Task.assess_condition: "ambient",
    Task.watch_building: "trigger",
    Task.analyse_event: "events",
    Task.deliver: "delivery",
    Task.publish: "broker",
}


def defer(connection: Connection, task: Task, priority: int = 0, **arguments: Any) -> None:
    job = Job(
        queue=QUEUES[task],
        priority=priority,
        task_name=task.value,
        task_kwargs=arguments,
        lock=None,
        queueing_lock=None,
    )
    _MANAGER.defer_job(job, connection=connection)
