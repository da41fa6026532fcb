"""Putting each row's date together from its columns, the headings over it and the layout."""

import re
from collections.abc import Callable

import polars as pl

from earnotch.core.names import words
from earnotch.settings.inputs import DATE_PARTS
from earnotch.sheets.shaping.cell_text import DATE, are_dates, grain, is_yearless
from earnotch.sheets.shaping.draft import Draft, above
from earnotch.sheets.shaping.keywords import keywords_of, says_total
from earnotch.sheets.shaping.titles import Context, context_of_name
from earnotch.sheets.shaping.years import Pieces, ask_year, calendar_year, doubt_title, first_month
from earnotch.values.date_parts import find_period, joined
from earnotch.values.dates import span_of

_OWN = "own"
"""The date column, where it is none of the parts."""
_WEEK = r"(?i)(w(ee)?k ?[1-5]|[1-5]\w\w week)$"
"""Under a month's title, a week of that month."""
_SHORT_MONTH = r"^(0?[1-9]|1[0-2])/(1[3-9]|2\d)$"
"""Under "Month", 03/25 is March 2025."""
_MOST_TEXTS = 5_000
_FITS: dict[str, Callable[[str], bool]] = {
    "year": lambda text: grain(text) == "year" or bool(re.fullmatch(r"\d\d(\d\d)?(\.0)?", text)),
    "month": lambda text: is_yearless(text) or grain(text) == "month" or bool(_number(text, 13)),
    "day": lambda text: bool(_number(text, 32)),
}


def _number(text: str, most: int) -> str | None:
    found = re.fullmatch(r"(\d\d?)(\.0?|st|nd|rd|th)?", text)
    return found[1] if found and 1 <= int(found[1]) <= most else None


def find_date_parts(draft: Draft) -> None:
    """Year, month and day in columns of their own, unless one column has the whole date."""
    date = draft.column("date")
    if (
        date
        and draft.keywords(date).is_only("month")
        and all(re.match(_SHORT_MONTH, t) for t in draft.sample(date)[:9])
    ):
        draft.put(date, pl.col(date).str.replace(_SHORT_MONTH, "${1}/20${2}"))
    if date and _are_mostly(draft.sample(date), "day", "period"):
        return
    if date and all(keywords_of(text).tags and not grain(text) for text in draft.sample(date)[:30] or [""]):
        del draft.fields[date]  # As in a form that says "Month" beside the month, with its counts below.
        return
    found: dict[str, str] = {}
    for column in draft.open_columns:
        parts = [part for part in DATE_PARTS if draft.keywords(column).is_only(part)] or ["day"] * (
            column == date and not draft.keywords(column).has("quarter")
        )
        if parts and not draft.is_pinned(column) and (column == date or not draft.layout.columns):
            sample = [text for text in draft.sample(column) if not says_total(text)]
            if parts[0] not in draft.pinned and sum(map(_FITS[parts[0]], sample)) * 2 > len(sample):
                found.setdefault(parts[0], column)
    for column in draft.open_columns if "month" not in found and not draft.layout.columns else ():
        if draft.keywords(column).is_only("quarter") and "year" in found:
            draft.put(column, pl.col(column).str.replace(r"^([1-4])(st|nd|rd|th)?$", "Q${1}"))
            found["month"] = column
    is_whole = date and found == {"month": date} and _are_mostly(draft.sample(date), "month")
    if (draft.needs_dates and not is_whole) or found.keys() >= {"year", "month"}:
        draft.pinned |= found


def _are_mostly(texts: list[str], *grains: str) -> bool:
    return sum(grain(text) in grains for text in texts[:30]) * 2 > len(texts[:30])


def complete_dates(draft: Draft, is_only_table: bool) -> None:
    columns = {part: draft.pinned[part] for part in DATE_PARTS if part in draft.pinned}
    if (date := draft.column("date")) and date not in columns.values():
        columns[_OWN] = date
    given = _constants(draft)
    if not _is_incomplete(draft, columns, given):
        return
    if not given and not any(map(span_of, (text for column in columns.values() for text in draft.sample(column)[:3]))):
        doubt_title(draft)
    headings = {above(key): above(key) for key in ("year", "date") if above(key) in draft.cells.columns}
    texts = draft.cells.with_columns(none=pl.lit("")).select("none", **columns, **headings)
    distinct = texts.unique(maintain_order=True)
    named = _named_by_file(draft, is_only_table)
    fills_blanks = "date" in given or (_OWN in columns and texts[_OWN][0] is None)
    pieces = [_pieces(draft, row, given, named, fills_blanks) for row in distinct.to_dicts()]
    starts = first_month(draft, pieces)
    dates = pl.Series([_joined(own, starts) for own in pieces], dtype=pl.String)
    if not any(map(span_of, dates.drop_nulls())) and (yearless := next(filter(is_yearless, dates.drop_nulls()), None)):
        ask_year(draft, yearless, columns.get(_OWN) or columns.get("month"))
    lookup = distinct.with_columns(whole=dates)
    whole = texts.join(lookup, on=texts.columns, how="left", nulls_equal=True, maintain_order="left")["whole"]
    if list(columns) == [_OWN]:
        draft.put(columns[_OWN], whole)
    elif columns or dates.count():
        draft.make("date", whole, list(columns.values()))
        draft.is_reshaped |= not columns


