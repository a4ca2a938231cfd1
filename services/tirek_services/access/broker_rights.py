"""The topics on which each of the broker's accounts may publish or subscribe."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from tirek_services.access import hashes
from tirek_services.store import broker_accounts, buildings
from tirek_services.store.broker_accounts import Account
from tirek_services.store.database import Connection

STATIONS = "tirek/v1"
ALERTS = "tirek/alerts/v1"

# One whole topic that is neither Tirek's nor a broker's own, and is safe in a broker's files.
_GRANTABLE = re.compile(r"(?!tirek(/|$)|[$/])[^\s+#*>\x00-\x1f\x7f]+")


@dataclass(frozen=True, slots=True)
class Rights:
    account: Account
    publish: tuple[str, ...] = ()
    subscribe: tuple[str, ...] = ()


def station_username(building_id: str, name: str) -> str:
    return f"{building_id}.{name}"


def reader_username(name: str) -> str:
    """No building's id begins with an underscore."""
    return f"_alerts.{name}"


def station_account(building_id: str, name: str, password: str) -> Account:
    return Account(station_username(building_id, name), name, building_id, None, *_hashed(password))


def reader_account(name: str, building_ids: Iterable[str] | None, password: str) -> Account:
    reads = None if building_ids is None else sorted(set(building_ids))
    return Account(reader_username(name), name, None, reads, *_hashed(password))


def rights_of(account: Account, feed_topics: Iterable[str]) -> Rights:
    if account.building:
        return Rights(
            account, publish=(f"{STATIONS}/{account.building}/#", *filter(_GRANTABLE.fullmatch, feed_topics))
        )
    return Rights(account, subscribe=tuple(f"{ALERTS}/{each}" for each in account.reads or ["#"]))


def everyones_rights(connection: Connection) -> list[Rights]:
    feeds = buildings.feed_topics(connection)
    return [rights_of(each, feeds.get(each.building or "", ())) for each in broker_accounts.every(connection)]


def _hashed(password: str) -> tuple[str, str]:
    return hashes.bcrypt_hash(password), hashes.mosquitto_hash(password)
