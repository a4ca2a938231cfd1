"""The job of each window."""

import logging
from datetime import datetime

import psycopg

from tirek_ident import TirekError, identify
from tirek_services.store import buildings, conditions, identifications, windows
from tirek_services.store.database import Pool
from tirek_services.stored_records import load_record

_MOST_ATTEMPTS = 10
_log = logging.getLogger(__name__)


def analyse_window(pool: Pool, attempts: int, building_id: str, start: str) -> None:
    with pool.connection() as connection:
        begun = windows.begin_analysis(connection, building_id, datetime.fromisoformat(start))
        registered = buildings.find(connection, building_id)
    if begun is None or registered is None:
        return
    window, arrivals = begun
    result, failure = None, None
    try:
        if attempts >= _MOST_ATTEMPTS:
            raise TirekError(f"The analysis was cut short {attempts} times; the worker may lack memory.")
        with pool.connection() as connection:
            record = load_record(connection, registered.building, window.start, window.end)
        result = identify(registered.building, record)
    except psycopg.OperationalError:
        raise
    except Exception as error:  # the same data would fail again, so record why and go on
        _log.exception("The window of %s at %s could not be analysed", building_id, start)
        failure = str(error) if isinstance(error, TirekError) else repr(error)
    with pool.connection() as connection:
        if windows.finish_analysis(connection, window, arrivals, failure) and result:
            is_new = identifications.save(connection, window.start, result)
            conditions.note_change(connection, building_id, new_windows=int(is_new))
