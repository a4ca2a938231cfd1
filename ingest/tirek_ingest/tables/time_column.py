"""Which column of a table tells the time, and the instants that it gives."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from tirek_ident.errors import RecordError
from tirek_ident.instants import NS_PER_S, to_ns
from tirek_ident.record import Floats
from tirek_ingest.read_options import ReadOptions, TimeUnit
from tirek_ingest.tables.layout import TIME_UNITS, Column
from tirek_ingest.tables.stamps import parse_stamps

_TIME_HEADING = re.compile(
    r"(?<![^\W_])(time(stamp)?s?|t|secs?|seconds|millis|elapsed|epoch|unix|utc|date(time)?|zeit|tiempo|tempo|"
    r"время|убакыт|час|дата|сек)(?![^\W_])",
    re.IGNORECASE,
)
_SECONDS: dict[TimeUnit, float] = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0}
_SINCE_1970_S = (3e8, 5e9)
_EXCEL_DAYS = (30_000, 75_000)


@dataclass(frozen=True)
class Times:
    origin_ns: int
    since_origin_s: Floats
    """NaN in the rows that have no time."""
    dated: bool


def counting_columns(
    columns: Sequence[Column], numbers: Mapping[int, Floats]
) -> tuple[Column | None, set[int]]:
    """The column of numbers that tells the time, if any; and the places of all that merely count."""
    named, unnamed, places = [], [], set()
    for order, column in enumerate(each for each in columns if each.index in numbers):
        values = numbers[column.index]
        steps = np.diff(values[np.isfinite(values)])
        step = np.median(steps) if len(steps) else 0.0
        is_even = step != 0 and np.mean(np.abs(steps - step) <= 0.4 * abs(step)) > 0.95
        is_steady = len(steps) == 0 or (steps.any() and np.mean(steps >= 0) > 0.95) or is_even
        heading = _TIME_HEADING.search(column.heading)
        if (heading and (is_steady or heading[0].lower() == column.heading.lower() != "t")) or (
            is_steady and column.unit.lower() in TIME_UNITS
        ):
            named.append(column)
        elif order == 0 and len(numbers) > 1 and is_even:
            if step != 1 or not column.heading:
                unnamed.append(column)
        else:
            continue
        places.add(column.index)
    return next(iter(named + unnamed), None), places


def times_of_stamps(cells: Sequence[str], options: ReadOptions) -> Times:
    instants, dated = parse_stamps(cells, options)
    origin_ns = next((each for each in instants if each is not None), 0)
    since_s = np.array([np.nan if each is None else (each - origin_ns) / NS_PER_S for each in instants])
    return Times(origin_ns if dated else 0, since_s, dated)


def times_of_numbers(column: Column, values: Floats, options: ReadOptions) -> Times | None:
    """None where the column only numbers the rows and the rate is given."""
    known = values[np.isfinite(values)]
    middle = float(known[len(known) // 2])
    step = float(np.median(np.abs(np.diff(known)))) if len(known) > 1 else 0.0
    # A first row from a clock not yet set must not hide that the rest are dated.
    first = float(known[np.abs(known - middle) <= abs(middle) / 2][0])
    unit = options.time_unit or TIME_UNITS.get(column.unit.lower()) or TIME_UNITS.get(column.heading.lower())
    for each in [unit] if unit else list(_SECONDS)[:4]:
        if _SINCE_1970_S[0] < first * _SECONDS[each] < _SINCE_1970_S[1]:
            origin_us = round(first * _SECONDS[each] * 1e6)
            return Times(origin_us * 1000, (values - first) * _SECONDS[each], dated=True)
    if not unit and _EXCEL_DAYS[0] < first < _EXCEL_DAYS[1] and step < 2e-5:
        start = datetime(1899, 12, 30, tzinfo=options.time_zone) + timedelta(
            milliseconds=round(first * 864e5)
        )
        return Times(to_ns(start), (values - first) * 86400, dated=True)
    if not unit and step >= 1:
        if options.rate_hz:
            return None
        raise RecordError(
            f"its times, in column {column.index + 1}, step by {step:g} and name no unit. "
            "Give --time-unit s or ms, or --rate if they only number the rows"
        )
    return Times(0, values * _SECONDS[unit or "s"], dated=False)
