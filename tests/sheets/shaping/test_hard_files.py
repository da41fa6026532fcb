"""A clear file is read without a question, however it is laid out. A doubtful one is asked about."""

import polars as pl
import pytest

from earnotch.sheets.preview import guess_kind
from tests.reading import Read, questions_about
from tests.sheets.shaping.hard_files import CLEAR, DOUBTFUL, OTHER_KINDS
from tests.spreadsheets import typed

DAY_FIRST = 'date_order = "dmy"'


@pytest.mark.parametrize("name", CLEAR)
def test_a_clear_register_is_read_unasked(name):
    sheets, expected = CLEAR[name]
    read = Read(typed(sheets), settings=DAY_FIRST)
    assert read.problems.filter(pl.col("severity") != "warning")["message"].to_list() == []
    assert (read.released if isinstance(expected, dict) else read.batch.dogs) == expected


@pytest.mark.parametrize("name", DOUBTFUL)
def test_a_doubtful_register_is_asked_about_and_one_choice_is_right(name):
    sheets, words, dogs = DOUBTFUL[name]
    question, *_ = questions_about(typed(sheets), settings=DAY_FIRST)
    assert words in str(question.message)
    assert dogs in [choice.dogs for choice in question.choices]


@pytest.mark.parametrize("name", OTHER_KINDS)
def test_other_kinds_take_the_same_shapes(name):
    kind, sheets, expected = OTHER_KINDS[name]
    read = Read(typed(sheets), kind, DAY_FIRST)
    assert read.problems.filter(pl.col("severity") != "warning")["message"].to_list() == []
    assert dict(zip(expected, read.total(*expected), strict=True)) == expected


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("Date|Route|Dogs seen|% notched;03/09/2025|A|40|25;04/09/2025|B|50|30", "is a percentage"),
        ("Month|Ward|Dogs;Sep 2025|Amer|40;Sep 2025|Sanganer|31", "belongs in releases/"),
    ],
)
def test_what_is_more_than_a_plain_count_is_asked_about(sheet, words):
    question, *_ = questions_about(typed(sheet), "surveys", DAY_FIRST)
    assert words in str(question.message)


@pytest.mark.parametrize(("ages", "kind"), [((30, 8, 51), "health"), ((3, 8, 1), "releases")])
def test_a_list_of_patients_is_told_from_a_list_of_dogs_by_their_ages(ages, kind):
    rows = "".join(f"2025-09-14,Amer,F,{age}\n" for age in ages)
    assert guess_kind(f"Date,Ward,Sex,Age\n{rows}".encode(), "list.csv", None) == kind
