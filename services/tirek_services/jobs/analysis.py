"""The job of each window."""

from datetime import datetime

from tirek_ident import identify
from tirek_ident.results.identification import Identification
from tirek_services.alerts.findings import note_window
from tirek_services.jobs.outcome import outcome_of
from tirek_services.store import buildings, conditions, identifications, windows
from tirek_services.store.database import Pool
from tirek_services.stored_records import load_record


def analyse_window(pool: Pool, attempts: int, building_id: str, start: str) -> None:
    with pool.connection() as connection:
        begun = windows.begin_analysis(connection, building_id, datetime.fromisoformat(start))
        registered = buildings.find(connection, building_id)
    if begun is None or registered is None:
        return
    window, arrivals = begun

    def analyse() -> Identification:
        with pool.connection() as connection:
            record = load_record(connection, registered.building, window.start, window.end)
        return identify(registered.building, record)

    result, failure = outcome_of(analyse, attempts, f"The window of {building_id} at {start}")
    with pool.connection() as connection:
        if not windows.finish_analysis(connection, window, arrivals, failure):
            return
        if result:
            is_new = identifications.save(connection, window.start, result)
            conditions.note_change(connection, building_id, new_windows=int(is_new))
        note_window(connection, registered.building, window, result, failure)
