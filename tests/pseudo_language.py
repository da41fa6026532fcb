"""A language whose catalogue is the English in Cyrillic letters, so that any Latin word in its text is untranslated."""

import re
import shutil
from collections.abc import Iterable
from functools import cache
from string import ascii_lowercase

import pytest
from babel.messages.catalog import Catalog

from earnotch.messages import languages
from scripts.update_catalogues import messages, write_catalogue

PSEUDO = "uk_UA"
"""A real locale, for its months and numbers. Its code is not two letters long, which nothing may assume."""
_CYRILLIC = "абцдефгхийклмнопщрстувшжыз"
_LETTERS = str.maketrans(ascii_lowercase + ascii_lowercase.upper(), _CYRILLIC + _CYRILLIC.upper())


def pseudo(english):
    """Fields in braces stay as they are."""
    return re.sub(
        r"\{.*?\}|[A-Za-z]+", lambda part: part[0] if "{" in part[0] else part[0].translate(_LETTERS), english
    )


def latin_words(text, own: Iterable[str] = ()):
    """Those of `text`, less the user's `own` texts."""
    for one in sorted(own, key=len, reverse=True):
        text = re.sub(rf"(?<![A-Za-z]){re.escape(one)}(?![A-Za-z])", " ", text)
    return set(re.findall(r"[A-Za-z]+", text))


@cache
def _catalogue():
    catalogue = Catalog(PSEUDO, fuzzy=False)
    for id in (message.id for message in messages() if message.id):
        forms = None if isinstance(id, str) else (id[0], *[id[1]] * (catalogue.num_plurals - 1))
        catalogue.add(id, tuple(map(pseudo, forms)) if forms else pseudo(id))
    return catalogue


@pytest.fixture
def pseudo_language(tmp_path_factory, monkeypatch):
    """Adds the language, in this process, by adding its one file. Returns its code."""
    folder = shutil.copytree(languages.CATALOGUES, tmp_path_factory.mktemp("languages") / "catalogues")
    write_catalogue(folder / f"{PSEUDO}.po", _catalogue())
    monkeypatch.setattr(languages, "CATALOGUES", folder)
    return PSEUDO
