"""What is asked about a column of dates that could be read in two ways."""

from collections.abc import Iterable
from datetime import date

from earnotch.messages import Message
from earnotch.messages.questions import Choice, Question
from earnotch.settings.inputs import Calendar
from earnotch.values.calendars import NAMES

_ORDERS = {
    "dmy": Message("answers.day_first"),
    "mdy": Message("answers.month_first"),
    "ymd": Message("answers.year_first"),
}
_CALENDARS = {
    "gregorian": Message("answers.gregorian"),
    "buddhist": Message("answers.buddhist"),
    "bikram_sambat": Message("answers.bikram_sambat"),
    "ethiopian": Message("answers.ethiopian"),
}


def _orders(text: Message, header: str, orders: Iterable[str]) -> Question:
    return Question(text, tuple(Choice(_ORDERS[order], {"date_order": order}) for order in orders), column=header)


def _calendars(text: Message, header: str, *calendars: Calendar) -> Question:
    return Question(text, tuple(Choice(_CALENDARS[name], {"calendar": name}) for name in calendars), column=header)


def day_or_month_first(header: str, example: str) -> Question:
    text = Message("questions.day_or_month_first", header=header, example=example)
    return _orders(text, header, ("dmy", "mdy"))


def against_setting(header: str, example: str, setting: str, evident: str) -> Question:
    text = Message("questions.dates_against_setting", header=header, example=example, setting=setting)
    return _orders(text, header, (evident,))


def year_first_or_last(header: str, example: str, order: str) -> Question:
    text = Message("questions.year_first_or_last", example=example)
    return _orders(text, header, ("ymd", order))


def which_calendar(header: str, calendar: Calendar, ends_in: int, read_as: date | None, today: date) -> Question:
    """`ends_in` is the Western year of the last date, if it is in `calendar`."""
    if read_as is None:
        text = Message("questions.dates_in_the_future", calendar=NAMES[calendar], year=ends_in)
        return _calendars(text, header, calendar, "gregorian")
    text = Message(
        "questions.dates_long_past",
        month=f"{read_as:%Y-%m}",
        ago=today.year - read_as.year,
        calendar=NAMES[calendar],
        year=ends_in,
    )
    return _calendars(text, header, calendar, "gregorian")


def straddling_months(header: str, calendar: Calendar) -> Question:
    text = Message("questions.periods_straddle_months", calendar=NAMES[calendar])
    return _calendars(text, header, calendar)


def swapped_by_spreadsheet(header: str) -> Question:
    text = Message("questions.dates_swapped", header=header)
    choices = (
        Choice(Message("answers.swap_them_back"), {"excel_dates": "swapped"}),
        Choice(Message("answers.right_as_they_stand"), {"excel_dates": "as_stored"}),
    )
    return Question(text, choices, column=header)
