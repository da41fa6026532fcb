"""The names of the months in many languages and three calendars, and the other words that dates hold."""

import json
import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from earnotch.settings.inputs import Calendar

_HERE = Path(__file__)
_WORDS = tomllib.loads(_HERE.with_name("date_words.toml").read_text(encoding="utf-8"))
_WIDESPREAD = {"en", "es", "pt", "fr", "ru", "hi"}


def plain(text: str) -> str:
    """In lower case, with no Latin accents and no stops in abbreviations such as "ก.ย." and "B.S."."""
    if not text.isascii():
        text = re.sub(r"(?<=[A-Za-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", text))
        text = unicodedata.normalize("NFKC", text).replace("\u0970", ".")
    return re.sub(r"(?<=[^\d\s.])\.(?!\d)", "", text.casefold())


def listed(name: str) -> frozenset[str]:
    return frozenset(plain(_WORDS[name]).split())


ERAS: dict[str, Calendar] = {word: name for name, words in _WORDS["eras"].items() for word in plain(words).split()}
_OWN: dict[str, tuple[Calendar, int]] = {
    word: (calendar, number)
    for calendar, months in _WORDS["months"].items()
    for number, words in enumerate(months, 1)
    for word in plain(words).split()
}


@cache
def _meanings() -> dict[str, dict[str, int]]:
    """For each name, its month in each language that has it."""
    meanings = defaultdict[str, dict[str, int]](dict)
    for language, names in json.loads(_HERE.with_suffix(".json").read_text(encoding="utf-8")).items():
        for name, number in names.items():
            meanings[name][language] = number
    return dict(meanings)


def month_named(word: str, language: str | None = None) -> tuple[Calendar | None, int] | None:
    """The month, with its calendar if that is not the Western one. "Listopad" needs a language: it has two meanings."""
    if own := _OWN.get(word):
        return None if own[0] == "gregorian" else own[0], own[1]
    meanings = _meanings().get(word, {})
    if language in meanings:
        return None, meanings[language]
    numbers = {meanings[code] for code in _WIDESPREAD & meanings.keys()} or set(meanings.values())
    return (None, numbers.pop()) if len(numbers) == 1 else None


def language_of(words: Iterable[str]) -> str | None:
    """The language that has all the month names among `words`, if those that do agree on their meanings."""
    known = [_meanings()[word] for word in set(words) if word in _meanings()]
    languages = sorted(set.intersection(*map(set, known))) if known else []
    readings = {tuple(meanings[language] for meanings in known) for language in languages}
    return languages[0] if len(readings) == 1 else None
