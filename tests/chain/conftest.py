import pytest
from playwright.sync_api import expect

expect.set_options(timeout=60_000)


@pytest.fixture
def page(browser):
    """A page that fails its test on a console error, or on a request that would leave this machine."""
    faults = []

    def stay_here(route):
        if route.request.url.startswith("http://127.0.0.1:"):
            route.continue_()
        else:
            faults.append(route.request.url)
            route.abort()

    with browser.new_context(viewport={"width": 1400, "height": 1000}) as context:
        context.route("**/*", stay_here)
        opened = context.new_page()
        opened.on("console", lambda line: line.type == "error" and faults.append(line.text))
        opened.on("pageerror", lambda error: faults.append(str(error)))
        yield opened
        context.unroute_all(behavior="ignoreErrors")
    assert faults == []
