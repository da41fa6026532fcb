"""The year of a month that is written without one."""

import re
from itertools import groupby, pairwise
from typing import NamedTuple, NoReturn

from earnotch.messages import Message, as_written
from earnotch.messages.questions import Choice
from earnotch.sheets.shaping.cell_text import grain
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.titles import context_of_name
from earnotch.values.dates import span_of

_LEAP_YEAR = 2024
_APRIL = 4


class Pieces(NamedTuple):
    """`year` may be a longer date, and `month` a whole one or "3-Sep"."""

    year: str | None
    month: str | None
    day: str | None


def _month_of(text: str | None) -> int | None:
    """None for a quarter, whose months depend on the year."""
    if not text or re.match(r"(?i)[qht] ?\d", text):
        return None
    span = span_of(f"{text} {_LEAP_YEAR}")
    return span[0].month if span else None


def calendar_year(year: str, month: str | None, starts: int | None) -> str:
    """The year in which a month falls, within "2025-26" or "July 2025 to June 2026". In doubt, `year` itself."""
    span, number = span_of(year), _month_of(month)
    if not span or not number or str(span[0].year) not in year:
        return year
    first, last = span
    if first.year == last.year:
        return str(first.year)
    if grain(year) != "year" or first.month != _APRIL:
        starts = first.month
    return str(first.year + (number < starts)) if starts else year


def first_month(draft: Draft, rows: list[Pieces]) -> int | None:
    """Months that run from July round to June show where the year starts. Under a single year they raise a doubt."""
    if draft.layout.year_starts:
        return draft.layout.year_starts
    bare = [
        row for row in rows if row.year and row.month and not row.day and grain(row.month) in (None, "yearless month")
    ]
    for year, own in groupby(sorted(bare, key=lambda row: str(row.year)), lambda row: str(row.year)):
        months = list(dict.fromkeys(filter(None, (_month_of(row.month) for row in own))))
        steps = list(pairwise(months))
        if (12, 1) in steps and all((later - earlier) % 12 <= 2 for earlier, later in steps):
            if year.isdecimal():
                _ask_which_years(draft, int(year))
            return months[0]
    return None


def _ask_which_years(draft: Draft, year: int) -> NoReturn:
    draft.stop(
        Message("questions.months_cross_new_year", year=year),
        *(
            Choice(Message("answers.start_in_year", year=n), {"values": {"year": {str(year): f"{n}-{n + 1}"}}})
            for n in (year, year - 1)
        ),
        Choice(Message("answers.all_in_year", year=year), {"year_starts": 1}),
        is_about_form=False,
    )


def ask_year(draft: Draft, text: str, column: str | None) -> NoReturn:
    latest = draft.file_context.today.year
    in_name = re.findall(r"(?<!\d)20\d\d(?!\d)", draft.file_context.file)
    years = dict.fromkeys([*in_name, *map(str, range(latest, latest - 3, -1))])
    draft.stop(
        Message("questions.which_year", text=text),
        *(Choice(as_written(year), {"constants": {"year": year}}) for year in years),
        column=column,
        is_about_form=False,
    )


def doubt_title(draft: Draft) -> None:
    """A sheet that was copied to start the next month may keep the last one's title."""
    named = context_of_name(draft.sheet or "")
    for key in ("date", "year") if not draft.layout.trust_rows else ():
        if key in named and len(titles := draft.above(key)) == 1 and _are_apart(named[key], title := min(titles)):
            draft.stop(
                Message("questions.sheet_name_or_title", sheet=draft.sheet, title=title),
                Choice(Message("answers.sheet_name"), {"constants": {key: "{sheet}"}}),
                Choice(Message("answers.title"), {"trust_rows": True}),
                is_about_form=False,
            )


def _are_apart(name: str, title: str) -> bool:
    ours, theirs = span_of(name), span_of(title)
    if ours and theirs:
        return ours[1] < theirs[0] or theirs[1] < ours[0]
    months = {span[0].month if span else _month_of(text) for span, text in ((ours, name), (theirs, title))}
    return "month" in str(grain(title)) and len(months - {None}) > 1
