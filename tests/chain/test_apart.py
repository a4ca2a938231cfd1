"""Roles that run apart give what `tirek serve` gives."""

from contextlib import ExitStack

from benchmarks.city import CHANNELS, City, Stations
from benchmarks.installation import Installation
from tirek_ingest.mqtt.shares import Share

START_S, SECONDS = 1_740_787_200, 180
NUMBERED_BY_ORDER = ("id", "earthquake", "event", "assessments")


def unnumbered(document):
    if isinstance(document, list):
        return list(map(unnumbered, document))
    if isinstance(document, dict):
        return {key: unnumbered(value) for key, value in document.items() if key not in NUMBERED_BY_ORDER}
    return document


def send(city, service):
    service.await_health()
    service.register(city.buildings)
    stations = Stations(service.mqtt_url, len(city.buildings))
    for second in range(START_S, START_S + SECONDS):
        for number in range(len(city.buildings)):
            stations.send(number, city.messages(number, second))
    stations.close()


def results(city, service):
    records = len(city.buildings) * CHANNELS * SECONDS
    service.wait_until(lambda: service.query("SELECT count(*) FROM waveforms") == [(records,)])
    service.wait_until(service.is_idle)
    found = {
        (building.id, kind): service.listed(f"buildings/{building.id}/{kind}")
        for building in city.buildings
        for kind in ("identifications", "events")
    }
    for building in city.buildings:
        found[building.id, "condition"] = service.api.get(f"/api/v1/buildings/{building.id}/condition").json()
    standing = (each for each in service.listed("alerts") if each["state"] == "open")
    return found | {"alerts": sorted((each["building"], each["title"], each["message"]) for each in standing)}


def test_two_ingests_and_two_workers_give_the_same_results(tmp_path, database_url, mosquitto_url):
    city = City(2, window_minutes=1, quakes={1: START_S + 125})
    assert {Share(1, 2).takes(city.messages(number, 0)[0].topic) for number in (0, 1)} == {True, False}
    servers = {"database_url": database_url, "mqtt_url": mosquitto_url}
    with ExitStack() as running:
        whole, apart, *_ = map(
            running.enter_context,
            [
                Installation(tmp_path / "whole"),
                Installation(tmp_path / "first", ["ingest", "worker", "api"], ingest_share="1/2", **servers),
                Installation(tmp_path / "second", ["ingest", "worker"], ingest_share="2/2", **servers),
            ],
        )
        send(city, whole)
        send(city, apart)
        expected = results(city, whole)
        assert unnumbered(results(city, apart)) == unnumbered(expected)
    assert [len(each["modes"]) > 0 for each in expected["b0000", "identifications"][:2]] == [True, True]
    assert len(expected["b0001", "events"]) == 1
    assert expected["alerts"]
