"""`tirek serve`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tirek_ident import load_building
from tirek_services.cli import options
from tirek_services.cli.service import ALL_ROLES, run_service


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
    roles = [name for name in ALL_ROLES if not role or name in role]
    run_service(settings, roles, [load_building(path) for path in building or ()])
