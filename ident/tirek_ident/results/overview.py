"""What the service knows about a building right now."""

from pydantic import AwareDatetime

from tirek_ident.building.description import Building
from tirek_ident.results.condition import Condition
from tirek_ident.results.earthquakes import EventSummary
from tirek_ident.value import Value


class Progress(Value):
    """How far analysis has come through the data; `windows_waiting` leaves out the window still filling."""

    windows_analysed: int
    windows_waiting: int
    windows_failed: int


class Overview(Building):
    """A building's description with its present state."""

    revision: int
    condition: Condition
    progress: Progress
    last_sample: AwareDatetime | None
    """The time of the newest stored sample."""
    last_event: EventSummary | None
    silent_stations: tuple[str, ...]
    faulty_channels: tuple[str, ...]
    open_alerts: int
    """Neither acknowledged nor resolved."""
