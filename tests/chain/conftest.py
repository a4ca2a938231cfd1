import re

import pytest
from playwright.sync_api import expect

PATIENCE_MS = 90_000
ELSEWHERE = re.compile(r"^(?!http://127\.0\.0\.1:)")

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture
def faults():
    """What the browser complained of. A test that provokes a complaint takes it out."""
    found = []
    yield found
    assert found == []


@pytest.fixture
def page(browser, faults):
    """A page that fails its test on a console error, or on a request that would leave this machine."""

    def refuse(route):
        faults.append(route.request.url)
        route.abort()

    with browser.new_context(viewport={"width": 1400, "height": 1000}, locale="en") as context:
        context.set_default_timeout(PATIENCE_MS)
        context.route(ELSEWHERE, refuse)
        opened = context.new_page()
        opened.on("console", lambda line: line.type == "error" and faults.append(line.text))
        opened.on("pageerror", lambda error: faults.append(str(error)))
        yield opened
        context.unroute_all(behavior="ignoreErrors")
