"""What a start prints: where to go next, and how to get in."""

from collections.abc import Collection
from dataclasses import dataclass

from pydantic import SecretStr

from tirek_ingest.mqtt.broker import Broker
from tirek_services.servers.addresses import is_loopback, local_url
from tirek_services.servers.data_directory import new_secret, read_secret, write_private
from tirek_services.settings import Role, Settings


@dataclass(frozen=True)
class AdminToken:
    value: SecretStr | None
    remark: SecretStr  # at the first start it holds the token itself


def admin_token(settings: Settings) -> AdminToken:
    if settings.demo:
        return AdminToken(settings.admin_token, SecretStr("none is needed in the demo"))
    if settings.admin_token:
        return AdminToken(settings.admin_token, SecretStr("the one in TIREK_ADMIN_TOKEN"))
    path = settings.data_dir / "admin-token"
    if kept := read_secret(path):
        return AdminToken(SecretStr(kept), SecretStr(f"kept in {path}"))
    token = new_secret()
    write_private(path, token + "\n")
    return AdminToken(SecretStr(token), SecretStr(f"{token}  (shown only this once; kept in {path})"))


def welcome(settings: Settings, roles: Collection[Role], token: AdminToken | None) -> str:
    """`settings` are the user's own, without the embedded servers' URLs."""
    site = local_url("http", settings.http_host, settings.http_port)
    lines = {
        "Dashboard": f"{site}/" if "dashboard" in roles else None,
        "API": f"{site}/api/v1/buildings" if "api" in roles else None,
        "MQTT": _mqtt_address(settings) if "ingest" in roles else None,
        "Data": str(settings.data_dir),
        "Admin token": token.remark.get_secret_value() if token else None,
    }
    table = [f"  {label:<13}{text}" for label, text in lines.items() if text]
    what = "The Tirek demo, with simulated buildings," if settings.demo else f"Tirek ({', '.join(roles)})"
    return "\n".join([f"{what} is running. Ctrl-C stops it.", *table])


def _mqtt_address(settings: Settings) -> str:
    if settings.mqtt_url:
        broker = Broker.from_url(settings.mqtt_url)
        return local_url("mqtts" if broker.tls else "mqtt", broker.host, broker.port)
    address = local_url("mqtt", settings.mqtt_host, settings.mqtt_port)
    if is_loopback(settings.mqtt_host):
        return address
    return f"{address}  (listens on {settings.mqtt_host}; anyone who reaches it can publish and read)"
