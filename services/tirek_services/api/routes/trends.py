"""A building's figures against time, and its isolation layer's against amplitude."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from fastapi import APIRouter, Depends, Query, Response

from tirek_ident.condition.layer_curves import layer_curves
from tirek_ident.condition.series import Readings, instant
from tirek_ident.condition.trends import Curve, curves, thinned
from tirek_ident.results.baseline import Baseline, TrackedMode
from tirek_ident.results.trends import LayerCurves, TrendQuantity, Trends
from tirek_services.api.dependencies import TheBuilding, Transaction
from tirek_services.api.paging import Page, Time
from tirek_services.api.spreadsheets import CSV_ROUTE, Cell, csv_download
from tirek_services.jobs.learning import ambient_readings
from tirek_services.store import conditions, events

router = APIRouter(prefix="/buildings/{id}", tags=["Results"])

_POINT_FIELDS = ("amplitude_m", "stiffness_kn_m", "stiffness_std_kn_m", "damping_ratio", "damping_ratio_std")


@dataclass(frozen=True)
class _Selection:
    baseline: Baseline | None
    readings: Readings
    curves: Iterator[Curve]


def _select(
    building: TheBuilding,
    connection: Transaction,
    start: Time | None = None,
    end: Time | None = None,
    quantity: Annotated[list[TrendQuantity] | None, Query(description="Repeat it for several.")] = None,
    label: Annotated[
        list[str] | None,
        Query(description="A tracked mode such as x1, a direction, or empty for the whole building."),
    ] = None,
) -> _Selection:
    baseline = conditions.memory(connection, building.id).shown
    readings = ambient_readings(connection, building.id, start, end)
    return _Selection(baseline, readings, curves(building, baseline, readings, quantity or (), label or ()))


_Selected = Annotated[_Selection, Depends(_select)]


@router.get("/modes")
def list_tracked_modes(building: TheBuilding, connection: Transaction) -> Page[TrackedMode]:
    """The modes that are followed from window to window, as the baseline shows them."""
    baseline = conditions.memory(connection, building.id).shown
    return Page(items=baseline.reference.modes if baseline else (), next=None)


@router.get("/trends")
def get_trends(
    building: TheBuilding, selected: _Selected, points: Annotated[int, Query(ge=1, le=10_000)] = 400
) -> Trends:
    """Of the windows that begin from `start` and before `end`; as envelopes if those exceed `points`."""
    return thinned(building, selected.baseline, selected.readings, selected.curves, points)


@router.get("/trends.csv", **CSV_ROUTE)
def export_trends(building: TheBuilding, selected: _Selected) -> Response:
    """A row for each window, and a column for each series and for its standard deviation."""
    columns = {}
    for quantity, label, series in selected.curves:
        name = "_".join(filter(None, (quantity, label)))
        columns[name] = series.values
        if np.isfinite(series.stds).any():
            columns[f"{name}_std"] = series.stds
    table = np.column_stack([selected.readings.starts_s, *columns.values()])
    rows = ([instant(row[0]), *row[1:].tolist()] for row in table)
    return csv_download(f"{building.id}-trends", ["start", *columns], rows)


@router.get("/layer-curves")
def get_layer_curves(building: TheBuilding, connection: Transaction) -> LayerCurves:
    """The isolation layer's stiffness and damping in every cycle of every event, with the design curve."""
    return layer_curves(building, events.assessed(connection, building.id))


@router.get("/layer-curves.csv", **CSV_ROUTE)
def export_layer_curves(building: TheBuilding, connection: Transaction) -> Response:
    found = get_layer_curves(building, connection)
    sources = [
        (("measured", each.event_start, each.axis, each.temperature_c), each.points)
        for each in found.measured
    ]
    rows: list[list[Cell]] = [
        [*source, *(getattr(point, field) for field in _POINT_FIELDS)]
        for source, points in (*sources, (("design", None, None, None), found.design))
        for point in points
    ]
    headers = ("source", "event_start", "axis", "temperature_c", *_POINT_FIELDS)
    return csv_download(f"{building.id}-layer-curves", headers, rows)