def _is_incomplete(draft: Draft, columns: dict[str, str], given: Context) -> bool:
    if not columns:
        return bool(given) or (draft.needs_dates and _is_record_table(draft))
    if list(columns) != [_OWN]:
        return True
    cells, texts = draft.cells[columns[_OWN]], draft.distinct(columns[_OWN])
    if cells.has_nulls() and ("date" in given or cells[0] is None):
        return True
    unusual = texts.filter(~texts.str.contains(DATE)).head(_MOST_TEXTS)
    return any(is_yearless(text) or _may_be_day(text) for text in unusual)


def _is_record_table(draft: Draft) -> bool:
    """A date in the title makes no register of a cover page, nor of a table that has dates under another header."""
    has_dates = any(are_dates(draft.sample(column)) for column in draft.unknown_columns)
    return not has_dates and bool(draft.lists_dogs or draft.count_columns or len(draft.fields) > 1)


def _may_be_day(text: str) -> bool:
    """As "Sep 14" may, whereas "Sep-14" is how a spreadsheet shows a month."""
    return bool(re.fullmatch(r"[^\W\d]+\.? \d\d?", text))


def _constants(draft: Draft) -> Context:
    """One that is a sheet's or a file's name may have other words around its date."""
    constants = draft.layout.constants_for(draft.file_context.file, draft.sheet)
    return {
        name: text if grain(text) else find_period(text) or context_of_name(text).get("date", text)
        for name, text in constants.items()
        if name in ("date", *DATE_PARTS)
    }


def _named_by_file(draft: Draft, is_only_table: bool) -> Context:
    """A name such as "register 2026" dates its rows. One with a day in it may only say when it was sent."""
    named = context_of_name(draft.file_context.file)
    if "name" in named or grain(named.get("date", "")) == "day":
        return {}
    return {key: named[key] for key in ("year", "date")[: 1 + is_only_table] if key in named}


def _pieces(draft: Draft, row: dict[str, str | None], given: Context, named: Context, fills_blanks: bool) -> Pieces:
    """A row's own cells come first, then the layout, the nearest heading and the file's name."""
    heading = given.get("date") or row.get(above("date")) or named.get("date")
    dated_heading = heading if heading and span_of(heading) else None
    year = row.get("year") or given.get("year") or dated_heading or row.get(above("year")) or named.get("year")
    month = row["month"] if "month" in row else given.get("month") or heading
    day = row["day"] if "day" in row else given.get("day")
    year, month = (_mapped(draft, *part) for part in (("year", year), ("month", month)))
    if own := row.get(_OWN):
        if _may_be_day(own) and year and own[-2:] not in year:
            own = " ".join(reversed(own.split()))
        month, day = (month, own) if _number(own, 32) else (own, None)
    elif (_OWN in row and not fills_blanks) or ("day" in row and not (day and month)):
        return Pieces(None, None, None)
    elif "year" in row and "month" not in row and "day" not in row:
        month = None
    if month and re.match(_WEEK, month) and heading and "month" in str(grain(heading)):
        month = heading
    return Pieces(year, month, day and (_number(day, 32) or day))


def _mapped(draft: Draft, part: str, text: str | None) -> str | None:
    meanings = {words(key): value for key, value in draft.layout.values.get(part, {}).items()}
    return meanings.get(words(text or ""), text)


def _joined(pieces: Pieces, starts: int | None) -> str | None:
    """What cannot be completed is passed on as it is, so that the parser reports it."""
    year, month, day = pieces
    number = month and _number(month, 13)
    if month and not number and not is_yearless(month):
        return joined(month, None, day) if day and grain(month) == "month" else month
    if not year or (day and not month):
        return " ".join(filter(None, (day, month))) or None
    return joined(calendar_year(year, month, starts), number or month, day)
