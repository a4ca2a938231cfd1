"""The dashboard's only source: the public HTTP API, read with the visitor's own token."""

from collections.abc import Callable
from typing import TypeVar

import httpx
from pydantic import ValidationError

from tirek_ident.errors import TirekError
from tirek_ident.results.envelopes import Envelopes
from tirek_ident.results.identification import Identification
from tirek_ident.results.overview import Overview
from tirek_ident.results.trends import Trends
from tirek_ident.value import Value

_TIMEOUT_S = 15.0
_Document = TypeVar("_Document", bound=Value)


class ApiError(TirekError):
    """The API gave no usable answer."""


class SignInError(ApiError):
    """The API wants a token, or another one."""


class NotFoundError(ApiError):
    """The API has no such thing."""


class _Buildings(Value):
    items: tuple[Overview, ...]
    next: str | int | None


class Api:
    def __init__(self, client: httpx.Client, visitors_token: Callable[[], str | None]) -> None:
        self._client = client
        self._visitors_token = visitors_token

    def buildings(self) -> list[Overview]:
        page = self._read(_Buildings, "", limit=100)
        buildings = list(page.items)
        while page.next is not None:
            page = self._read(_Buildings, "", limit=100, cursor=page.next)
            buildings += page.items
        return buildings

    def building(self, building_id: str) -> Overview:
        return self._read(Overview, f"/{building_id}")

    def latest_identification(self, building_id: str) -> Identification | None:
        try:
            return self._read(Identification, f"/{building_id}/identifications/latest")
        except NotFoundError:
            return None

    def trends(self, building_id: str) -> Trends:
        return self._read(Trends, f"/{building_id}/trends")

    def traces(self, building_id: str) -> Envelopes:
        return self._read(Envelopes, f"/{building_id}/traces", seconds=60, points=600)

    def _read(self, document: type[_Document], path: str, **query: str | int) -> _Document:
        response = self._get(path, self._visitors_token(), **query)
        try:
            return document.model_validate_json(response.content)
        except ValidationError as error:
            raise ApiError("The API's answer cannot be read; it may run another version of Tirek.") from error

    def _get(self, path: str, token: str | None, **query: str | int) -> httpx.Response:
        if token and not (token.isascii() and token.isprintable()):
            raise SignInError("A token holds only Latin letters, digits and punctuation.")
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        try:
            response = self._client.get(
                f"/api/v1/buildings{path}", params=query, headers=headers, timeout=_TIMEOUT_S
            )
        except httpx.HTTPError as error:
            raise ApiError("The Tirek service does not answer.") from error
        if response.is_success:
            return response
        raise {401: SignInError, 404: NotFoundError}.get(response.status_code, ApiError)(_detail(response))


def _detail(response: httpx.Response) -> str:
    try:
        return str(response.json()["detail"])
    except (ValueError, KeyError, TypeError):
        return f"The Tirek service answered with status {response.status_code}."
