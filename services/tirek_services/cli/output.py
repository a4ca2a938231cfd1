"""Printing for people. Names from users' files are never read as markup."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from rich import box
from rich.console import Console
from rich.table import Table

from tirek_ident.results.notice import Notice

NO_VALUE = "-"


def say(text: object = "") -> None:
    Console(markup=False, emoji=False, highlight=False, soft_wrap=isinstance(text, str)).print(text)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for header in headers:
        table.add_column(header, overflow="fold")
    for row in rows:
        table.add_row(*row)
    say(table)


def print_warnings(warnings: Iterable[Notice]) -> None:
    for warning in warnings:
        say(f"Warning{f', {warning.channel}' if warning.channel else ''}: {warning.message}")


def period(start: datetime, end: datetime) -> str:
    until = f"{end:%H:%M:%S}" if start.date() == end.date() else f"{end:%Y-%m-%d %H:%M:%S}"
    return f"{start:%Y-%m-%d %H:%M:%S} to {until} UTC"


def figure(value: float | None, std: float | None = None, *, decimals: int, scale: float = 1.0) -> str:
    if value is None:
        return NO_VALUE
    spread = "" if std is None else f" ± {max(scale * std, 10.0**-decimals):.{decimals}f}"
    return f"{scale * value:.{decimals}f}{spread}"
