"""One column of text to typed values. Each distinct text is read once."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from difflib import get_close_matches
from typing import Any

import polars as pl

from earnotch.errors import RefusedFileError
from earnotch.names import words
from earnotch.readers import dates
from earnotch.readers.numbers import evident_decimal, possible_numbers
from earnotch.schemas import common
from earnotch.schemas.kind import Field

DTYPES: Mapping[str, pl.DataType] = {
    "date": pl.Date(),
    "count": pl.Int32(),
    "number": pl.Float64(),
    "flag": pl.Boolean(),
    "choice": pl.String(),
    "text": pl.String(),
    "id": pl.String(),
}
_NO_ID = ["0", "-", "--", "?", "NA", "N/A", "#N/A", "NAN", "NIL", "NONE", "NULL", "UNKNOWN", "NO TAG", "UNTAGGED"]
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first"}


@dataclass(frozen=True)
class Conventions:
    """What the settings and the file say about how values are written."""

    today: date
    timezone: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    excel_dates: str | None = None
    is_workbook: bool = False


@dataclass(frozen=True)
class Parsed:
    values: pl.Series
    faults: dict[str, str] = field(default_factory=dict)
    """What is wrong with each text that could not be read."""
    months: list[str] = field(default_factory=list)
    """The texts that name a month rather than a day."""
    settings_used: frozenset[str] = frozenset()
    """Which of `date_order` and `timezone` could change the values."""


class _UnreadableError(Exception):
    pass


def parse_column(text: pl.Series, field: Field, conventions: Conventions, header: str) -> Parsed:
    if field.type == "id":
        return Parsed(_parse_ids(text))
    distinct = text.unique().drop_nulls().to_list()
    if field.type == "date":
        return _parse_dates(text, distinct, field, conventions, header)
    if field.type in ("count", "number"):
        decimal = conventions.decimal or evident_decimal(distinct)
        return _map(text, distinct, field, lambda value: _number(value, field, decimal))
    read = {"flag": _flag, "choice": _choice, "text": _text}[field.type]
    return _map(text, distinct, field, lambda value: read(value, field))


def _map(text: pl.Series, distinct: list[str], field: Field, read: Callable[[str], Any]) -> Parsed:
    meanings, faults = [], {}
    for value in distinct:
        try:
            meanings.append(read(value))
        except _UnreadableError as fault:
            meanings.append(None)
            faults[value] = str(fault)
    if meanings == distinct and DTYPES[field.type] == pl.String:
        return Parsed(text)
    values = pl.Series(meanings, dtype=DTYPES[field.type])
    return Parsed(values.gather(text.cast(pl.Enum(distinct)).to_physical()), faults)


def _parse_ids(text: pl.Series) -> pl.Series:
    column = pl.first()
    ids = text.to_frame().select(pl.when(~column.str.to_uppercase().is_in(_NO_ID)).then(column)).to_series()
    if ids.str.contains(r"[^ -~]").any():
        return pl.Series([value and dates.plain_digits(value) for value in ids], dtype=pl.String)
    return ids


def _is_missing(value: str) -> bool:
    return words(value) in common.MISSING or not value.strip("-\u2013\u2014?. ")


def _text(value: str, field: Field) -> str | None:
    if _is_missing(value):
        return None
    # Number columns with gaps are often exported as 12.0.
    return re.sub(r"^(\d+)\.0$", r"\1", " ".join(unicodedata.normalize("NFC", value).split()))


def _flag(value: str, field: Field) -> bool | None:
    word, name = words(value), words(field.name)
    if word in (*common.YES, name, "present") or value in "✓✔":
        return True
    if word in (*common.NO, f"not {name}", f"non {name}", "absent", "none"):
        return False
    if _is_missing(value) or word in common.UNKNOWN:
        return None
    raise _UnreadableError("is not yes or no.")


def _choice(value: str, field: Field) -> str | None:
    word = words(value) or {"♀": "female", "♂": "male"}.get(value, "")
    if word in field.choices:
        return field.choices[word]
    if _is_missing(value) or word in common.UNKNOWN:
        return None
    if close := get_close_matches(word, field.choices, n=1, cutoff=0.8):
        hint = f'Did you mean "{field.choices[close[0]]}"?'
    else:
        hint = f"Use {', '.join(dict.fromkeys(field.choices.values()))}, or map it under values in a [[layout]]."
    raise _UnreadableError(f"is not a known {field.name.replace('_', ' ')}. {hint}")


def _number(value: str, field: Field, decimal: str | None) -> float | None:
    is_count = field.type == "count"
    if is_count and (words(value) == "nil" or not value.strip("-\u2013\u2014")):
        return 0
    if _is_missing(value) and not field.is_essential:
        return None
    numbers = possible_numbers(re.sub(r"(?i) ?km$", "", value) if field.name == "km" else value, decimal)
    numbers = {number for number in numbers if number.is_integer() or not is_count}
    if not numbers:
        raise _UnreadableError("is not a whole number." if is_count else "is not a number.")
    low, high = field.bounds
    numbers = {number for number in numbers if low <= number <= high}
    if not numbers:
        raise _UnreadableError(f"is not between {low:,} and {high:,}.")
    if len(numbers) > 1:
        raise _UnreadableError('could be two numbers. Set decimal = "." or "," in a [[layout]].')
    return int(numbers.pop()) if is_count else numbers.pop()


def _parse_dates(text: pl.Series, distinct: list[str], field: Field, conventions: Conventions, header: str) -> Parsed:
    readings = {value: dates.read_date(_without_seconds(value), conventions.timezone) for value in distinct}
    try:
        order = _date_order(readings, conventions.date_order, header)
    except RefusedFileError:
        if field.is_essential:
            raise
        order = None
    to_swap = _swapped_cells(readings, order, conventions, header) if field.is_essential else set()
    latest = conventions.today + timedelta(days=1)

    def read(value: str) -> date | None:
        reading = readings[value]
        if _is_missing(value) and not field.is_essential:
            return None
        if order is None and reading.is_ambiguous:
            raise _UnreadableError("could be day first or month first. Set date_order.")
        day: date | None = getattr(reading, order) if order else reading.dmy or reading.mdy
        if day is None and reading.only_order and order:
            raise _UnreadableError(f"is not a date with the {_ORDER_NAMES[order]}, as date_order or the column has it.")
        if day is None:
            raise _UnreadableError("is not a date.")
        day = dates.swap(day) if value in to_swap else day
        if day > latest:
            raise _UnreadableError("is in the future.")
        return day

    parsed = _map(text, distinct, field, read)
    # A spreadsheet stores "March 2025" as the first of March.
    is_month_column = "month" in words(header).split() and (parsed.values.dt.day() == 1).all()
    months = [value for value, reading in readings.items() if reading.is_month or is_month_column]
    used = {
        "date_order": any(reading.dmy != reading.mdy for reading in readings.values()),
        "timezone": any(reading.has_offset for reading in readings.values()),
    }
    return Parsed(parsed.values, parsed.faults, months, frozenset(name for name in used if used[name]))


def _without_seconds(value: str) -> str:
    """Seconds never change the day, and without them most timestamps have been read before."""
    return re.sub(r"(?<=\d:\d\d):\d\d(\.\d+)?", "", value, count=1) if len(value) > 15 else value


def _date_order(readings: dict[str, dates.Readings], setting: str | None, header: str) -> str | None:
    evident = dates.evident_order(readings.values())
    ambiguous = min((value for value, reading in readings.items() if reading.is_ambiguous), default=None)
    if ambiguous and not (setting or evident):
        raise RefusedFileError(
            f'In "{header}", {ambiguous} could be day first or month first, and the other dates do not settle it. '
            'Set date_order = "dmy" or "mdy" under [programme] or in a [[layout]].'
        )
    contrary = sorted(value for value, reading in readings.items() if reading.only_order not in (None, setting))
    if setting and evident not in (None, setting) and len(contrary) > 1:
        raise RefusedFileError(
            f'In "{header}", dates such as {contrary[0]} have the {_ORDER_NAMES[str(evident)]}, but date_order is '
            f'"{setting}". Set date_order = "{evident}" in a [[layout]] for this file.'
        )
    return setting or evident


def _swapped_cells(
    readings: dict[str, dates.Readings], order: str | None, conventions: Conventions, header: str
) -> set[str]:
    if not conventions.is_workbook or conventions.excel_dates == "as_stored":
        return set()
    stored = {v: r.dmy for v, r in readings.items() if r.dmy and re.fullmatch(r"\d{4}-\d\d-\d\d \d\d:.*", v)}
    if conventions.excel_dates == "swapped":
        return set(stored)
    typed = [getattr(r, order) for r in readings.values() if order and r.only_order == order]
    if not any(r.is_ambiguous for r in readings.values()) and dates.looks_swapped(list(stored.values()), typed):
        raise RefusedFileError(
            f'In "{header}", the spreadsheet seems to have swapped day and month for days up to the 12th. In a '
            '[[layout]], set excel_dates = "swapped" to swap them back, or "as_stored" if they are right.'
        )
    return set()
