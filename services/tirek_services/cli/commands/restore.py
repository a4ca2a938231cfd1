"""`tirek restore`."""

from pathlib import Path
from typing import Annotated

import typer

from tirek_services.cli import options
from tirek_services.cli.output import say


def restore(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="What `tirek backup` wrote.")],
    data_dir: options.DataDir = None,
    database_url: options.DatabaseUrl = None,
) -> None:
    """Fill a new data directory, or an empty database, from a backup."""
    from tirek_services.backups.archive import checked_manifest, restore_backup
    from tirek_services.backups.databases import database_of

    settings = options.settings_from(data_dir=data_dir, database_url=database_url)
    manifest = checked_manifest(path)
    with database_of(settings, create=True) as url:
        restore_backup(path, manifest, url)
    say(f"Restored the state of {manifest.created_at:%Y-%m-%d %H:%M:%S} UTC. {manifest.contents}")
    if manifest.rows.get("retention"):
        say("Retention pauses for a week; see `tirek retention show`.")
    say("A worker will send alerts by the restored routes. To only look, run:")
    say("  tirek serve --role api --role dashboard")
