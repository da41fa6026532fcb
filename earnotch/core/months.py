"""Calendar months, counted from January 1970 so that they can be added, compared and used as indexes."""

import re
from datetime import date

FIRST_YEAR = 1980
"""Earlier dates are typing mistakes: no ear-notch programme is that old."""


def month_of(day: date) -> int:
    return (day.year - 1970) * 12 + day.month - 1


def first_day(month: int) -> date:
    return date(1970 + month // 12, month % 12 + 1, 1)


def month_label(month: int) -> str:
    return f"{first_day(month):%Y-%m}"


def parse_month(text: str) -> int:
    match = re.fullmatch(r"([0-9]{4})-(0[1-9]|1[0-2])", text)
    if not match or not FIRST_YEAR <= int(match[1]) <= 2100:
        raise ValueError(text)
    return month_of(date(int(match[1]), int(match[2]), 1))
