"""Arguments and options that several commands share, and the settings they make."""

from pathlib import Path
from typing import Annotated, Any

import typer
from pydantic import ValidationError

from tirek_ident.errors import TirekError
from tirek_services.settings import LogFormat, Settings

BuildingFile = Annotated[Path, typer.Argument(metavar="BUILDING", help="The building file, in TOML.")]
RecordFiles = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Files, folders or archives.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]


def _setting(name: str, meaning: str) -> Any:
    default = Settings.model_fields[name].default
    usual = f" Default: {default}." if isinstance(default, int | str) else ""
    return typer.Option(envvar=f"TIREK_{name.upper()}", help=meaning + usual)


DataDir = Annotated[Path | None, _setting("data_dir", "Where the embedded servers keep their data.")]
HttpHost = Annotated[str | None, _setting("http_host", "The address of the API and dashboard.")]
HttpPort = Annotated[int | None, _setting("http_port", "The port of the API and dashboard.")]
MqttHost = Annotated[str | None, _setting("mqtt_host", "The address of the embedded broker.")]
MqttPort = Annotated[int | None, _setting("mqtt_port", "The port of the embedded broker.")]
DatabaseUrl = Annotated[str | None, _setting("database_url", "A PostgreSQL in place of the embedded one.")]
MqttUrl = Annotated[str | None, _setting("mqtt_url", "A broker in place of the embedded one.")]
ApiUrl = Annotated[str | None, _setting("api_url", "Where a dashboard that runs alone finds the API.")]
HttpCertificate = Annotated[Path | None, _setting("http_certificate", "Serve HTTPS with this PEM chain.")]
HttpKey = Annotated[Path | None, _setting("http_key", "Its private key.")]
MqttCertificate = Annotated[Path | None, _setting("mqtt_certificate", "Serve MQTTS with this PEM chain.")]
MqttKey = Annotated[Path | None, _setting("mqtt_key", "Its private key.")]
MqttRequireCredentials = Annotated[
    bool | None, _setting("mqtt_require_credentials", "Also while the broker listens on loopback.")
]
MqttSyncAlways = Annotated[
    bool | None, _setting("mqtt_sync_always", "Acknowledge a message only once it would survive a power cut.")
]
IngestShare = Annotated[
    str | None, _setting("ingest_share", "As in 2/3: which of the ingest processes this is.")
]
Logs = Annotated[LogFormat | None, _setting("log_format", "With json, each entry is one JSON object.")]
Workers = Annotated[int | None, _setting("workers", "How many worker processes to run.")]


def settings_from(**options: Any) -> Settings:
    try:
        return Settings(**{name: value for name, value in options.items() if value is not None})
    except ValidationError as error:
        problems = (f"--{str(each['loc'][0]).replace('_', '-')}: {each['msg']}." for each in error.errors())
        raise TirekError(" ".join(problems)) from error
