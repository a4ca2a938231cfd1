"""The verdict on a building, against its own baseline."""

from typing import Literal

from pydantic import AwareDatetime

from tirek_ident.results.modes import ModeDirection
from tirek_ident.value import Value

State = Literal["normal", "watch", "alarm", "unknown"]


class Verdict(Value):
    state: State
    stiffness_change: float | None = None
    """Against the baseline, as a fraction; positive is stiffer."""
    stiffness_change_std: float | None = None
    direction: ModeDirection | None = None
    """Set where the change is that of one direction, which stands out from the others."""
    reason: str


class BaselinePeriod(Value):
    start: AwareDatetime
    end: AwareDatetime
    windows: int


class Condition(Value):
    isolation: Verdict
    superstructure: Verdict
    as_of: AwareDatetime | None = None
    """The end of the newest data behind the verdicts."""
    baseline: BaselinePeriod | None = None
