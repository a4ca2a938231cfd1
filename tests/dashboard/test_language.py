import ast
from collections import defaultdict
from pathlib import Path
from string import Formatter

import pytest

from tirek_dashboard.language import retell, speaking
from tirek_dashboard.language.catalogues import RESULTS, catalogues
from tirek_dashboard.language.templates import Templates

ROOT = Path(__file__).resolve().parents[2]
RUSSIAN = catalogues("ru")


def templates_in_source():
    """The first argument of each call, by the function called. A command's own `say` prints English."""
    found = defaultdict(set)
    for folder in ("ident", "ingest", "dashboard", "services"):
        for path in (ROOT / folder).rglob("*.py"):
            names = {"phrase", "say", "say_count"} if folder == "dashboard" else {"phrase"}
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.Call) and getattr(node.func, "id", None) in names:
                    assert isinstance(node.args[0], ast.Constant), f"{path}:{node.lineno} needs a literal"
                    found[node.func.id].add(node.args[0].value)
    return found


def fields(template):
    return {name for _, name, *_ in Formatter().parse(template) if name}


def test_the_catalogues_hold_what_the_source_says_and_nothing_else():
    source = templates_in_source()
    pages = [
        entry.msgid
        for name, each in RUSSIAN.items()
        if name != RESULTS
        for entry in each.translated_entries()
    ]
    assert sorted(pages) == sorted(source["say"] | source["say_count"])
    assert sorted(entry.msgid for entry in RUSSIAN[RESULTS].translated_entries()) == sorted(source["phrase"])


@pytest.mark.parametrize("name", RUSSIAN)
def test_a_translation_keeps_every_value(name):
    for entry in RUSSIAN[name]:
        for translation in entry.msgstr_plural.values() or [entry.msgstr]:
            assert fields(translation) == fields(entry.msgid_plural or entry.msgid), entry.msgid


def test_every_sentence_of_a_result_is_traced_to_its_own_template():
    def filled(template):
        return "".join(text + (f"<{name}>" if name else "") for text, name, *_ in Formatter().parse(template))

    with speaking("ru"):
        for entry in RUSSIAN[RESULTS]:
            assert retell(filled(entry.msgid)) == filled(entry.msgstr)


def test_sentences_are_translated_one_by_one_and_inside_each_other():
    templates = Templates(
        {
            "It moved {share:.0f} % of the gap.": "Смещение: {share} % зазора.",
            "It moved {share} % of its limit.": "Смещение: {share} % предела.",
            "{channel} was set aside. {why}": "{channel} исключён. {why}",
            "It is dead.": "Он молчит.",
        }
    )
    text = "It moved 12 % of the gap. Odd {words}. It moved 0.5 % of its limit.\nA.B..C was set aside. It is dead."
    assert templates.translate(text) == (
        "Смещение: 12 % зазора. Odd {words}. Смещение: 0.5 % предела.\nA.B..C исключён. Он молчит."
    )
