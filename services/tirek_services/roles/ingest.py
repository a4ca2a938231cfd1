"""The process that takes stations' messages from the broker."""

from contextlib import suppress
from threading import Event

import psycopg

from tirek_ingest.mqtt.subscriber import consume
from tirek_ingest.mqtt.topics import ALL_STATIONS
from tirek_services.intake import Intake
from tirek_services.settings import Settings
from tirek_services.store import heartbeats
from tirek_services.store.database import open_pool

# The broker queues messages under this name while ingest is away, so it must never change.
_CLIENT_ID = "tirek-ingest"


def run_ingest(settings: Settings, stop: Event) -> None:
    assert settings.database_url
    assert settings.mqtt_url
    with open_pool(settings.database_url, size=1) as pool:

        def beat(taking_data: bool) -> None:
            with suppress(psycopg.OperationalError), pool.connection() as connection:
                heartbeats.beat(connection, _CLIENT_ID, taking_data)

        intake = Intake(pool)
        consume(settings.mqtt_url, _CLIENT_ID, [ALL_STATIONS], intake.store, stop, beat, intake.feed_filters)
        beat(taking_data=False)
