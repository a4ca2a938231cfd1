"""The OpenAPI document, and a page that shows it with nothing from the internet."""

from functools import cache
from importlib.resources import files
from typing import Any, Literal

from fastapi import APIRouter, FastAPI, Request
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import FileResponse, HTMLResponse, JSONResponse
from fastapi.routing import iter_route_contexts

from tirek_services.api.access import allow, rule_of

router = APIRouter(include_in_schema=False)

_POLICY = "default-src 'self' 'unsafe-inline' data: blob:; frame-ancestors 'none'"


@router.get("/openapi.json")
@allow("anyone")
def get_openapi(request: Request) -> JSONResponse:
    return JSONResponse(_document(request.app))


@router.get("/api/docs")
@allow("anyone")
def get_documentation() -> HTMLResponse:
    page = get_swagger_ui_html(
        openapi_url="/openapi.json",
        title="Tirek API",
        swagger_js_url="/api/docs/swagger-ui-bundle.js",
        swagger_css_url="/api/docs/swagger-ui.css",
        swagger_favicon_url="data:,",
        swagger_ui_parameters={"validatorUrl": None},
    )
    page.headers["Content-Security-Policy"] = _POLICY
    return page


@router.get("/api/docs/{name}")
@allow("anyone")
def get_documentation_asset(name: Literal["swagger-ui-bundle.js", "swagger-ui.css"]) -> FileResponse:
    return FileResponse(str(files("fastapi_offline") / "static" / name))


@cache
def _document(app: FastAPI) -> dict[str, Any]:
    """Says of each operation who may call it, from the rule that is enforced."""
    document = app.openapi()
    for route in iter_route_contexts(app.routes):
        for method in route.methods or ():
            operation = document["paths"].get(route.path_format, {}).get(method.lower())
            if operation and route.endpoint:
                role = rule_of(route.endpoint, method).role
                operation["x-least-role"] = role
                operation["description"] = f"{operation.get('description', '')}\n\nOpen to: {role}.".strip()
                if role == "anyone":
                    operation["security"] = []
    return document
