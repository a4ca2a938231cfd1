"""Tables as CSV downloads."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import chain, islice
from math import isnan
from typing import Any

from fastapi.responses import StreamingResponse

from tirek_ident.text import never_a_formula
from tirek_services.api.paging import time_cursor

Cell = str | float | datetime | None

CSV_ROUTE: dict[str, Any] = {
    "response_class": StreamingResponse,
    "responses": {200: {"content": {"text/csv": {"schema": {"type": "string"}}}}},
}
"""The options of a route that answers with `csv_download`."""

_ROWS_A_CHUNK = 500


def csv_download(name: str, headers: Sequence[str], rows: Iterable[Sequence[Cell]]) -> StreamingResponse:
    """`name` must be plain ASCII. The rows are read after the request's transaction has ended."""
    disposition = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
    return StreamingResponse(_chunks(chain([headers], rows)), headers=disposition, media_type="text/csv")


def _chunks(rows: Iterator[Sequence[Cell]]) -> Iterator[str]:
    yield "\ufeff"  # without the mark Excel reads UTF-8 as a local code page
    while chunk := list(islice(rows, _ROWS_A_CHUNK)):
        text = io.StringIO()
        csv.writer(text).writerows(map(_written, row) for row in chunk)
        yield text.getvalue()


def _written(cell: Cell) -> str:
    if isinstance(cell, float):
        return "" if isnan(cell) else f"{cell:.6g}"
    if isinstance(cell, datetime):
        return time_cursor(cell)
    if isinstance(cell, str):
        return never_a_formula(cell)
    return "" if cell is None else str(cell)
