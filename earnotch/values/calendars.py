"""Days of the Buddhist, Bikram Sambat and Ethiopian calendars as Western dates."""

from datetime import date, timedelta
from typing import get_args

from earnotch.core.months import FIRST_YEAR
from earnotch.messages import Message
from earnotch.settings.inputs import Calendar

NAMES: dict[Calendar, Message] = {name: Message(f"sheets.calendar_{name}") for name in get_args(Calendar)}
_BUDDHIST_LEAD = 543
_FIRST_YEARS: dict[Calendar, int] = {"buddhist": 2543, "bikram_sambat": 2050}
_ETHIOPIAN_EPOCH = date(8, 8, 27).toordinal()


def full_year(digits: str, calendar: Calendar) -> tuple[Calendar, int]:
    """A year that cannot be of `calendar` is Western, as a column may mix the two."""
    year = int(digits)
    if first := _FIRST_YEARS.get(calendar):
        # A spreadsheet takes a typed 69 for 1969.
        own = first // 100 * 100 + year % 100 if year < 100 or 1900 <= year < 2000 else year
        if first <= own < first + 100:
            return calendar, own
        calendar = "gregorian"
    if len(digits) == 2:
        year += 1900 if year >= FIRST_YEAR % 100 else 2000
    return calendar, year


def day_in(calendar: Calendar, year: int, month: int, day: int) -> date | None:
    """None if there is no such day."""
    try:
        if calendar == "bikram_sambat":
            # Its months follow an almanac, which takes time to load.
            import nepali_datetime  # type: ignore[import-untyped]

            converted: date = nepali_datetime.date(year, month, day).to_datetime_date()
            return converted
        if calendar == "ethiopian":
            is_real = 1 <= month <= 13 and 1 <= day <= (30 if month < 13 else 5 + (year % 4 == 3))
            days = 365 * (year - 1) + year // 4 + 30 * (month - 1) + day - 1
            return date.fromordinal(_ETHIOPIAN_EPOCH + days) if is_real else None
        return date(year - _BUDDHIST_LEAD * (calendar == "buddhist"), month, day)
    except (ValueError, OverflowError):
        return None


def months_in(calendar: Calendar) -> int:
    return 13 if calendar == "ethiopian" else 12


def month_end(calendar: Calendar, year: int, month: int) -> date | None:
    if not 1 <= month <= months_in(calendar):
        return None
    carry, month = divmod(month, months_in(calendar))
    following = day_in(calendar, year + carry, month + 1, 1)
    return following - timedelta(1) if following else None
