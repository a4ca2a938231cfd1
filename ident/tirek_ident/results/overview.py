"""What the service knows about a building right now."""

from pydantic import AwareDatetime

from tirek_ident.building.description import Building
from tirek_ident.results.condition import Condition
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


class Envelope(Value):
    """The least and greatest sample in each step of time, in SI units; null where there is a gap."""

    channel: str
    start: AwareDatetime
    step_s: float
    minima: tuple[float | None, ...]
    maxima: tuple[float | None, ...]


class Envelopes(Value):
    channels: tuple[Envelope, ...]
