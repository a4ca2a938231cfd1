"""Validation errors put into words that name the key and the fix."""

import re
from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from tirek_ident.building.channel import CHANNEL_ID_PATTERN
from tirek_ident.building.description import BUILDING_ID_PATTERN, Building

Location = tuple[int | str, ...]

TO_FILL_IN = "FILL IN"
"""Stands in a drafted file for what no header gave."""

_PATTERN_FIXES = {
    BUILDING_ID_PATTERN: "use up to 64 Latin letters, digits, '-' and '_', as in \"clinic-3\"",
    CHANNEL_ID_PATTERN: 'write network.station.location.channel, as in "KG.CLIN.00.HN1"',
}
_SYNTAX_FIXES = {
    r"^\s*```": "Delete the lines of backticks, which came with the copied text.",
    "^[^\"']*[\u00a0\u202f\u200b]": "It holds a no-break or invisible space; type that part again.",
    r"=\s*[“”„«‘’]": 'Use straight quotes, as in "roof".',
    r"=\s*-?\d+,\d": "Write the number with a decimal point and no comma, as in 3.9.",
    r"=\s*-?[\d.]+ +[^\s#]": "Write the number alone, with no unit or spaces.",
    r"=\s*[+-]?[^\W\d]": 'Put text in quotes, as in "roof".',
}


def describe_syntax_error(error: Exception, text: str) -> str:
    """The parser's words, the line it stopped at, and the fix where the slip is a common one."""
    if not (place := re.search(r"at line (\d+)", str(error))):
        return f"{error}."
    line = text.split("\n")[int(place[1]) - 1][:200]
    slips = _SYNTAX_FIXES.items() if "overwrite" not in str(error) else [("", "It is given twice; keep one.")]
    fix = next((fix for slip, fix in slips if re.search(slip, line)), "")
    return f"{error}. The line reads {line!r}. {fix}".rstrip()


def describe_problems(error: ValidationError) -> list[str]:
    """One line a problem. Entries of a list are counted from 1, as a person counts them."""
    problems = error.errors()
    suggested = {
        (*problem["loc"][:-1], _suggested_key(problem["loc"]))
        for problem in problems
        if problem["type"] == "extra_forbidden"
    }
    lines = []
    for problem in problems:
        is_echo = (problem["type"] == "missing" and problem["loc"] in suggested) or (
            problem["type"] == "too_short" and problem["input"]
        )
        if not is_echo:
            key = _key(problem["loc"])
            lines += (f"{key}: {_fix(problem)}" if key else _fix(problem)).splitlines()
    return lines


def _key(location: Location) -> str:
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location).lstrip(".")


def _fix(problem: ErrorDetails) -> str:
    location, given, context = problem["loc"], problem["input"], problem.get("ctx", {})
    if given == TO_FILL_IN:
        return f'still says "{TO_FILL_IN}"; put the value in its place'
    match problem["type"]:
        case "missing" | "too_short":
            return "missing; add it"
        case "string_too_short":
            return "empty; fill it in"
        case "extra_forbidden":
            if suggestion := _suggested_key(location):
                return f"unknown key; did you mean {suggestion}?"
            return f"unknown key; the keys here are {', '.join(_keys_beside(location))}"
        case "value_error":
            return str(context["error"])
        case "literal_error":
            close = get_close_matches(str(given).lower(), re.findall("'(.+?)'", context["expected"]), 1, 0.8)
            guess = f"did you mean {close[0]!r}? Else " if close and location[-1] != "unit" else ""
            return f"{given!r} is not known; {guess}use {context['expected']}"
        case "string_pattern_mismatch":
            return f"{given!r} will not do; {_PATTERN_FIXES.get(context['pattern'], 'use one line of text')}"
        case "float_parsing" | "float_type":
            return f"{given!r} is not a number; write it with a decimal point and no unit or quotes"
        case "tuple_type" if isinstance(given, dict):
            return f"must be a list; head each entry with [[{_key(location)}]], in double brackets"
        case "model_type":
            return "must be a table of keys and values"
    return f"{problem['msg'].replace('Input', repr(given), 1)}"


def _suggested_key(location: Location) -> str | None:
    typed, keys = str(location[-1]).lower(), _keys_beside(location)
    lacking_unit = [key for key in keys if key.startswith(f"{typed}_")]
    return next(iter(lacking_unit or get_close_matches(typed, keys, n=1)), None)


def _keys_beside(location: Location) -> list[str]:
    section: type[BaseModel] = Building
    for part in location[:-1]:
        if isinstance(part, str) and part in section.model_fields:
            section = _section_in(section.model_fields[part].annotation) or section
    return list(section.model_fields)


def _section_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_section_in, get_args(annotation))), None)
