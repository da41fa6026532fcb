"""The years, months and days that a text names, before any calendar is applied."""

import re
from functools import lru_cache
from typing import NamedTuple

from earnotch.settings.inputs import Calendar
from earnotch.values.month_names import ERAS, listed, month_named

APRIL = 4
_TOKEN = re.compile(r"\d+|[^\d\s/\\.,:;()'\u2019_°\u2010-\u2015-]+")
_FILLERS, _FINANCIAL = listed("fillers"), listed("financial_year")
_PARTS_OF_A_YEAR = dict.fromkeys(listed("quarter"), 3) | dict.fromkeys(listed("half"), 6)
_ROMAN = {
    name: n for n, name in enumerate(("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"), 1)
}
_ORDINALS = _ROMAN | {"first": 1, "second": 2, "third": 3, "fourth": 4, "1": 1, "2": 2, "3": 3, "4": 4}
_OTHER_WORDS = frozenset(
    (*_ORDINALS, *_PARTS_OF_A_YEAR, *_FINANCIAL, *listed("between"), *listed("week"), *listed("asides"))
)
_BETWEEN = re.compile(rf"\s(?:{'|'.join(listed('between'))})\s|[\u2010-\u2015~&-]")
_YEAR_IN_PART = re.compile(
    r"(?P<year>\d{4}(?:[/-]\d\d)?) \(?(?P<until>(?:till|until|up ?to|to|through|hasta|ate|по) )?(?P<months>[^\d()]+)\)?"
)
"""Such as "2024 (Jan-Jun)" and "2024-25 up to December"."""
SPLIT_YEAR = re.compile(r"(?<![\d/.])(?<!\d-)(\d{4}|\d\d) ?[/\u2010-\u2015-] ?(\d{4}|\d\d)(?![\d/.]|-\d)")


class Habits(NamedTuple):
    """What a text cannot say for itself."""

    is_month_first: bool = False
    is_year_first: bool = False
    """Whether 26-09-04 is in 2026."""
    has_split_years: bool = False
    """Whether 2011-12 is a year, and not December."""
    year_starts: int = APRIL
    language: str | None = None


class Point(NamedTuple):
    """A day, a month or a year."""

    year: str
    month: int | None = None
    day: int | None = None
    calendar: Calendar | None = None
    """If the month's name shows it."""
    years_later: int = 0


def tokens(text: str) -> list[str]:
    return [token for token in _TOKEN.findall(text) if token not in _FILLERS and token not in ERAS]


def has_only_date_words(text: str) -> bool:
    found = (token.strip("+*~&") for token in tokens(text))
    return all(not word or word.isdecimal() or word in _OTHER_WORDS or month_named(word) for word in found)


@lru_cache(maxsize=4096)
def named_span(text: str, habits: Habits) -> tuple[Point, Point] | None:
    """The first and last day, month or year that `text` names. It must be as `month_names.plain` gives it."""
    text = re.sub(r"^(\d\d?)(?:, ?\d\d?)+ ?(?:,|&|and) ?(?=\d\d? )", r"\1-", text)  # 5, 6, 7 Sep
    if part := _YEAR_IN_PART.fullmatch(text):
        whole, end = named_span(part["year"], habits), named_span(f"{part['months']} {part['year']}", habits)
        if whole and end:
            return (whole[0]._replace(month=whole[0].month or 1), end[1]) if part["until"] else end
    return _in_split_year(text, habits) or _in_calendar_year(text, habits)


def _in_calendar_year(text: str, habits: Habits) -> tuple[Point, Point] | None:
    found = tokens(text)
    if len(found) > 12 or any(len(token) > 4 for token in found if token.isdecimal()):
        return None
    if point := _point(found, habits):
        is_yearless_range = len(point.year) == 2 and re.search(r"\D \d\d? ?- ?\d\d$", text)
        return None if is_yearless_range else (point, point)
    if part := _part_of_year(found):
        return part
    splits = ((tokens(text[: mark.start()]), tokens(text[mark.end() :])) for mark in _BETWEEN.finditer(text))
    return next((span for left, right in splits if (span := _range(left, right, habits))), None)


