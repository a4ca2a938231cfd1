"""`tirek forget-broker`."""

from typing import Annotated

import typer

from tirek_ident.errors import TirekError
from tirek_services.cli import options


def forget_broker(
    name: Annotated[str, typer.Argument(help='As in --ingest-share NAME:1/2, or "" for the unnamed one.')],
    database_url: options.DatabaseUrl = None,
) -> None:
    """Stop expecting data from one of several brokers."""
    from tirek_services.store import splits
    from tirek_services.store.database import connect

    if not database_url:
        raise TirekError("Name the database that the brokers feed, with --database-url.")
    with connect(database_url) as connection:
        if not splits.exclude_others(connection, name):
            raise TirekError(f"An ingest process still takes data from the broker {name!r}. Stop it first.")
        if not splits.forget(connection, name):
            raise TirekError(f"No ingest process has named its broker {name!r}.")
