"""A reader's language: its translations, and how it writes dates and numbers."""

import gettext
import io
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache
from typing import Any, Self

from babel import Locale, dates, lists, numbers
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

from earnotch.core.months import first_day, parse_month
from earnotch.messages.languages import catalogue_files
from earnotch.messages.wording import FrontEnd, Wording

UNKNOWN = "–"
_INDIAN_TIME = ("Asia/Kolkata", "Asia/Calcutta")


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    """Compiled when first used, so that no binary copy can fall behind the catalogue."""
    if code == "en":
        return gettext.NullTranslations()
    compiled = io.BytesIO()
    write_mo(compiled, read_po(io.BytesIO(catalogue_files()[code].read_bytes())))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)


def language_name(code: str) -> str:
    """As its own readers write it."""
    return str(Locale.parse(code).get_language_name()).capitalize()


@dataclass(frozen=True)
class Language(Wording):
    code: str
    locale: Locale

    @classmethod
    def of(
        cls, code: str, timezone: str | None = None, english_locale: str | None = None, front_end: FrontEnd = "terminal"
    ) -> Self:
        """A catalogue's header names its locale. English's goes by the time zone, unless it is given."""
        english = english_locale or ("en_IN" if timezone in _INDIAN_TIME else "en_GB")
        locale = english if code == "en" else _catalogue(code).info().get("language") or code
        return cls(code, Locale.parse(locale), front_end=front_end)

    def plural(self, one: str, many: str, n: int, /, **values: object) -> str:
        """`{n}` in the message is the number, formatted."""
        return self._counted(one, many, n).format(n=self.number(n), **values)

    def _translated(self, template: str) -> str:
        return _catalogue(self.code).gettext(template)

    def _counted(self, one: str, other: str, n: int) -> str:
        return _catalogue(self.code).ngettext(one, other, n)

    def _figure(self, value: float, form: str) -> str:
        def local(digits: re.Match[str]) -> str:
            whole = self.number(int(digits[1].replace(",", ""))) if "," in form else digits[1]
            return f"{whole}{numbers.get_decimal_symbol(self.locale)}{digits[2]}" if digits[2] else whole

        return re.sub(r"(\d[\d,]*)(?:\.(\d+))?", local, format(value, form), count=1)

    def _month(self, day: date) -> str:
        return dates.format_date(day, "LLLL y", self.locale)

    def moment(self, moment: datetime) -> str:
        return dates.format_datetime(moment, "d MMM y, HH:mm", tzinfo=moment.tzinfo, locale=self.locale)

    def number(self, value: float | None, places: int = 0) -> str:
        if value is None or not math.isfinite(value):
            return UNKNOWN
        text = numbers.format_decimal(abs(round(value, places)), locale=self.locale, decimal_quantization=False)
        point = numbers.get_decimal_symbol(self.locale)
        whole, _, fraction = text.partition(point)
        sign = "−" if round(value, places) < 0 else ""
        return f"{sign}{whole}{point}{fraction.ljust(places, '0')}" if places else sign + whole

    def rounded(self, value: float | None) -> str:
        """Two significant figures, which is all that an estimate has."""
        if value is None or not math.isfinite(value):
            return UNKNOWN
        short = float(f"{value:.2g}")
        return self.number(short, 1 - math.floor(math.log10(abs(short))) if 0 < abs(short) < 1 else 0)

    def dogs(self, value: float | None) -> str:
        """As `rounded`, for things that have no fractions."""
        return self.rounded(round(value) if value is not None and abs(value) < 10 else value)

    def percent(self, share: float | None, places: int = 0) -> str:
        return UNKNOWN if share is None or not math.isfinite(share) else f"{self.number(100 * share, places)}%"

    def month(self, month: int | str, short: bool = False) -> str:
        day = first_day(parse_month(month) if isinstance(month, str) else month)
        return dates.format_date(day, "LLL\u00a0y" if short else "LLLL y", self.locale)

    def months(self, first: str, last: str | None) -> str:
        """A span, which may be a single month."""
        t = self
        if last in (None, first):
            return self.month(first)
        if (first[4:], last) == ("-01", f"{first[:4]}-12"):
            return first[:4]
        return t("{first} to {last}", first=self.month(first), last=self.month(str(last)))

    def month_name(self, number: int, short: bool = False) -> str:
        return dates.format_date(date(2000, number, 1), "LLL" if short else "LLLL", self.locale)

    def between(self, lower: str, upper: str) -> str:
        t = self
        return UNKNOWN if UNKNOWN in (lower, upper) else t("{lower} to {upper}", lower=lower, upper=upper)

    def rounded_range(self, row: Mapping[str, Any], lower: str = "lower", upper: str = "upper") -> str:
        return self.between(self.rounded(row[lower]), self.rounded(row[upper]))

    def percent_range(self, row: Mapping[str, Any], lower: str = "lower", upper: str = "upper") -> str:
        return self.between(self.percent(row[lower]), self.percent(row[upper]))

    def with_limits(self, value: float | None, lower: float | None, upper: float | None) -> str:
        """For users' copies of the template `population.html`."""
        if value is None or lower is None or upper is None:
            return self.number(value, 2)
        return f"{self.number(value, 2)} ({self.between(self.number(lower, 2), self.number(upper, 2))})"

    def p_value(self, value: float | None) -> str:
        return f"<{self.number(0.001, 3)}" if value is not None and value < 0.001 else self.number(value, 3)

    def money(self, amount: float | None, currency: str | None, is_exact: bool = False) -> str:
        if amount is None:
            return UNKNOWN
        figure = self.number(amount, 0 if amount == int(amount) else 2) if is_exact else self.rounded(amount)
        return f"{figure}\u00a0{currency}" if currency else figure

    def signed(self, ratio: float | None) -> str:
        """A ratio as a change: 0.88 is −12%."""
        if ratio is None or not math.isfinite(ratio):
            return UNKNOWN
        return ("+" if round(100 * (ratio - 1)) > 0 else "") + self.percent(ratio - 1)

    def change(self, ratio: float | None, lower: float | None, upper: float | None) -> str:
        t, values = self, {"change": self.signed(ratio), "lower": self.signed(lower), "upper": self.signed(upper)}
        return values["change"] if UNKNOWN in values.values() else t("{change} ({lower} to {upper})", **values)

    def listed(self, items: Iterable[str], conjunction: str = "and") -> str:
        return lists.format_list(list(items), "or" if conjunction == "or" else "standard", self.locale)
