"""The process that serves the API, the dashboard, or both on one port."""

from contextlib import ExitStack
from typing import Any, cast

import uvicorn
from a2wsgi import WSGIMiddleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

from tirek_services.api.app import PATHS, create_api
from tirek_services.servers.addresses import local_url
from tirek_services.settings import Settings
from tirek_services.store.database import open_pool


def run_web(settings: Settings, *, with_api: bool, with_dashboard: bool) -> None:
    with ExitStack() as resources:
        if with_api:
            assert settings.database_url
            pool = resources.enter_context(open_pool(settings.database_url, size=10))
            app: ASGIApp = create_api(settings, pool)
            if with_dashboard:
                app = _side_by_side(
                    app, _dashboard(local_url("http", settings.http_host, settings.http_port))
                )
        else:
            assert settings.api_url
            app = _dashboard(settings.api_url)
        if settings.demo:  # it has no sign-in, so another site's name must not lead a browser to it
            app = TrustedHostMiddleware(app, ["localhost", "127.0.0.1", "[::1]", settings.http_host])
        uvicorn.run(
            app,
            host=settings.http_host,
            port=settings.http_port,
            lifespan="off",
            log_config=None,
            access_log=False,
            timeout_graceful_shutdown=2,
        )


def _dashboard(api_url: str) -> ASGIApp:
    from tirek_dashboard.app import create_dashboard

    return cast(ASGIApp, WSGIMiddleware(cast(Any, create_dashboard(api_url))))


def _side_by_side(api: ASGIApp, dashboard: ASGIApp) -> ASGIApp:
    async def route(scope: Scope, receive: Receive, send: Send) -> None:
        await (api if scope["path"].startswith(PATHS) else dashboard)(scope, receive, send)

    return route
