"""What is asked about a column of dates that could be read in two ways."""

from collections.abc import Iterable
from datetime import date

from earnotch.messages.questions import Choice, Question, said
from earnotch.settings.inputs import Calendar
from earnotch.values.calendars import NAMES

_ORDERS = {"dmy": said("Day first"), "mdy": said("Month first"), "ymd": said("Year first")}
_CALENDARS = {
    "gregorian": said("Western (AD) dates"),
    "buddhist": said("Buddhist dates"),
    "bikram_sambat": said("Bikram Sambat dates"),
    "ethiopian": said("Ethiopian dates"),
}


def _orders(text: str, header: str, orders: Iterable[str]) -> Question:
    return Question(text, tuple(Choice(_ORDERS[order], {"date_order": order}) for order in orders), column=header)


def _calendars(text: str, header: str, *calendars: Calendar) -> Question:
    return Question(text, tuple(Choice(_CALENDARS[name], {"calendar": name}) for name in calendars), column=header)


def day_or_month_first(header: str, example: str) -> Question:
    text = said(
        'In "{header}", {example} could be day first or month first, and neither the other dates nor date_order '
        "settle it.",
        header=header,
        example=example,
    )
    return _orders(text, header, ("dmy", "mdy"))


def against_setting(header: str, example: str, setting: str, evident: str) -> Question:
    text = said(
        'In "{header}", dates such as {example} are not in the order that date_order = "{setting}" gives.',
        header=header,
        example=example,
        setting=setting,
    )
    return _orders(text, header, (evident,))


def year_first_or_last(header: str, example: str, order: str) -> Question:
    text = said("{example} could have the year first or last (date_order).", example=example)
    return _orders(text, header, ("ymd", order))


def which_calendar(header: str, calendar: Calendar, ends_in: int, read_as: date | None, today: date) -> Question:
    """`ends_in` is the Western year of the last date, if it is in `calendar`."""
    if read_as is None:
        text = said(
            "As Western dates, these lie in the future. In the {calendar} calendar they end in {year} AD.",
            calendar=NAMES[calendar],
            year=ends_in,
        )
        return _calendars(text, header, calendar, "gregorian")
    text = said(
        "Its dates were read as ending in {month}, {ago} years ago. In the {calendar} calendar they end in {year} AD.",
        month=f"{read_as:%Y-%m}",
        ago=today.year - read_as.year,
        calendar=NAMES[calendar],
        year=ends_in,
    )
    return _calendars(text, header, calendar, "gregorian")


def straddling_months(header: str, calendar: Calendar) -> Question:
    text = said(
        "Its periods are of the {calendar} calendar, and straddle Western (AD) months. Give Western dates, or confirm "
        "the calendar to have each total converted and shared between the months by their days.",
        calendar=NAMES[calendar],
    )
    return _calendars(text, header, calendar)


def swapped_by_spreadsheet(header: str) -> Question:
    text = said(
        'In "{header}", a spreadsheet seems to have swapped day and month for days up to the 12th (excel_dates).',
        header=header,
    )
    choices = (
        Choice(said("Swap them back"), {"excel_dates": "swapped"}),
        Choice(said("They are right as they stand"), {"excel_dates": "as_stored"}),
    )
    return Question(text, choices, column=header)
