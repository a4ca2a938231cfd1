"""Keeps a page up to date, and says so when it cannot."""

from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

from dash import Dash, Input, Output, State, dcc, no_update, set_props

from tirek_dashboard import wording
from tirek_dashboard.api import ApiError, NotFoundError, SignInError
from tirek_dashboard.sign_in import sign_in_url

Updates = dict[str, Any]
"""New values by slot. A slot is "component-id.property"; one left out keeps what it shows."""

_REFRESH_MS = 2000


def ticker(page: str) -> dcc.Interval:
    return dcc.Interval(id=f"{page}-tick", interval=_REFRESH_MS)


def keep_fresh(
    app: Dash,
    page: str,
    refresh: Callable[..., Updates],
    slots: Sequence[str],
    reads: Mapping[str, Input | State] | None = None,
) -> None:
    """Calls `refresh(now=…, **reads)` whenever the page's ticker ticks, or an Input in `reads` changes."""

    def update(tick: int | None, path: str, **values: Any) -> Updates:
        now = datetime.now(UTC)
        updates: Updates = {}
        try:
            updates = refresh(now=now, **values)
            _report(now, "ok")
        except SignInError:
            set_props("leave", {"href": sign_in_url(path)})
        except NotFoundError as error:
            _report(now, "missing", str(error))
        except ApiError as error:
            _report(now, "lost", wording.out_of_date(str(error)))
        return {slot: updates.get(slot, no_update) for slot in slots}

    app.callback(
        output={slot: _output(slot) for slot in slots},
        inputs={
            "tick": Input(f"{page}-tick", "n_intervals"),
            "path": State("url", "pathname"),
            **(reads or {}),
        },
        # Dash drops an answer that a newer call has overtaken, so a slow service would never be shown.
        running=[(Output(f"{page}-tick", "disabled"), True, False)],
    )(update)


def _output(slot: str) -> Output:
    component_id, component_property = slot.split(".")
    return Output(component_id, component_property)


def _report(now: datetime, api: str, problem: str = "") -> None:
    set_props("problem", {"children": problem, "data-api": api, "data-heartbeat": now.isoformat()})
