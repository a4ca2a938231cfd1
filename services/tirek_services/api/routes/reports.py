"""Printable reports, each one HTML file."""

from datetime import datetime

from fastapi import APIRouter
from fastapi.responses import HTMLResponse

from tirek_dashboard.language import Language, speaking
from tirek_dashboard.reports.event.report import event_report
from tirek_dashboard.reports.origins import from_service
from tirek_services.api.dependencies import TheBuilding, Transaction
from tirek_services.api.paging import Number
from tirek_services.api.routes.events import get_event
from tirek_services.store import buildings

router = APIRouter(prefix="/buildings/{id}", tags=["Reports"])


@router.get("/events/{number}/report", response_class=HTMLResponse)
def get_event_report(
    building: TheBuilding, number: Number, connection: Transaction, language: Language = "en"
) -> HTMLResponse:
    """The event's assessment with its plots, as one file that needs no network."""
    event = get_event(building, number, connection)
    revision = buildings.revisions(connection, [building.id])[building.id]
    with speaking(language):
        document = event_report(building, event, from_service(revision, event))
    return _attachment(document, f"{building.id}-event-{number}", event.start, language)


def _attachment(document: str, name: str, day: datetime, language: Language) -> HTMLResponse:
    disposition = f'attachment; filename="{name}-{day:%Y-%m-%d}-{language}.html"'
    return HTMLResponse(document, headers={"Content-Disposition": disposition})
