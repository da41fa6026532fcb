"""A column of text to days, months and longer periods."""

import re
from dataclasses import replace
from datetime import date, timedelta

import polars as pl

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.messages.questions import UnansweredError
from earnotch.schemas.inputs.kind import Field
from earnotch.schemas.inputs.lexicon import translated
from earnotch.values.date_questions import swapped_by_spreadsheet
from earnotch.values.date_styles import DateColumn
from earnotch.values.dates import Span, Style, reader
from earnotch.values.notation import SPLIT_YEAR
from earnotch.values.parsed import Conventions, Parsed, gathered, is_missing

_MANY_TEXTS = 5_000
_EPOCH = date(1970, 1, 1).toordinal()
_MONTH_HEADERS = frozenset(translated("month", "headers"))
_DATE_CELL = re.compile(r"\d{4}-\d\d-\d\d \d\d:.*")
_EXPORTED_CELL = re.compile(r"\d{4}-\d\d-\d\d( \d\d:.*)?|\d{5}(\.0)?")


def parse_dates(text: pl.Series, field: Field, conventions: Conventions, header: str) -> Parsed:
    """Seconds never change the day, nor does a time with no offset. Without them, few timestamps are distinct."""
    distinct = text.unique().drop_nulls()
    if len(distinct) < _MANY_TEXTS:
        return _read_dates(text, distinct, field, conventions, header)
    short = distinct.str.replace(r"(\d:\d\d):\d\d(\.\d+)?", "$1").str.replace(r"([ T])\d\d?:\d\d$", "${1}00:00")
    moments = short.str.replace("Z$", "+00:00").str.to_datetime("%Y-%m-%dT%H:%M%:z", strict=False, time_zone="UTC")
    if moments.count() and conventions.timezone:
        short = moments.dt.convert_time_zone(conventions.timezone).dt.date().cast(pl.String).fill_null(short)
    parsed = _read_dates(short, short.unique(), field, conventions, header)
    is_noted = short.is_in([*parsed.faults, *parsed.periods])
    noted = list(zip(distinct.filter(is_noted), short.filter(is_noted), strict=True))
    return replace(
        parsed,
        values=text.replace_strict(distinct, parsed.values, default=None),
        faults={long: parsed.faults[key] for long, key in noted if key in parsed.faults},
        periods={long: parsed.periods[key] for long, key in noted if key in parsed.periods},
        months=distinct.filter(short.is_in(parsed.months)).to_list(),
        settings_used=parsed.settings_used | ({"timezone"} if moments.count() else set()),
    )


def _read_dates(text: pl.Series, distinct: pl.Series, field: Field, conventions: Conventions, header: str) -> Parsed:
    column, style = DateColumn(distinct, conventions, header), None
    try:
        style = column.settle()
    except UnansweredError:
        if field.is_essential:
            raise
    spans, faults = _spans(column.texts, style, column.order, conventions)
    if not field.is_essential:
        faults = {value: fault for value, fault in faults.items() if not is_missing(value)}
    elif column.typed or conventions.excel_dates:
        spans |= _swapped_back(spans, conventions, header)
    latest = conventions.today + timedelta(days=1)
    for value in [value for value, span in spans.items() if span.first > latest]:
        faults[value] = Message("cells.in_the_future")
        del spans[value]
    longer = {value: span for value, span in spans.items() if span.first != span.last}
    months = [value for value, span in longer.items() if span.is_month]
    periods = {value: _so_far(span, conventions.today) for value, span in longer.items() if not span.is_month}
    days = pl.Series([span and span.first.toordinal() for span in map(spans.get, column.texts)], dtype=pl.Int32)
    # A spreadsheet stores "March 2025" as the first of March.
    if not _MONTH_HEADERS.isdisjoint(words(header).split()) and all(span.first.day == 1 for span in spans.values()):
        months = [value for value in spans if value not in periods]
    notes = [*column.notes, *_period_notes(longer, periods, conventions)]
    used = {"date_order": column.has_order, "timezone": any(span.has_offset for span in spans.values())}
    return Parsed(
        gathered(text, distinct, (days - _EPOCH).cast(pl.Date)),
        faults,
        notes if field.is_essential else [],
        column.questions if field.is_essential else [],
        months,
        periods,
        frozenset(name for name in used if used[name]),
        column.order,
    )


