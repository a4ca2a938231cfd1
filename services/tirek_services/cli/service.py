"""Starting the service, for `tirek serve` and `tirek demo`."""

from collections.abc import Collection, Sequence
from typing import get_args

from tirek_ident import Building, TirekError
from tirek_services.settings import Role, Settings

ALL_ROLES: tuple[Role, ...] = get_args(Role)


def run_service(settings: Settings, roles: Collection[Role], buildings: Sequence[Building]) -> None:
    from tirek_services.registration import register
    from tirek_services.servers.supervisor import supervise
    from tirek_services.store.buildings import find
    from tirek_services.store.database import connect
    from tirek_services.store.schema import migrate

    def prepare(resolved: Settings) -> None:
        assert resolved.database_url
        migrate(resolved.database_url)
        with connect(resolved.database_url) as connection:
            for building in buildings:
                if (
                    settings.demo
                    and (found := find(connection, building.id))
                    and not found.building.simulated
                ):
                    raise TirekError(
                        f"The demo would overwrite the real building {building.id!r}. "
                        "Give it a --data-dir or --database-url of its own."
                    )
                register(connection, building)

    supervise(settings, roles, prepare)
