"""How soon a webhook hears of an earthquake that is replayed in real time, behind a backlog of ambient jobs.

Usage: python -m benchmarks.alert_delay BUILDING FILE
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import httpx

from tests.fixtures import TIREK, service_environment
from tests.services.receivers import Webhook
from tirek_ident import load_building
from tirek_ident.instants import NS_PER_S
from tirek_ident.record import Record
from tirek_ident.simulation.examples import demo_buildings
from tirek_ident.trigger.detection import find_shakings
from tirek_ingest import read_record
from tirek_ingest.mqtt.publisher import Publisher
from tirek_ingest.mqtt.topics import station_topic
from tirek_ingest.mseed import encode_records
from tirek_ingest.segment import Segment
from tirek_services.demo.digitiser import digitise

BACKLOG_WINDOWS = 400


def first_seconds(record, seconds):
    return Record(
        tuple(
            replace(each, samples=each.samples[: round(seconds * each.sampling_rate_hz)])
            for each in record.traces
        )
    )


def packets(building, record, second, start_ns) -> Iterator[tuple[str, bytes]]:
    for trace in record.traces:
        channel, rate = building.channel(trace.channel), round(trace.sampling_rate_hz)
        if len(samples := trace.samples[second * rate : (second + 1) * rate] / channel.si_per_count):
            segment = Segment(channel.id, start_ns + second * NS_PER_S, rate, samples.astype("float32"))
            yield station_topic(building.id, channel.station), b"".join(encode_records(segment))


def send_backlog(publisher, demo):
    window_ns = demo.building.monitoring.window_ns
    ambient = demo.record(0, window_ns / NS_PER_S, 0.0)
    first_ns = (time.time_ns() // window_ns - 2 * BACKLOG_WINDOWS) * window_ns
    for start_ns in range(first_ns, first_ns + BACKLOG_WINDOWS * window_ns, window_ns):
        record = Record(tuple(replace(trace, start_ns=start_ns) for trace in ambient.traces))
        for topic, payload in digitise(demo.building, record, start_ns, start_ns + window_ns):
            publisher.publish(topic, payload)
    publisher.flush()


def measure(building, record, api, mqtt_url, hook):
    demo = demo_buildings()[0]
    for each in (building, demo.building):
        api.put(
            f"/buildings/{each.id}", json=each.model_dump(mode="json", exclude_unset=True)
        ).raise_for_status()
    api.put("/alert-routes/hook", json={"url": hook.url, "buildings": [building.id]}).raise_for_status()

    def backlog():
        return api.get(f"/buildings/{demo.building.id}").json()["progress"]["windows_waiting"]

    seconds = -(-(record.end_ns - record.start_ns) // NS_PER_S)
    triggering = next(n for n in range(seconds) if find_shakings(building, first_seconds(record, n + 1)))
    [shaking] = find_shakings(building, record)
    last = min(
        seconds - 1, int((shaking.end_ns - record.start_ns) / NS_PER_S + building.trigger.post_event_s)
    )
    with Publisher(mqtt_url) as publisher:
        send_backlog(publisher, demo)
        start_s, sent_s = int(time.time()) + 1, []
        for second in range(last + 1):
            time.sleep(max(start_s + second + 1 - time.time(), 0))
            sent_s.append(time.time())
            for topic, payload in packets(building, record, second, start_s * NS_PER_S):
                publisher.publish(topic, payload)
    waiting = backlog()
    time.sleep(15)
    notice, *later = hook.received
    assessment = [message for message in later if "After the shaking" in message["title"]][-1]
    print(f"notice, after the triggering packet:   {notice['received_s'] - sent_s[triggering]:.1f} s")
    print(f"assessment, after the last packet:     {assessment['received_s'] - sent_s[last]:.1f} s")
    print(f"ambient windows waiting at that time:  {waiting}")
    print(*hook.titles, sep="\n")


def main(building_file, record_file):
    building = load_building(Path(building_file))
    record = read_record(building, [record_file])
    with tempfile.TemporaryDirectory() as directory, Webhook().up() as hook:
        environment = service_environment(Path(directory), ["serve"], None)
        api = httpx.Client(
            base_url=f"http://127.0.0.1:{environment['TIREK_HTTP_PORT']}/api/v1",
            headers={"Authorization": f"Bearer {environment['TIREK_ADMIN_TOKEN']}"},
            timeout=30,
            trust_env=False,
        )
        with subprocess.Popen([TIREK, "serve"], env=environment, stdout=subprocess.PIPE) as service:
            try:
                service.stdout.readline()
                measure(building, record, api, f"mqtt://127.0.0.1:{environment['TIREK_MQTT_PORT']}", hook)
            finally:
                service.terminate()


if __name__ == "__main__":
    main(*sys.argv[1:])