def _spans(
    texts: list[str], style: Style | None, order: str | None, conventions: Conventions
) -> tuple[dict[str, Span], dict[str, Message]]:
    """With no `style`, the order is in doubt, and only the dates that do not depend on it are read."""
    known = style or Style(zone=conventions.timezone)
    read, read_other = reader(known), reader(known.but(is_month_first=order != "mdy"))
    spans, faults = {}, {}
    for text in texts:
        span = read(text)
        if span and style:
            spans[text] = span
        elif span and read_other(text) not in (None, span):
            faults[text] = Message("cells.day_or_month_first")
        elif span := span or (None if order else read_other(text)):
            spans[text] = span
        elif order and read_other(text):
            faults[text] = Message("cells.not_day_first" if order == "dmy" else "cells.not_month_first")
        else:
            faults[text] = Message("cells.not_a_date")
    return spans, faults


def _so_far(span: Span, today: date) -> tuple[date, date]:
    """A total for a period that is still running is for its whole months so far."""
    last_month = today.replace(day=1) - timedelta(1)
    if span.last <= today:
        return span.first, span.last
    return span.first, last_month if (last_month - span.first).days >= 27 else max(today, span.first)


def _period_notes(
    spans: dict[str, Span], periods: dict[str, tuple[date, date]], conventions: Conventions
) -> list[Message]:
    notes = [
        Message("sheets.period_not_ended", text=text, last=last)
        for text, (_, last) in periods.items()
        if last != spans[text].last
    ]
    years = [
        text for text in periods if SPLIT_YEAR.search(text) and 363 < (spans[text].last - spans[text].first).days < 367
    ]
    if years and not conventions.year_starts:
        first, last = spans[min(years)][:2]
        notes.append(Message("sheets.year_assumed", text=min(years), first=first, last=last))
    return sorted(notes, key=lambda note: note.values["text"])


def _swapped_back(spans: dict[str, Span], conventions: Conventions, header: str) -> dict[str, Span]:
    """A spreadsheet set to the other order takes days up to the 12th for months, and leaves the rest as text."""
    if conventions.excel_dates == "as_stored":
        return {}
    is_set = conventions.excel_dates == "swapped"
    days = {text: span.first for text, span in spans.items() if span.first == span.last}
    stored = {text: day for text, day in days.items() if _EXPORTED_CELL.fullmatch(text)}
    typed = [day for text, day in days.items() if re.match(r"\d\d?[/.-]\d\d?[/.-]", text)]
    if _looks_swapped(list(stored.values()), typed):
        if not is_set:
            raise UnansweredError(swapped_by_spreadsheet(header))
    else:
        is_told = is_set and conventions.is_workbook
        stored = {text: day for text, day in stored.items() if is_told and _DATE_CELL.fullmatch(text)}
    return {text: Span(_swap(day), _swap(day)) for text, day in stored.items()}


def _looks_swapped(stored: list[date], typed: list[date]) -> bool:
    """Every converted date has a day of 12 or less, every typed one a later one, and they meet only if swapped."""
    if not stored or not typed or any(day.day > 12 for day in stored) or any(day.day <= 12 for day in typed):
        return False
    first, last = min(typed).replace(day=1), max(typed).replace(day=28) + timedelta(days=16)
    return sum(first <= _swap(day) <= last for day in stored) > sum(first <= day <= last for day in stored)


def _swap(day: date) -> date:
    return date(day.year, day.day, day.month) if day.day <= 12 else day
