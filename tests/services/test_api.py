import re
import tomllib
from datetime import timedelta

import pytest
from fastapi.testclient import TestClient

from tests.services.bench import (
    CHANNELS,
    SHED_TOML,
    START,
    TOPIC,
    add_building,
    counts,
    let_pass,
    messages,
    run_due_jobs,
)
from tirek_ingest.mqtt.subscriber import Message
from tirek_services.api.app import create_api
from tirek_services.intake import Intake
from tirek_services.settings import Settings
from tirek_services.store import heartbeats

SHED_URL = "/api/v1/buildings/shed"
TOML = {"Content-Type": "application/toml"}


@pytest.fixture
def api(pool):
    return TestClient(create_api(Settings(admin_token="key"), pool), headers={"Authorization": "Bearer key"})


def all_pages(api, url, **query):
    page = api.get(url, params=query).json()
    return page["items"] + (all_pages(api, url, **query | {"cursor": page["next"]}) if page["next"] else [])


@pytest.mark.parametrize("authorization", ["", "Bearer wrong", "Basic key"])
def test_every_route_but_health_and_schema_needs_the_token(api, authorization):
    paths = api.get("/openapi.json", headers={"Authorization": ""}).json()["paths"]
    del paths["/healthz"]
    assert paths
    for path, methods in paths.items():
        for method in methods:
            reply = api.request(method, re.sub(r"{\w+}", "1", path), headers={"Authorization": authorization})
            assert (reply.status_code, reply.headers["content-type"]) == (401, "application/problem+json")


def test_the_demo_is_open_to_read_but_not_to_change(pool):
    api = TestClient(create_api(Settings(demo=True), pool))
    assert api.get("/api/v1/buildings").status_code == 200
    assert api.put(SHED_URL, content=SHED_TOML, headers=TOML).status_code == 401


def test_health_waits_for_ingest(api, pool):
    assert api.get("/healthz").status_code == 503
    with pool.connection() as connection:
        heartbeats.beat(connection, "ingest", taking_data=True)
    assert api.get("/healthz").status_code == 200


def test_only_a_changed_building_gets_a_new_revision(api):
    first = api.put(SHED_URL, content=SHED_TOML, headers=TOML)
    assert (first.status_code, first.json()["revision"]) == (201, 1)
    assert api.put(SHED_URL, json=tomllib.loads(SHED_TOML)).json()["revision"] == 1
    name = "Сарай'; DROP TABLE buildings; -- <b>"
    revised = api.put(
        SHED_URL, content=SHED_TOML.replace('"Shed"', f'"{name}"').encode("utf-16"), headers=TOML
    )
    assert (revised.status_code, revised.json()["revision"]) == (200, 2)
    assert api.get(SHED_URL).json()["name"] == name
    assert api.get(f"{SHED_URL}/condition").json()["superstructure"]["state"] == "unknown"


@pytest.mark.parametrize(
    ("url", "content", "status", "cause"),
    [
        (SHED_URL, SHED_TOML.replace("elevation_m = 9", "elevaton_m = 9"), 422, "elevation_m"),
        ("/api/v1/buildings/barn", SHED_TOML, 422, "'shed' but the address has 'barn'"),
        pytest.param(SHED_URL, "#" * 3_000_000, 413, "at most 2 MB", id="too large"),
    ],
)
def test_a_refused_building_file_names_the_cause(api, url, content, status, cause):
    reply = api.put(url, content=content, headers=TOML)
    assert reply.status_code == status
    assert cause in reply.json()["detail"]
    assert api.get(url).status_code == 404


def test_lists_come_whole_in_pages(api, pool):
    ids = ["A", "b", "c-1", "shed"]
    for name in ids:
        api.put(f"/api/v1/buildings/{name}", content=SHED_TOML.replace('"shed"', f'"{name}"'), headers=TOML)
    assert [each["id"] for each in all_pages(api, "/api/v1/buildings", limit=3)] == ids
    Intake(pool).store(messages(0, 600))
    let_pass(pool, 2)
    run_due_jobs(pool)
    found = all_pages(api, f"{SHED_URL}/identifications", limit=2, start="2025-03-01T06:02+06:00")
    assert [each["start"] for each in found] == [f"2025-03-01T00:0{minute}:00Z" for minute in (2, 4, 6, 8)]
    latest = api.get(f"{SHED_URL}/identifications/latest").json()
    assert latest["start"] == found[-1]["start"]
    assert latest["plots"]["spectrum"]["frequency_hz"]


def test_traces_keep_their_peaks_and_gaps(api, pool):
    add_building(pool)
    assert api.get(f"{SHED_URL}/traces").json() == {"channels": []}
    Intake(pool).store([*messages(0, 50), *messages(60, 100)])
    trace = api.get(f"{SHED_URL}/traces", params={"seconds": 60, "points": 6}).json()["channels"][0]
    assert trace["start"] == f"{START + timedelta(seconds=40):%FT%TZ}"
    peaks = [counts(CHANNELS[0], second, second + 10).max() / 1e5 for second in range(40, 100, 10)]
    assert trace["maxima"] == pytest.approx([peaks[0], None, *peaks[2:]])


def test_a_rejected_message_can_be_fetched_back(api, pool):
    add_building(pool)
    Intake(pool).store([Message(TOPIC, bytes([number])) for number in range(3)])
    rejected = all_pages(api, "/api/v1/rejected-messages", building="shed", limit=2)
    payloads = [api.get(f"/api/v1/rejected-messages/{each['id']}/payload").content for each in rejected]
    assert payloads == [b"\2", b"\1", b"\0"]
