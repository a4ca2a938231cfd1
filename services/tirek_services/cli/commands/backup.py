"""`tirek backup`."""

import os
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from tirek_ident.errors import TirekError
from tirek_services.cli import options
from tirek_services.cli.output import say


def backup(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="A new file, or a folder to make one in.")],
    data_dir: options.DataDir = None,
    database_url: options.DatabaseUrl = None,
) -> None:
    """Write everything in the database to one file. The service can keep running."""
    from tirek_services.backups.archive import write_backup
    from tirek_services.backups.databases import database_of

    if path.is_dir():
        path /= f"tirek-{datetime.now(UTC):%Y%m%dT%H%M%SZ}.zip"
    if os.path.lexists(path):
        raise TirekError(f"{path} exists, and a backup overwrites nothing. Choose another name.")
    settings = options.settings_from(data_dir=data_dir, database_url=database_url)
    with database_of(settings, create=False) as url:
        manifest = write_backup(url, path)
    say(f"Wrote {path}, {path.stat().st_size / 1e6:.1f} MB. {manifest.contents}")
