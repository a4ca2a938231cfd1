"""The topics on which stations publish."""

import re
from collections import Counter
from collections.abc import Set
from dataclasses import dataclass

from tirek_ident.building.description import BUILDING_ID_PATTERN
from tirek_ident.errors import RecordError

_ROOT = "tirek/v1"

# Wider than the valid topics, so that a station with a mistyped one is noticed rather than unheard.
ALL_STATIONS = f"{_ROOT}/#"


@dataclass(frozen=True, slots=True)
class Topic:
    building: str
    station: str
    kind: str
    """Names the payload's format. Whether it is a known one is for the decoder to say."""


def station_topic(building_id: str, station: str, kind: str = "mseed") -> str:
    return f"{_ROOT}/{building_id}/{station}/{kind}"


def is_feed_topic(topic: str) -> bool:
    """Whether a building file must name it, for its messages to mean anything."""
    return not is_own_topic(topic) or topic.endswith("/openeew")


def feed_filters(topics: Set[str]) -> set[str]:
    """What to subscribe to for them, beside ALL_STATIONS.

    Several with one parent share a filter, since the embedded broker allows a session only 14 more.
    """
    foreign = {topic for topic in topics if not is_own_topic(topic)}
    families = Counter(map(family_filter, foreign))
    return {family_filter(each) if families[family_filter(each)] > 2 else each for each in foreign}


def family_filter(topic: str) -> str:
    parent, _, _ = topic.rpartition("/")
    return f"{parent}/+" if parent else topic


def is_own_topic(topic: str) -> bool:
    return topic.startswith("tirek/")


def parse_topic(topic: str) -> Topic:
    parts = topic.removeprefix(f"{_ROOT}/").split("/")
    if not topic.startswith(f"{_ROOT}/") or len(parts) != 3 or not all(parts):
        raise RecordError(f"The topic {topic!r} is not of the form {_ROOT}/BUILDING/STATION/mseed or …/json.")
    if not re.fullmatch(BUILDING_ID_PATTERN, parts[0]):
        raise RecordError(
            f"{parts[0]!r} in the topic is not a building id: use letters, digits, '-' and '_'."
        )
    return Topic(*parts)
