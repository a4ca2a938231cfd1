"""Reading a language's folder: results.po holds the templates of `phrase`, the other files those of `say`."""

from functools import cache
from gettext import GNUTranslations, NullTranslations
from importlib.resources import files
from io import BytesIO

import polib

from tirek_dashboard.language.templates import Templates

RESULTS = "results.po"


def catalogues(language: str) -> dict[str, polib.POFile]:
    folder = files("tirek_dashboard.language") / language
    found = sorted(folder.iterdir(), key=lambda file: file.name) if folder.is_dir() else []
    return {file.name: polib.pofile(file.read_text("utf-8")) for file in found if file.name.endswith(".po")}


@cache
def page_words(language: str) -> NullTranslations:
    words = NullTranslations()
    for name, catalogue in catalogues(language).items():
        if name != RESULTS:
            words.add_fallback(GNUTranslations(BytesIO(catalogue.to_binary())))
    return words


@cache
def result_words(language: str) -> Templates:
    entries = catalogues(language).get(RESULTS, polib.POFile()).translated_entries()
    return Templates({entry.msgid: entry.msgstr for entry in entries})