def _in_split_year(text: str, habits: Habits) -> tuple[Point, Point] | None:
    """Such as "2023-24", "FY24", "April 2023-24" and "Q1 2023-24"."""
    is_financial = not _FINANCIAL.isdisjoint(tokens(text))
    split = SPLIT_YEAR.search(text)
    if (
        split
        and (is_financial or len(split[1]) == 4 or (habits.has_split_years and text == split[0]))
        and (int(split[1]) + 1 - int(split[2])) % 100 == 0
    ):
        year, rest = split[1], text[: split.start()] + text[split.end() :]
        if len(split[2]) == 2 and int(split[2]) <= 12 and text == split[0] and not habits.has_split_years:
            return None
    elif is_financial and (end := re.search(r"(\d{4}|\d\d)\W*$", text)):
        year, rest = str(int(end[1]) - (habits.year_starts > 1)).zfill(2), text[: end.start()]
    else:
        return None
    rest = re.sub("|".join(_FINANCIAL), " ", rest)
    span = _in_calendar_year(f"{rest} 2000", habits)
    if span is None:
        return None
    is_counted_from_start = span[0].month is None or _part_of_year(tokens(f"{rest} 2000")) is not None

    def moved(point: Point, otherwise: int) -> Point:
        month = point.month or otherwise
        if is_counted_from_start:
            month = (month + habits.year_starts - 2) % 12 + 1
        return point._replace(year=year, month=month, years_later=int(month < habits.year_starts))

    return moved(span[0], 1), moved(span[1], 12)


def _part_of_year(found: list[str]) -> tuple[Point, Point] | None:
    if len(found) != 3:
        return None
    months = next((_PARTS_OF_A_YEAR[token] for token in found if token in _PARTS_OF_A_YEAR), None)
    number = next((_ORDINALS[token] for token in found if token in _ORDINALS), None)
    year = next((token for token in found if token.isdecimal() and len(token) in (2, 4)), None)
    if not (months and number and year) or months * number > 12:
        return None
    return Point(year, months * (number - 1) + 1), Point(year, months * number)


def _month(token: str, habits: Habits) -> tuple[Calendar | None, int] | None:
    return (None, _ROMAN[token]) if token in _ROMAN else month_named(token, habits.language)


def _point(found: list[str], habits: Habits) -> Point | None:
    names = [token for token in found if not token.isdecimal()]
    numbers = [token for token in found if token.isdecimal()]
    if not names:
        point = _numeric(numbers, habits)
    elif len(names) > 1 or not (named := _month(names[0], habits)):
        return None
    elif len(numbers) == 1:
        # "5 Mar" is a day with no year, where "Mar-25" is how a spreadsheet shows a month.
        is_year = len(numbers[0]) == 4 or (found[0] == names[0] and names[0] not in _ROMAN)
        point = Point(numbers[0], named[1], None, named[0]) if is_year else None
    elif len(numbers) == 2 and (found[2] != names[0] or len(numbers[0]) == 4):
        is_year_first = len(numbers[0]) == 4 or (habits.is_year_first and found[1] == names[0] and len(numbers[1]) < 4)
        day, year = reversed(numbers) if is_year_first else numbers
        point = Point(year, named[1], int(day), named[0])
    else:
        return None
    return point if point and len(point.year) in (2, 4) else None


def _numeric(numbers: list[str], habits: Habits) -> Point | None:
    match numbers:
        case [year, month, day] if len(year) == 4 or (habits.is_year_first and len(day) < 4):
            return Point(year, int(month), int(day))
        case [first, second, year]:
            month, day = (first, second) if habits.is_month_first else (second, first)
            return Point(year, int(month), int(day))
        case [year, month] if len(year) == 4 and len(month) < 3:
            return Point(year, int(month))
        case [month, year] if len(year) == 4 and len(month) < 3:
            return Point(year, int(month))
        case [year] if len(year) == 4:
            return Point(year)
    return None


def _range(left: list[str], right: list[str], habits: Habits) -> tuple[Point, Point] | None:
    """The start may leave out what it shares with the end, as in "3-7 Sep 2026" and "Jan-Mar 2026"."""
    if len(left) == len(right) == 2 and not left[0].isdecimal() and len(left[1]) < 3 and len(right[1]) == 4:
        right = [left[0], *right] if right[0].isdecimal() else right  # Sep 3-7, 2026
    last = _point(right, habits)
    if not last or not left:
        return None
    if last.day and len(left) == 1 and left[0].isdecimal():
        return last._replace(day=int(left[0])), last
    for found in (left, [*left, last.year]):
        first = _point(found, habits)
        if first and (first.month is None, first.day is None) == (last.month is None, last.day is None):
            is_year_before = found is not left and (first.month or 0) > (last.month or 0)
            return first._replace(years_later=-is_year_before), last
    return None
