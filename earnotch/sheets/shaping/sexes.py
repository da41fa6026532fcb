"""Sexes that are written as neither a word for each dog nor a number for each column."""

import re

import polars as pl

from earnotch.core.names import words
from earnotch.sheets.shaping.cell_text import number_in
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.keywords import keywords_of
from earnotch.values.parsed import is_missing

_PAIR = r"^(\d+) ?[/+] ?(\d+)$"


def split_sexes(draft: Draft) -> None:
    """Under "M/F", "18/22" is two totals."""
    column = draft.column("sex")
    sexes = [sex for word in words(draft.header(column or "")).split() if (sex := keywords_of(word).sex)]
    pairs = [re.fullmatch(_PAIR, text) for text in draft.sample(column)] if column and len(set(sexes)) == 2 else []
    if column and sum(map(bool, pairs)) * 2 > len(pairs) and not draft.is_told(column):
        for place, sex in enumerate(sexes[:2], 1):
            draft.make(f"{sex}s", pl.coalesce(pl.col(column).str.extract(_PAIR, place), column), [column])
        del draft.fields[column]


def read_ticks(draft: Draft) -> None:
    """Any one mark is a tick, if every row has it under either "Male" or "Female"."""
    sexes = [column for name in ("females", "males") if (column := draft.column(name))]
    marks = [set(draft.sample(column)) for column in sexes]
    is_marked = all(len(own) == 1 and number_in(min(own)) is None and not is_missing(min(own)) for own in marks)
    if len(sexes) == 2 and is_marked and (draft.is_blank(sexes[0]) != draft.is_blank(sexes[1])).all():
        for column, own in zip(sexes, marks, strict=True):
            draft.put(column, pl.col(column).replace(min(own), "1"))
