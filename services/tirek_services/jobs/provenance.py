"""The part of a result's provenance that only the service knows."""

from typing import TypeVar

from tirek_ident.results.condition import Condition
from tirek_ident.results.event import Event
from tirek_ident.results.identification import Identification

Result = TypeVar("Result", Identification, Event, Condition)


def with_revision(result: Result, revision: int) -> Result:
    assert result.provenance
    provenance = result.provenance.model_copy(update={"building_revision": revision})
    return result.model_copy(update={"provenance": provenance})
