"""`tirek serve`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tirek_ident import load_building
from tirek_ident.text import decode_text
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
    ingest_share: options.IngestShare = None,
    http_certificate: options.HttpCertificate = None,
    http_key: options.HttpKey = None,
    mqtt_certificate: options.MqttCertificate = None,
    mqtt_key: options.MqttKey = None,
    mqtt_require_credentials: options.MqttRequireCredentials = None,
    mqtt_sync_always: options.MqttSyncAlways = None,
    log_format: options.Logs = None,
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
        ingest_share=ingest_share,
        http_certificate=http_certificate,
        http_key=http_key,
        mqtt_certificate=mqtt_certificate,
        mqtt_key=mqtt_key,
        mqtt_require_credentials=mqtt_require_credentials,
        mqtt_sync_always=mqtt_sync_always,
        log_format=log_format,
        demo=False,
    )
    roles = [name for name in ALL_ROLES if not role or name in role]
    files = [(load_building(path), decode_text(path.read_bytes())) for path in building or ()]
    run_service(settings, roles, [each for each, _ in files], {each.id: text for each, text in files})
