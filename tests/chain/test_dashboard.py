"""A service with sign-in, set up from the browser."""

import json
import time

import pytest
from playwright.sync_api import expect

from tests.services.bench import SHED_TOML
from tirek_ingest.mqtt.publisher import Publisher

PASSWORD = "a few long words"


@pytest.fixture(scope="module")
def service(start_module_service):
    started = start_module_service("serve")
    for name, role in (("aida", "administrator"), ("bolot", "viewer")):
        user = {"role": role, "password": PASSWORD}
        started.client.put(f"/api/v1/users/{name}", json=user).raise_for_status()
    started.client.put("/api/v1/buildings/shed", content=SHED_TOML).raise_for_status()
    return started


def sign_in(page, address, name):
    page.goto(address)
    page.get_by_label("User name").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")


def test_a_viewer_signs_in_and_is_offered_no_action(service, page):
    sign_in(page, f"{service.url}/buildings/shed/setup", "bolot")
    expect(page.get_by_label("Building file")).to_have_value(SHED_TOML)
    expect(page.get_by_label("Building file")).not_to_be_editable()
    expect(page.locator("main button")).to_have_count(0)
    page.get_by_role("link", name="Buildings", exact=True).click()
    expect(page.locator("[data-building=shed]")).to_be_visible()
    expect(page.locator("main :is(button, .button)")).to_have_count(0)
    page.get_by_role("link", name="Sign out").click()
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()


def test_a_building_is_added_and_its_data_arrive(service, page):
    sign_in(page, service.url, "aida")
    page.get_by_role("link", name="Add a building").click()
    editor = page.get_by_label("Building file")
    sound = editor.input_value()
    editor.fill(sound.replace("elevation_m = 9.9", "elevaton_m = 9.9"))
    expect(page.locator("[data-problem*='did you mean elevation_m']")).to_have_text("elevaton_m = 9.9")
    page.get_by_role("button", name="Add the building").click()
    expect(page.get_by_text("Nothing was saved")).to_be_visible()
    as_windows_saves_it = (
        sound.replace("Clinic, block 3", "Поликлиника <3>").replace("\n", "\r\n").encode("cp1251")
    )
    page.locator("[type=file]").set_input_files(
        {"name": "c.toml", "mimeType": "", "buffer": as_windows_saves_it}
    )
    expect(page.get_by_text("The file has no errors")).to_be_visible()
    page.get_by_role("button", name="Add the building").click()
    expect(page.get_by_role("heading", name="Поликлиника <3>")).to_be_visible()

    page.locator(".verdict-banner", has_text="No data have come").get_by_role("link").click()
    page.get_by_role("button", name="Get credentials").click()
    expect(page.locator(".credentials dd")).to_have_count(4)
    broker, user, password, _ = page.locator(".credentials dd").all_inner_texts()
    page.get_by_role("link", name="Overview").click()
    reading = {"start": time.time() - 2, "sampling_rate_hz": 2, "samples": [0, 0.004, -0.004, 0]}
    with Publisher(broker.replace("://", f"://{user}:{password}@"), patience_s=60) as station:
        for channel in ("KG.CLIN.10.HN1", "KG.CLIN.99.HN1"):
            station.publish(
                "tirek/v1/clinic-3/CLIN/json", json.dumps(reading | {"channel": channel}).encode()
            )
    expect(page.locator("#traces .scatterlayer .trace")).to_have_count(1)
    assert page.evaluate("document.querySelector('#traces .js-plotly-plot').data[0].y") == [0, 4, -4, 0]
    page.locator(".tabs").get_by_role("link", name="Sensors").click()
    expect(page.locator("#channels .state")).to_have_text(["Sending", "No data yet"])
    expect(page.locator("#rejected")).to_contain_text("KG.CLIN.99.HN1")


def test_a_record_is_uploaded_and_the_baseline_reset(service, page):
    sign_in(page, f"{service.url}/buildings/shed/setup", "aida")
    table = "KG.SHED.00.HN1\n" + "0.001\n-0.001\n" * 50
    upload = page.locator("form", has_text="Choose files")
    upload.locator("[type=file]").set_input_files({"name": "a.csv", "mimeType": "", "buffer": table.encode()})
    upload.get_by_role("button", name="Upload").click()
    expect(upload.locator(".receipts .refusal")).to_contain_text("rate")
    upload.get_by_text("If a table does not say").click()
    upload.get_by_label("Rate (Hz)").fill("50")
    upload.get_by_label("First sample's time").fill("2025-03-01T06:00")
    upload.get_by_role("button", name="Upload").click()
    expect(upload).to_contain_text("2025-03-01 06:00:00 – 06:00:0")
    expect(page.locator("#facts")).to_contain_text("Silent for")

    page.get_by_text("Choose another period").click()
    page.get_by_label("From (UTC)").fill("2025-03-01T00:00")
    page.get_by_label("Until").fill("2025-03-02T00:00")
    page.get_by_role("button", name="Use this period").click()
    expect(page.get_by_text("The period holds 0 usable windows")).to_be_visible()
    page.get_by_text("Learn afresh").click()
    page.get_by_label("Reason").last.fill("New bearings")
    page.once("dialog", lambda question: question.accept())
    page.keyboard.press("Enter")
    expect(page.locator("#baselines")).to_contain_text("New bearings")


def test_a_lost_connection_takes_the_colour_away_until_it_is_back(service, page, faults):
    page.clock.install()
    sign_in(page, service.url, "bolot")
    expect(page.locator("[data-building=shed]")).to_be_visible()
    page.context.set_offline(True)
    page.wait_for_event("requestfailed")
    page.clock.fast_forward(20_000)
    expect(page.locator("#problem")).to_contain_text("The connection is lost")
    expect(page.locator("main")).to_have_css("filter", "grayscale(1)")
    page.context.set_offline(False)
    expect(page.locator("#problem")).to_be_empty()
    faults.clear()
