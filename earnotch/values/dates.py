"""Dates and periods as people type them and as spreadsheets store them."""

import re
from collections.abc import Callable, Iterable
from datetime import date, datetime, timedelta, timezone
from functools import cache, lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from earnotch.core.months import FIRST_YEAR
from earnotch.core.names import plain_digits
from earnotch.settings.inputs import Calendar
from earnotch.values import calendars
from earnotch.values.month_names import ERAS, listed, plain
from earnotch.values.notation import Habits, Point, has_only_date_words, named_span

_TIME = re.compile(
    r"(?:t|[\s,]+)(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::\d\d(?:[.,]\d+)?)?\s*(?P<half>[ap]m)?\s*"
    r"(?:(?P<utc>z|utc|gmt)?\s*(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?|ist)$"
)
_LOOSE_TIME = re.compile(r"\s\d\d?(\.\d\d|(\.\d\d)? ?[ap]m)$")
_ISO = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})(?: 00:00:00)?")
_WEEK = re.compile(rf"(?:(\d{{4}})\W*)?(?:{'|'.join(listed('week'))})\W*(\d\d?)(?:\W+(\d{{4}}))?")
_EXCEL_EPOCH = date(1899, 12, 30)
_LAST_SERIAL = 73_050  # The end of 2099.
_LONGEST_TEXT = 80


class Style(NamedTuple):
    """How a column is written. A timestamp with an offset falls on its day in the time zone `zone`."""

    habits: Habits = Habits()
    calendar: Calendar = "gregorian"
    zone: str | None = None

    def but(self, **habits: object) -> "Style":
        return self._replace(habits=self.habits._replace(**habits))  # type: ignore[arg-type]


class Span(NamedTuple):
    """In Western dates. `calendar` is the one that it was written in."""

    first: date
    last: date
    calendar: Calendar = "gregorian"
    has_offset: bool = False

    @property
    def is_month(self) -> bool:
        return self.first.day == 1 and self.last == calendars.month_end("gregorian", self.first.year, self.first.month)


@lru_cache(maxsize=64)
def reader(style: Style) -> Callable[[str], Span | None]:
    """Files share their dates, so each style remembers the texts that it has read."""
    return lru_cache(maxsize=20_000)(lambda text: _read(text, style))


def _read(text: str, style: Style) -> Span | None:
    if iso := _ISO.fullmatch(text):
        point = Point(iso[1], int(iso[2]), int(iso[3]))
        return _dated(point, point, style.calendar)
    if len(text) > _LONGEST_TEXT or not re.search(r"\d", text):
        return None
    text = plain(plain_digits(text)).strip("'* ")
    text = re.sub(r"\b(sub|grand)\W*total", "total", text)  # "Sub" is also a Turkish month.
    clock = _TIME.search(text)
    has_offset = bool(clock and (clock["utc"] or clock["sign"]))
    span = _read_days(
        text[: clock.start()] if clock else text, style._replace(calendar="gregorian") if has_offset else style
    )
    if span is None and (loose := _LOOSE_TIME.search(text)):
        return _read_days(text[: loose.start()], style)
    if span and clock and has_offset and span.first == span.last:
        day = _local_day(span.first, clock, style.zone)
        return Span(day, day, has_offset=True) if day else None
    return span


def _read_days(text: str, style: Style) -> Span | None:
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        day = _EXCEL_EPOCH + timedelta(int(text[:5]))
        if day.year < FIRST_YEAR or int(text[:5]) > _LAST_SERIAL:
            return None
        text = day.isoformat()
    elif re.fullmatch(r"\d{8}", text):
        is_year_first = text[:2] in ("19", "20", "25") and "01" <= text[4:6] <= "12"
        text = f"{text[:4]} {text[4:6]} {text[6:]}" if is_year_first else f"{text[:2]} {text[2:4]} {text[4:]}"
    elif re.fullmatch(r"20[0-3]\d(0[1-9]|1[0-2])", text):
        text = f"{text[:4]} {text[4:]}"
    elif (week := _WEEK.fullmatch(text)) and (year := week[1] or week[3]) and not re.match(r"w\W*\d", text):
        try:
            monday = date.fromisocalendar(int(year), int(week[2]), 1)
            return Span(monday, monday + timedelta(6))
        except (ValueError, OverflowError):
            return None
    points = named_span(re.sub(r"^(\d{4})\.0$", r"\1", text), style.habits)
    if points is None:
        return None
    era = next((ERAS[word] for word in re.findall(r"[^\d\s()/,-]+", text) if word in ERAS), None)
    return _dated(*points, points[1].calendar or era or style.calendar)


def _dated(start: Point, end: Point, written_in: Calendar) -> Span | None:
    calendar, year = calendars.full_year(start.year, written_in)
    month, day = (1 if part is None else part for part in (start.month, start.day))
    first = last = calendars.day_in(calendar, year + start.years_later, month, day)
    if end is not start or end.day is None:
        calendar, year = calendars.full_year(end.year, written_in)
        month = calendars.months_in(calendar) if end.month is None else end.month
        if end.day is None:
            last = calendars.month_end(calendar, year + end.years_later, month)
        else:
            last = calendars.day_in(calendar, year + end.years_later, month, end.day)
    if not first or not last or first > last or (start.calendar or end.calendar or calendar) != calendar:
        return None
    return Span(first, last, calendar)


def _local_day(day: date, clock: re.Match[str], zone: str | None) -> date | None:
    if zone is None:
        return day
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"][0] == "p" else 0)
    offset = timedelta(hours=int(clock["hours"] or 0), minutes=int(clock["minutes"] or 0))
    try:
        written = timezone(-offset if clock["sign"] == "-" else offset)
        moment = datetime(day.year, day.month, day.day, hour, int(clock["minute"]), tzinfo=written)
        return moment.astimezone(ZoneInfo(zone)).date()
    except (ValueError, OverflowError):
        return None


@lru_cache(maxsize=20_000)
def span_of(text: str) -> tuple[date, date] | None:
    """The first and last day of a date or period, by the first style in which it makes sense."""
    if not _ISO.fullmatch(text) and not has_only_date_words(plain(text[:_LONGEST_TEXT])):
        return None  # Most cells that are asked about are names and IDs.
    spans = (reader(style)(text) for style in _likely_styles())
    last_year = date.today().year + 5
    return next((span[:2] for span in spans if span and FIRST_YEAR <= span.first.year <= last_year), None)


@cache
def _likely_styles() -> list[Style]:
    orders = (Habits(), Habits(is_month_first=True), Habits(is_year_first=True))
    return [Style(habits, calendar) for calendar in calendars.NAMES for habits in orders]


class Readings(NamedTuple):
    """The day or month that a text means if the day comes first, and if the month does. Most mean one either way."""

    dmy: date | None
    mdy: date | None

    @property
    def only_order(self) -> str | None:
        if (self.dmy is None) == (self.mdy is None):
            return None
        return "dmy" if self.dmy else "mdy"


def read_date(text: str) -> Readings:
    spans = (reader(style)(text) for style in _likely_styles()[:2])
    return Readings(*(span.first if span and (span.last - span.first).days < 31 else None for span in spans))


def evident_order(readings: Iterable[Readings]) -> str | None:
    """The order shown by the dates that can be read only one way, allowing one slip in twenty."""
    orders = [reading.only_order for reading in readings if reading.only_order]
    return next((order for order in ("dmy", "mdy") if orders and orders.count(order) >= 0.95 * len(orders)), None)
