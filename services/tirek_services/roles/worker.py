"""The process that runs jobs."""

import asyncio
import logging
from contextlib import suppress
from threading import Event

import psycopg
from procrastinate import App
from procrastinate.exceptions import ConnectorException

from tirek_services.jobs.schedule import queue_due_jobs
from tirek_services.jobs.tasks import create_app
from tirek_services.settings import Settings
from tirek_services.store.database import Pool, open_pool

_TICK_S = 0.5
_HEARTBEAT_S = 3
_STALLED_AFTER_S = 20
_log = logging.getLogger(__name__)


def run_worker(settings: Settings, stop: Event) -> None:
    assert settings.database_url
    with open_pool(settings.database_url, size=4) as pool:
        asyncio.run(_work(create_app(settings.database_url, pool), pool, stop))


async def _work(app: App, pool: Pool, stop: Event) -> None:
    async with app.open_async():
        worker = asyncio.create_task(
            app.run_worker_async(
                delete_jobs="always",
                install_signal_handlers=False,
                update_heartbeat_interval=_HEARTBEAT_S,
                stalled_worker_timeout=_STALLED_AFTER_S,
            )
        )
        while not (stop.is_set() or worker.done()):
            try:
                await asyncio.to_thread(queue_due_jobs, pool)
                await _retry_stalled_jobs(app)
            except (psycopg.OperationalError, ConnectorException) as error:
                _log.warning("No jobs can be queued for now: %s", error)
            await asyncio.sleep(_TICK_S)
        worker.cancel()
        with suppress(asyncio.CancelledError):
            await worker


async def _retry_stalled_jobs(app: App) -> None:
    for job in await app.job_manager.get_stalled_jobs(seconds_since_heartbeat=_STALLED_AFTER_S):
        await app.job_manager.retry_job(job)
