"""Translating finished English sentences, by finding the template that each was made from."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from string import Formatter

_SENTENCE_END = re.compile(r"(?<=\.) (?=[^a-z])")
_WITHIN_A_SENTENCE = r"(?:(?!\. [A-Z]).)*?"
_LONGEST_TEXT = 2000


@dataclass(frozen=True)
class _Template:
    english: str
    translation: str

    @cached_property
    def literals(self) -> list[str]:
        return [literal for literal, *_ in Formatter().parse(self.english)]

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        parts, seen = [], set()
        for literal, name, *_ in Formatter().parse(self.english):
            parts.append(re.escape(literal))
            if name in seen:
                parts.append(f"(?P={name})")
            elif name:
                holds_sentences = literal.endswith((". ", ": ")) and self.english.endswith(f"{{{name}}}")
                parts.append(f"(?P<{name}>{'.*' if holds_sentences else _WITHIN_A_SENTENCE})")
                seen.add(name)
        return re.compile("".join(parts))

    def fill(self, values: Mapping[str, str]) -> str:
        return "".join(
            literal + values.get(name or "", "") for literal, name, *_ in Formatter().parse(self.translation)
        )


class Templates:
    def __init__(self, translations: Mapping[str, str]) -> None:
        templates = (_Template(english, translation) for english, translation in translations.items())
        # The one with the most words of its own is the likeliest source.
        self._templates = sorted(templates, key=lambda template: -sum(map(len, template.literals)))
        self.translate = lru_cache(maxsize=4096)(self._translate)

    def _translate(self, text: str) -> str:
        if not self._templates or len(text) > _LONGEST_TEXT * (1 + text.count("\n")):
            return text
        return "\n".join(map(self._line, text.split("\n")))

    def _line(self, line: str) -> str:
        sentences, translated = _SENTENCE_END.split(line), []
        while sentences:
            runs = (
                (count, self._whole(" ".join(sentences[:count]))) for count in range(len(sentences), 0, -1)
            )
            count, text = next(((count, text) for count, text in runs if text is not None), (1, sentences[0]))
            translated.append(text)
            del sentences[:count]
        return " ".join(translated)

    def _whole(self, text: str) -> str | None:
        for template in self._templates:
            if all(literal in text for literal in template.literals) and (
                match := template.pattern.fullmatch(text)
            ):
                values = match.groupdict().items()
                return template.fill(
                    {name: value if value == text else self.translate(value) for name, value in values}
                )
        return None
