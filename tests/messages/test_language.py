import ast
import re
from string import Formatter

import pytest
from babel.messages.pofile import read_po

from earnotch.messages.languages import CATALOGUES, catalogue_files
from earnotch.settings import Settings
from scripts.update_catalogues import messages


def language(code, timezone="Asia/Kolkata", **report):
    return Settings(programme={"name": "x", "city": "x", "timezone": timezone}, report=report).language(code)


def fields(message):
    return {(name, form) for _, name, form, _ in Formatter().parse(message) if name}


@pytest.mark.parametrize("code", catalogue_files())
def test_every_message_is_translated_with_the_same_values(code):
    with (CATALOGUES / f"{code}.po").open("rb") as file:
        catalogue = read_po(file)
    assert {message.id for message in catalogue} == {message.id for message in messages()}
    for message in catalogue:
        if message.id:
            forms = message.string if message.pluralizable else [message.string]
            assert len(forms) == (catalogue.num_plurals if message.pluralizable else 1)
            for form in forms:
                assert form, message.id
                assert fields(form) == fields(message.id[1] if message.pluralizable else message.id), message.id


def test_no_message_hides_from_the_translator_in_an_f_string():
    for path in CATALOGUES.parents[1].rglob("*.py"):
        for text in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            calls = ast.walk(text) if isinstance(text, ast.JoinedStr) else ()
            assert not [call for call in calls if getattr(getattr(call, "func", None), "id", "") == "t"], path


@pytest.mark.parametrize(
    ("t", "number", "month"),
    [
        (language("en"), "1,23,456.5", "March 2025"),
        (language("en", "Africa/Dar_es_Salaam"), "123,456.5", "March 2025"),
        (language("en", locale="en_US"), "123,456.5", "March 2025"),
        (language("hi"), "1,23,456.5", "मार्च 2025"),
        (language("ru"), "123 456,5", "март 2025"),
    ],
)
def test_numbers_and_months_are_local(t, number, month):
    assert (re.sub(r"\s", " ", t.number(123456.5, 1)), t.month("2025-03")) == (number, month)


def test_russian_counts_take_their_own_plurals():
    t = language("ru")
    assert [t.plural("{n} city", "{n} cities", n) for n in (1, 3, 11)] == ["1 город", "3 города", "11 городов"]


@pytest.mark.parametrize(("value", "shown"), [(24_374, "24,000"), (996, "1,000"), (7.4, "7"), (0, "0"), (None, "–")])
def test_estimates_are_rounded_to_two_figures(value, shown):
    assert language("en").rounded(value) == shown
