"""Results whose truth is known, and a report's text and figures."""

import html
import json
import re
from functools import cache

import tomli_w

from tests.ident.shaken import building_of, record_of, shake
from tirek_ident import Building, identify
from tirek_ident.earthquake import assess_event
from tirek_ident.simulation.examples import demo_buildings

MARKUP = '</script><img src="x" onerror="alert(1)"> {0} <b>Б'
SHAKEN = shake(4.0)
ISOLATED = building_of(
    sensors=(0, 1, 3, 5),
    isolation={"design_displacement_m": 0.3, "gap_m": 0.4},
    name=MARKUP,
    site={"code": "DBN B.1.1-12", "ground_acceleration_g": 0.4, "soil": "II"},
    equipment=[{"name": MARKUP, "level": "5", "frequency_hz": 2.0, "capacity_m_s2": 1.0}],
)
TOWER = demo_buildings()[2]


def revised(building, **changes):
    return Building.model_validate(building.model_dump(exclude_unset=True) | changes)


def as_toml(building):
    return tomli_w.dumps(building.model_dump(mode="json", exclude_unset=True))


@cache
def earthquake():
    return assess_event(ISOLATED, record_of(ISOLATED, SHAKEN))


@cache
def survey():
    return identify(TOWER.building, TOWER.record(0, 400, 0.0))


def text_of(report):
    body = report[report.index("<main>") : report.index("</main>")]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def figures_of(report):
    return json.loads(re.search(r'id="figures">(.*?)</script>', report)[1])


def trace(figure, name):
    return next(each for each in figure["data"] if each.get("name") == name)
