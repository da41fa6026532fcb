"""A column's calendar and its order of day, month and year, settled as a whole or asked about."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

import polars as pl

from earnotch.core.months import FIRST_YEAR
from earnotch.core.names import plain_digits, words
from earnotch.messages import Message
from earnotch.messages.questions import Question, UnansweredError
from earnotch.settings.inputs import Calendar
from earnotch.values import calendars
from earnotch.values import date_questions as ask
from earnotch.values.dates import Readings, Span, Style, evident_order, reader
from earnotch.values.month_names import language_of, plain
from earnotch.values.notation import APRIL, SPLIT_YEAR, Habits, tokens
from earnotch.values.parsed import Conventions

_YEAR_FIRST = r"^[0-9]{4}-[0-9]{2}-[0-9]{2}([ T][0-9:.+Z-]+)?$"
_SHORT_YEAR = re.compile(r"\d\d[ /.-]+\w+[ /.-]+\d\d?( .*:.*)?")
_ETHIOPIAN_ZONES = ("Africa/Addis_Ababa", "Africa/Asmara")
_YEAR = timedelta(366)


class DateColumn:
    """Settling leaves `notes` on what was assumed, and `questions` on what is in doubt."""

    def __init__(self, distinct: pl.Series, conventions: Conventions, header: str) -> None:
        self.texts, self._given, self._header = distinct.to_list(), conventions, header
        self.typed = distinct.filter(~distinct.str.contains(_YEAR_FIRST)).to_list()
        """The texts that are not as a program writes dates."""
        self.notes: list[Message] = []
        self.questions: list[Question] = []
        self.order: str | None = None
        """Of day and month, if the settings or the dates show one."""
        self.has_order = False
        """Whether any date depends on the order."""

    def settle(self) -> Style:
        names = (
            token
            for text in self.typed
            if not text.isascii() or text.lower() != text.upper()
            for token in tokens(plain(text))
        )
        habits = Habits(year_starts=self._given.year_starts or APRIL, language=language_of(names))
        style = Style(habits, zone=self._given.timezone)
        style = style.but(has_split_years=self._has_split_years(style))
        style = style._replace(calendar=self._calendar(style))
        style = style.but(is_year_first=self._is_year_first(style))
        self.order = self._order(style)
        return style.but(is_month_first=self.order == "mdy")

    def _possible(self, style: Style, texts: Sequence[str]) -> list[Span]:
        earliest, latest = date(FIRST_YEAR, 1, 1), self._given.today + timedelta(1)
        return [span for span in map(reader(style), texts) if span and earliest <= span.first <= latest]

    def _best(self, style: Style, texts: Sequence[str], with_year_first: bool = True) -> list[Span]:
        """The possible dates, in the order that gives most of them."""
        is_month_first = self._given.date_order == "mdy"
        others = [style.but(is_month_first=not is_month_first), *[style.but(is_year_first=True)] * with_year_first]
        best = self._possible(style.but(is_month_first=is_month_first), texts)
        if len(best) == len(texts):
            return best
        return max([best, *(self._possible(other, texts) for other in others)], key=len)

    def _has_split_years(self, style: Style) -> bool:
        """Whether 2010-11 and 2011-12 are years, as they are beside 2012-13 but not beside 2011-11."""
        pairs = [(text, found) for text in self.typed if (found := SPLIT_YEAR.fullmatch(plain_digits(text)))]
        years = [text for text, found in pairs if (int(found[1]) + 1 - int(found[2])) % 100 == 0]
        doubtful = [text for text, found in pairs if text in years and int(found[2]) <= 12]
        if len(doubtful) < len(years):
            return True
        if not years or len(years) < len(pairs):
            return False
        if len(years) > 1 or "year" in words(self._header):
            return True
        year = reader(style.but(has_split_years=True))(years[0])
        others = self._possible(style, [text for text in self.texts if text != years[0]])
        return bool(year and others and not any(year.first <= span.first <= year.last for span in others))

    def _calendar(self, style: Style) -> Calendar:
        western, today = self._best(style, self.texts), self._given.today
        if given := self._given.calendar:
            return given if len(self._best(style._replace(calendar=given), self.texts)) >= len(western) else "gregorian"
        latest = max((span.first for span in western), default=date.min)
        if len(western) < len(self.texts) or latest < today - 6 * _YEAR:
            for calendar in ("buddhist", "bikram_sambat", "ethiopian"):
                if self._is_written_in(style._replace(calendar=calendar), western):
                    return calendar
        if named := next((span.calendar for span in western if span.calendar != "gregorian"), None):
            self._note_conversion(named, western)
        return "gregorian"

    def _is_written_in(self, style: Style, western: list[Span]) -> bool:
        spans = self._best(style, self.texts)
        own = [span for span in spans if span.calendar == style.calendar]
        named = [span for span in western if span.calendar != "gregorian"]
        if len(own) <= len(named) or len(spans) < len(western):
            return False
        others = [span.first for span in spans if span.calendar != style.calendar]
        first, last = min(span.first for span in own), max(span.first for span in own)
        if len(own) < len(others) and not (min(others) - _YEAR <= first and last <= max(others) + _YEAR):
            return False  # A few mistyped years.
        age = self._given.today - last
        is_western_too = len(western) - len(named) - len(others) > len(own) / 2
        if style.calendar == "ethiopian":
            if (len(spans) > len(western) and age < 2 * _YEAR) or self._given.timezone in _ETHIOPIAN_ZONES:
                self._ask_calendar(style, western, own)
            return False
        has_full_years = any(re.search(r"(20[5-9]|25\d)\d", plain_digits(text)) for text in self.texts)
        if is_western_too:
            self._ask_calendar(style, western, own)
            return False
        if age > (15 if has_full_years else 5) * _YEAR and not (has_full_years and style.calendar == "buddhist"):
            if len(self.texts) > 2 and not self.questions:
                self._ask_calendar(style, [], own)
            return False
        self.questions.clear()
        self._note_conversion(style.calendar, own)
        return True

    def _ask_calendar(self, style: Style, western: list[Span], own: list[Span]) -> None:
        year, read_as = max(span.first for span in own).year, max((span.first for span in western), default=None)
        self.questions.append(ask.which_calendar(self._header, style.calendar, year, read_as, self._given.today))

    def _note_conversion(self, calendar: Calendar, spans: list[Span]) -> None:
        name = calendars.NAMES[calendar]
        if calendar == "buddhist" or all(span.first == span.last for span in spans):
            first, last = min(span.first for span in spans), max(span.last for span in spans)
            self.notes.append(Message("sheets.dates_converted", calendar=name, first=first, last=last))
        else:
            self.questions.append(ask.straddling_months(self._header, calendar))

    def _is_year_first(self, style: Style) -> bool:
        """Read in the wrong order, 26-09-04 and its like take their days for years, and so scatter."""
        short = [text for text in self.typed if _SHORT_YEAR.fullmatch(text)]
        is_set = self._given.date_order == "ymd"
        self.has_order = bool(short)
        if not short or (self._given.is_order_certain and self._given.date_order):
            return is_set
        year_last, year_first = self._best(style, short, False), self._possible(style.but(is_year_first=True), short)
        usual, other = (year_first, year_last) if is_set else (year_last, year_first)
        if len(other) < 0.9 * len(short) or len(other) < len(usual) - 0.05 * len(short):
            return is_set
        years, other_years = ({span.first.year for span in spans} for spans in (usual, other))
        latest, other_latest = (max((span.first for span in spans), default=date.min) for spans in (usual, other))
        is_recent = other_latest > self._given.today - 2 * _YEAR
        months = len({span.first.replace(day=1) for span in usual})
        is_scattered = len(years) > len(other_years) and months < 3 * (max(years) - min(years))
        is_gappy = is_scattered and len(years) > 2 and max(years) - min(years) >= len(years)
        fails = len(usual) < 0.9 * len(other)
        if is_gappy or (fails and (is_recent or (len(short) > 2 and len(other_years) <= len(years)))):
            if self._given.date_order:
                self.notes.append(
                    Message("sheets.read_year_last" if is_set else "sheets.read_year_first", example=min(short))
                )
            return not is_set
        is_old = latest < self._given.today - 5 * _YEAR and len(other_years) <= len(years)
        if (is_scattered and other_latest > latest) or (is_recent and is_old):
            order = self._given.date_order if self._given.date_order == "mdy" else "dmy"
            self.questions.append(ask.year_first_or_last(self._header, min(short), order))
        return is_set

    def _order(self, style: Style) -> str | None:
        day_first, month_first = reader(style), reader(style.but(is_month_first=True))
        both = ((text, day_first(text), month_first(text)) for text in self.typed)
        readings = {text: Readings(a and a.first, b and b.first) for text, a, b in both if a != b}
        self.has_order |= bool(readings)
        setting = None if self._given.date_order == "ymd" else self._given.date_order
        evident = evident_order(readings.values())
        ambiguous = min((text for text, reading in readings.items() if not reading.only_order), default=None)
        contrary = sorted(text for text, reading in readings.items() if reading.only_order not in (None, setting))
        if ambiguous and not (setting or evident):
            raise UnansweredError(ask.day_or_month_first(self._header, ambiguous))
        if setting and evident and evident != setting and len(contrary) > 1:
            raise UnansweredError(ask.against_setting(self._header, contrary[0], setting, evident))
        return setting or evident
