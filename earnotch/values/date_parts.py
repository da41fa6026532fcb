"""Dates that a sheet gives in parts: in a title, a sheet's name, or columns of their own."""

import calendar
import re
from functools import lru_cache
from typing import Literal

from earnotch.core.names import plain_digits
from earnotch.values.dates import span_of

Grain = Literal["day", "month", "year", "period", "yearless day", "yearless month", "yearless period"]
_LEAP_YEARS = ("2024", "2080", "2016")
"""One that is safely past in each calendar that names its months."""
_LONGEST_PHRASE = 7
_NUMBERED = re.compile(
    r"(?i)(zone|ward|sector|phase|part|round|team|unit|route|form|annex|table|sheet|no)\W* (\d{1,3}|[ivx]+|[a-z]\d)\W*"
)
"""In "Zone II 2025" and "Ward 7 - 2025", the number is no month."""


@lru_cache(maxsize=20_000)
def grain(text: str) -> Grain | None:
    """What kind of time `text` names, in any language and calendar."""
    if span := span_of(text):
        days = (span[1] - span[0]).days + 1
        return "day" if days == 1 else "month" if _is_month(text, days) else "year" if 364 < days < 368 else "period"
    is_bare = re.fullmatch(r"[\d\W]*|[ivxIVX]+\W*", text) and not re.fullmatch(r"\d\d?/\d\d?", text)
    if is_bare or len(text) > 40:
        return None
    for year in _LEAP_YEARS:
        if span := span_of(f"{text} {year}"):
            days = (span[1] - span[0]).days + 1
            if days < 364:
                return "yearless day" if days == 1 else "yearless month" if _is_month(text, days) else "yearless period"
    return None


def _is_month(text: str, days: int) -> bool:
    return 28 <= days <= 32 and len(re.findall(r"\d+", text)) <= 5


def find_period(title: str) -> str | None:
    """The longest phrase in a title that is a date, a month, a period or a year."""
    parts = re.sub(r"[_()\[\]:|]|(?<=[^\W\d]{3})-(?=\d{4})", " ", plain_digits(title)[:300]).split()
    for size in range(min(len(parts), _LONGEST_PHRASE), 0, -1):
        for start in range(len(parts) - size + 1):
            phrase = " ".join(parts[start : start + size]).strip(",.-")
            is_numbering = start and _NUMBERED.fullmatch(f"{parts[start - 1]} {parts[start]}")
            if not (is_numbering or re.fullmatch(r"[\d ]{5,}", phrase)) and span_of(phrase):
                return phrase
    return None


def joined(year: str, month: str | None = None, day: str | None = None) -> str:
    """One text from the parts. `year` may be "2025-26" or hold the month, and `month` may hold the day or the year."""
    year, month, day = (re.sub(r"\.0$", "", plain_digits(part or "")) for part in (year, month, day))
    if month and not month.isdecimal() and span_of(month):
        year, month = month, ""
    span = span_of(year)
    if span and grain(year) in ("day", "month") and (month or day):
        if month:
            year = (re.findall(r"\d{4}", year) or [str(span[0].year)])[0]
        elif re.search(r"[^\W\d]", year):
            return f"{day} {year}"
        else:
            year, month = str(span[0].year), str(span[0].month)
    elif len(year) == 2 and not (day or month.isdecimal()):
        return f"{month}-{year}"
    if month.isdecimal() and len(year) == 4:
        return "-".join(filter(None, (year, month.zfill(2) if day else month.lstrip("0"), day and day.zfill(2))))
    if month.isdecimal() and 1 <= int(month) <= 12:
        month = calendar.month_abbr[int(month)]
    return " ".join(filter(None, (day, month, year)))
