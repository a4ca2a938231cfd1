"""From a file's bytes to a checked building."""

import json
import tomllib
from os import PathLike
from pathlib import Path
from typing import Literal

from pydantic import ValidationError

from tirek_ident.building.description import Building
from tirek_ident.building.problems import describe_problems, describe_syntax_error
from tirek_ident.errors import BuildingError, TirekError
from tirek_ident.text import decode_text


def load_building(path: str | PathLike[str]) -> Building:
    """Reads a building file in TOML. Raises BuildingError, which lists every problem found."""
    try:
        return parse_building(Path(path).read_bytes())
    except OSError as error:
        raise BuildingError(f"{path}: {error.strerror}.") from error
    except BuildingError as error:
        raise BuildingError(f"{path}: {error}") from error


def parse_building(content: bytes, syntax: Literal["TOML", "JSON"] = "TOML") -> Building:
    try:
        text = decode_text(content)
    except TirekError as error:
        raise BuildingError(str(error)) from error
    try:
        document = tomllib.loads(text) if syntax == "TOML" else json.loads(text)
    except (ValueError, RecursionError) as error:
        raise BuildingError(f"This is not valid {syntax}: {describe_syntax_error(error, text)}") from error
    try:
        return Building.model_validate(document)
    except ValidationError as error:
        problems = "".join(f"\n  {line}" for line in describe_problems(error))
        raise BuildingError(f"The building description needs mending:{problems}") from error
