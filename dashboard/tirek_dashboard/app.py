"""The dashboard as a WSGI application."""

from importlib.resources import files
from typing import Any

import httpx
from dash import Dash, Input, Output, _dash_renderer
from flask import Flask, request
from werkzeug import Response

from tirek_dashboard.api import Api
from tirek_dashboard.pages import building, fleet
from tirek_dashboard.parts.shell import no_such_page, shell
from tirek_dashboard.sign_in import require_sign_in, visitor, visitors_token

_PAGES = (fleet, building)
_REACT_VERSION = "19.2.4"  # Mantine needs 19; Dash ships it, but loads 18 unless told
_DASH_PAGE_RULES = ("/", "/<path:path>")
# Dash and Plotly need inline scripts and styles; the policy's job is to keep every request on this host.
_CONTENT_POLICY = (
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; form-action 'self'; frame-ancestors 'self'"
)


def create_dashboard(api_url: str) -> Flask:
    """The dashboard, to be served at `/`. `api_url` is the address under which `/api/v1` lies."""
    api = Api(httpx.Client(base_url=api_url, trust_env=False), visitors_token)
    server = Flask(__name__, static_folder=None)
    require_sign_in(server, api_url)
    server.before_request(_refuse_unknown_page)
    server.after_request(_add_policy)
    _dash_renderer._set_react_version(_REACT_VERSION)  # type: ignore[no-untyped-call]
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="Tirek",
        update_title=None,
        index_string=files("tirek_dashboard").joinpath("templates/index.html").read_text("utf-8"),
        suppress_callback_exceptions=True,
        add_log_handler=False,
        enable_mcp=False,
    )
    app.layout = lambda: shell(signed_in=bool((who := visitor()) and not who.demo))
    app.callback(Output("page", "children"), Input("url", "pathname"))(_page_at)
    for page in _PAGES:
        page.register(app, api)
    return server


def _page_at(path: str | None) -> Any:
    for page in _PAGES:
        if match := page.PATH.fullmatch(path or "/"):
            return page.layout(**match.groupdict())
    return no_such_page()


def _refuse_unknown_page() -> Response | None:
    """Answers a request for a page that does not exist before Dash loads."""
    if request.url_rule is None or request.url_rule.rule not in _DASH_PAGE_RULES:
        return None
    if not any(page.PATH.fullmatch(request.path) for page in _PAGES):
        return Response("There is no such page. The list of buildings is at /.", 404)
    return None


def _add_policy(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = _CONTENT_POLICY
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response
