import pytest
from playwright.sync_api import expect


@pytest.fixture(scope="module")
def demo(start_module_service):
    service = start_module_service("demo")

    def history_is_in():
        buildings = service.client.get("/api/v1/buildings").json()["items"]
        latest = [
            service.client.get(f"/api/v1/buildings/{each['id']}/identifications/latest").json()
            for each in buildings
        ]
        return all(
            each["progress"]["windows_analysed"] >= 30 and each["condition"]["as_of"] == result["end"]
            for each, result in zip(buildings, latest, strict=True)
        )

    service.wait_until(history_is_in, timeout_s=300)
    return service


def test_only_the_ageing_layer_is_flagged(demo):
    conditions = {
        each["id"]: each["condition"] for each in demo.client.get("/api/v1/buildings").json()["items"]
    }
    assert conditions["ageing"]["isolation"]["state"] == "alarm"
    assert conditions["ageing"]["isolation"]["stiffness_change"] == pytest.approx(0.25, abs=0.03)
    assert conditions["sound"]["isolation"]["state"] == "normal"
    assert {each["superstructure"]["state"] for each in conditions.values()} == {"normal"}


def test_the_flag_leads_to_its_evidence(demo, page):
    page.goto(demo.url)
    first = page.locator("[data-building]").first
    expect(first).to_have_attribute("data-building", "ageing")
    expect(first.locator("[data-part=isolation]")).to_have_attribute("data-state", "alarm")
    first.locator("a").click()
    for figure in ("traces", "spectrum", "pulses", "trends"):
        expect(page.locator(f"#{figure} .scatterlayer .trace").first).to_be_attached()
    expect(page.locator("#model tbody tr").first).to_be_visible()
    expect(page.get_by_text("Simulated building").first).to_be_visible()


def test_the_demo_answers_only_to_a_loopback_name(demo):
    assert demo.client.get("/api/v1/buildings", headers={"Host": "tirek.example"}).status_code == 400
