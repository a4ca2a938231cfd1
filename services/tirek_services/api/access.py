"""Who may do what."""

from secrets import compare_digest
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from tirek_services.settings import Settings

_Credentials = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


def check_access(request: Request, credentials: _Credentials) -> None:
    settings: Settings = request.app.state.settings
    if settings.demo and request.method == "GET":
        return
    if credentials is None:
        raise _refusal("Send a token in the header 'Authorization: Bearer TOKEN'.")
    expected = settings.admin_token.get_secret_value() if settings.admin_token else ""
    if not (expected and compare_digest(credentials.credentials.encode(), expected.encode())):
        raise _refusal("That token is not known.")


def _refusal(detail: str) -> HTTPException:
    return HTTPException(401, detail, {"WWW-Authenticate": "Bearer"})
