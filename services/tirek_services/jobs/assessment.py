"""The job that brings a building's condition up to date."""

import logging

from tirek_ident.condition import assess_history
from tirek_ident.results.condition import Condition, Verdict
from tirek_ident.results.trends import Trends
from tirek_services.store import buildings, conditions, identifications
from tirek_services.store.database import Pool

_log = logging.getLogger(__name__)


def assess_condition(pool: Pool, building_id: str) -> None:
    with pool.connection() as connection:
        changes = conditions.count_changes(connection, building_id)
        registered = buildings.find(connection, building_id)
        history = [result for _, result in identifications.between(connection, building_id)]
    if registered is None:
        return
    try:
        condition, trends = assess_history(registered.building, history)
    except Exception as error:  # an old verdict must not stay on show as if it were current
        _log.exception("The condition of %s could not be assessed", building_id)
        unknown = Verdict(state="unknown", reason=f"The assessment failed: {error!r}.")
        condition, trends = Condition(isolation=unknown, superstructure=unknown), Trends(series=())
    with pool.connection() as connection:
        conditions.save(connection, building_id, changes, condition, trends)
