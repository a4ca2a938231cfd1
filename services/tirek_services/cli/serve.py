"""`tirek serve` and `tirek demo`."""

from collections.abc import Collection, Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated, get_args

import typer

from tirek_ident import Building, TirekError, load_building
from tirek_services.cli import options
from tirek_services.settings import Role, Settings

_ALL_ROLES: tuple[Role, ...] = get_args(Role)


class RoleName(StrEnum):
    ingest = "ingest"
    worker = "worker"
    api = "api"
    dashboard = "dashboard"


def serve(
    building: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Register this building file; repeatable.")
    ] = None,
    role: Annotated[list[RoleName] | None, typer.Option(help="Run only this role; repeatable.")] = None,
    data_dir: options.DataDir = None,
    http_host: options.HttpHost = None,
    http_port: options.HttpPort = None,
    mqtt_host: options.MqttHost = None,
    mqtt_port: options.MqttPort = None,
    database_url: options.DatabaseUrl = None,
    mqtt_url: options.MqttUrl = None,
    api_url: options.ApiUrl = None,
    workers: options.Workers = None,
) -> None:
    """Run the service: database, broker, ingest, workers, API and dashboard."""
    settings = options.settings_from(
        data_dir=data_dir,
        http_host=http_host,
        http_port=http_port,
        mqtt_host=mqtt_host,
        mqtt_port=mqtt_port,
        database_url=database_url,
        mqtt_url=mqtt_url,
        api_url=api_url,
        workers=workers,
        demo=False,
    )
    roles = [name.value for name in role] if role else _ALL_ROLES
    _run(settings, roles, [load_building(path) for path in building or ()])


def demo(
    data_dir: options.DataDir = None,
    http_port: options.HttpPort = None,
    mqtt_port: options.MqttPort = None,
    database_url: options.DatabaseUrl = None,
    mqtt_url: options.MqttUrl = None,
) -> None:
    """Run the service with three simulated buildings, on this machine only and with no sign-in."""
    from platformdirs import user_data_path

    from tirek_ident.simulation.examples import demo_buildings

    settings = options.settings_from(
        data_dir=data_dir or user_data_path("tirek-demo", appauthor=False),
        http_port=http_port,
        mqtt_port=mqtt_port,
        database_url=database_url,
        mqtt_url=mqtt_url,
        demo=True,
    )
    _run(settings, _ALL_ROLES, [each.building for each in demo_buildings()])


def _run(settings: Settings, roles: Collection[Role], buildings: Sequence[Building]) -> None:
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
