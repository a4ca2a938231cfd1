"""Who may do what."""

from secrets import compare_digest
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from tirek_services.settings import Settings

_OPEN_IN_THE_DEMO = ("/acknowledgement", "/demo/earthquake")
_Credentials = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


def check_access(request: Request, credentials: _Credentials) -> str:
    """Gives the name of the caller."""
    settings: Settings = request.app.state.settings
    if settings.demo and (request.method == "GET" or request.url.path.endswith(_OPEN_IN_THE_DEMO)):
        return "demo"
    if credentials is None:
        raise _refusal("Send a token in the header 'Authorization: Bearer TOKEN'.")
    expected = settings.admin_token.get_secret_value() if settings.admin_token else ""
    if not (expected and compare_digest(credentials.credentials.encode(), expected.encode())):
        raise _refusal("That token is not known.")
    return "admin"


Caller = Annotated[str, Depends(check_access)]


def _refusal(detail: str) -> HTTPException:
    return HTTPException(401, detail, {"WWW-Authenticate": "Bearer"})
