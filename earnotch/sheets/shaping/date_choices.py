"""Which column gives the date, where its header does not say."""

import re

import polars as pl

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.messages.questions import Choice
from earnotch.sheets.shaping.cell_text import are_dates, grain
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.headers import Match

_STAMPS = ("start", "end", "today", "created at", "timestamp", "time stamp")
"""When a form was filled in, which is the date only for want of another."""
_RANGE = (
    r"(camp |date |period )?(from|start|first day|desde|inicio|с|से)( date)?",
    r"(camp |date |period )?(to|end|till|until|last day|hasta|fin|по|तक)( date)?",
)
_MOST_CHOICES = 4


def date_choices(draft: Draft) -> list[str]:
    """The columns that could give the date, likeliest first."""

    def rank(column: str) -> int:
        keywords = draft.keywords(column)
        return 0 if is_date_out(draft, column) else 1 if keywords.has("sterilised") else 3 if keywords.stage else 2

    columns = [c for c in draft.open_columns if not draft.is_pinned(c) and not draft.is_bookkeeping(c)]
    return sorted(
        (c for c in columns if are_dates(draft.sample(c)) and not draft.keywords(c).has("birth", "aside")), key=rank
    )


def is_date_out(draft: Draft, column: str) -> bool:
    is_out = not {"outcome", "out", "exit"}.isdisjoint(words(draft.header(column)).split())
    return is_out or draft.keywords(column).has("released")


def join_ranges(draft: Draft) -> None:
    """A camp's first and last days, in two columns, are one period."""
    ends = [next((c for c in draft.open_columns if re.fullmatch(p, words(draft.header(c)))), None) for p in _RANGE]
    first, last = ends
    if first and last and not draft.layout.columns and draft.column("date") in (None, *ends) and not draft.lists_dogs:
        is_day = pl.col(last).is_null() | (pl.col(first) == pl.col(last))
        days = [pl.col(column).str.strip_suffix(" 00:00:00") for column in (first, last)]
        if (
            all(are_dates(draft.sample(c)) for c in (first, last))
            and not draft.cells.select(days[0].str.contains(":").any()).item()
        ):
            draft.make(
                "date", pl.when(is_day).then(first).otherwise(pl.concat_str(days, separator=" to ")), [first, last]
            )


def adopt_date(draft: Draft) -> None:
    """The only dates in a table whose other headers are understood are its dates, under any header."""
    if draft.column("date") or draft.layout.columns or "date" in draft.layout.constants:
        return
    columns = [column for column in date_choices(draft) if column not in draft.fields]
    if len(columns) == 1 and not (keywords := draft.keywords(columns[0])).has("died", "caught", "kept"):
        is_of_totals = grain(draft.sample(columns[0])[0]) != "day" or draft.column("count")
        if is_of_totals or keywords.has("released", "sterilised") or not keywords.rest:
            draft.pin("date", columns[0])


def doubt_stamp(draft: Draft, match: Match) -> None:
    date = match.columns.get("date")
    if not date or draft.is_told(date) or words(draft.header(date)) not in _STAMPS:
        return
    days = draft.cells[date].str.head(10)
    others = [c for c in date_choices(draft) if c in match.unread and words(draft.header(c)) not in _STAMPS]
    if others := [column for column in others if (draft.cells[column].str.head(10) != days).any()]:
        where = {"column": draft.quoted(others[:1]), "stamp": draft.quoted([date])}
        draft.stop(
            Message("questions.release_date_or_stamp", **where)
            if draft.is_clinic
            else Message("questions.date_or_stamp", **where),
            *(
                Choice(Message("answers.read_as_the_date", columns=draft.quoted([c])), draft.reading(date=[c]))
                for c in (*others[:_MOST_CHOICES], date)
            ),
            column=others[0],
        )
