"""How fast a backlog is drained and decoded, beside a subscriber that does nothing.

    python benchmarks/subscriber.py [MQTT_URL]

Without a URL it starts the embedded broker. Give only a broker that no service is using.
"""

import statistics
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np

from tirek_ident import load_building
from tirek_ingest.messages import decode_message
from tirek_ingest.mqtt.broker import Broker
from tirek_ingest.mqtt.publisher import Publisher
from tirek_ingest.mqtt.subscriber import consume
from tirek_ingest.mseed import encode_records
from tirek_ingest.segment import Segment
from tirek_services.servers.addresses import LOOPBACK, free_port
from tirek_services.servers.broker import EmbeddedBroker
from tirek_services.servers.part import running

MESSAGES, ROUNDS = 8000, 3
TOPIC, CLIENT_ID = "benchmark/backlog", "tirek-benchmark"
BUILDING = load_building(Path(__file__).resolve().parents[1] / "examples" / "building.toml")


def do_nothing(url):
    client, seen = Broker.from_url(url).client(CLIENT_ID, persistent=True), set()
    client.on_message = lambda client, _, message: seen.add(message.payload)
    Broker.from_url(url).connect(client)
    client.subscribe(TOPIC, 1)
    while len(seen) < MESSAGES:
        client.loop()
    client.disconnect()


def drain(url, work=lambda payload: None):
    stop, seen = threading.Event(), set()

    def store(messages):
        for message in messages:
            work(message.payload)
            seen.add(message.payload)
        if len(seen) >= MESSAGES:
            stop.set()

    consume(url, CLIENT_ID, [TOPIC], store, stop, lambda taking_data: None)


def drain_and_decode(url):
    drain(url, lambda payload: decode_message(BUILDING, "mseed", payload))


def rate_per_s(url, subscriber):
    samples = np.random.default_rng(0).integers(-500, 500, 200)
    with Publisher(url) as publisher:
        for _ in range(MESSAGES):
            segment = Segment(BUILDING.channels[0].id, time.time_ns(), 200.0, samples)
            publisher.publish(TOPIC, encode_records(segment)[0])
    began = time.perf_counter()
    subscriber(url)
    return MESSAGES / (time.perf_counter() - began)


def compare(url):
    subscribed = threading.Event()
    consume(url, CLIENT_ID, [TOPIC], print, subscribed, lambda taking_data: taking_data and subscribed.set())
    subscribers = (do_nothing, drain, drain_and_decode)
    rounds = [[rate_per_s(url, subscriber) for subscriber in subscribers] for _ in range(ROUNDS)]
    rates = [statistics.median(each) for each in zip(*rounds, strict=True)]
    for subscriber, rate in zip(subscribers, rates, strict=True):
        print(f"{subscriber.__name__:17} {rate:7.0f} messages/s {rate / rates[0]:5.0%}")


if __name__ == "__main__":
    if sys.argv[1:]:
        compare(sys.argv[1])
    else:
        with tempfile.TemporaryDirectory() as directory:
            broker = EmbeddedBroker(Path(directory), LOOPBACK, free_port())
            with running(broker):
                compare(broker.url)
