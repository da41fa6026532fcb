import random
from datetime import date, timedelta

import pytest
from babel.dates import format_date

from earnotch.messages.errors import RefusedFileError
from earnotch.values.calendars import day_in
from earnotch.values.date_parts import find_period, grain, joined
from earnotch.values.dates import span_of
from tests.reading import Read, layout

DMY = 'date_order = "dmy"\n'


def read(cells, settings=DMY):
    return Read("date;zone\n" + "".join(f"{cell};A\n" for cell in cells.split("|")), settings=settings)


def days(cells, settings=DMY):
    """The dates, or None if they were asked about."""
    found = read(cells, settings)
    return None if "blocking" in found.problems["severity"] else "|".join(found.records["date"])


def test_each_calendar_has_its_new_year_on_the_known_day():
    assert day_in("buddhist", 2567, 2, 29) == date(2024, 2, 29)
    assert day_in("bikram_sambat", 2081, 1, 1) == date(2024, 4, 13)
    assert day_in("ethiopian", 2016, 1, 1) == date(2023, 9, 12)
    assert day_in("ethiopian", 2017, 1, 1) == date(2024, 9, 11)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("3/9/2568|๑๔ ก.ย. ๒๕๖๘|3 กันยายน พ.ศ. 2568|2025-09-20", "2025-09-03|2025-09-14|2025-09-03|2025-09-20"),
        ("3/9/68|14 ก.ย. 68|1968-09-20 00:00:00", "2025-09-03|2025-09-14|2025-09-20"),
        ("2082/01/01|2082-03-32|१ बैशाख २०८२", "2025-04-14|2025-07-16|2025-04-14"),
        ("1 Meskerem 2017|2 Meskerem 2017 E.C.", "2024-09-11|2024-09-12"),
        ("25-09-04|25-09-14|25-10-24", "2025-09-04|2025-09-14|2025-10-24"),
        ("25-11-28|25-11-29", "2025-11-28|2025-11-29"),
        ("25-01-23|25-02-23|25-03-23|25-01-24|25-02-24", "2023-01-25|2023-02-25|2023-03-25|2024-01-25|2024-02-25"),
        ("14/03/25", "2025-03-14"),
        ("14/03/98|15/03/99|02/01/00", "1998-03-14|1999-03-15|2000-01-02"),
        ("3.IX.2025|14 XII 2025", "2025-09-03|2025-12-14"),
        ("3 listopad 2025|3 wrzesień 2025", "2025-11-03|2025-09-03"),
        ("3 listopad 2025|3 rujan 2025", "2025-10-03|2025-09-03"),
        ("14/03/2025|15/03/2052|16/03/2025|14/03/2552", "2025-03-14|2025-03-16"),
    ],
)
def test_clear_dates_are_converted_unasked(cells, expected):
    assert days(cells) == expected


@pytest.mark.parametrize(
    ("cells", "answer", "first"),
    [
        ("22/05/82|06/06/82", 'calendar = "bikram_sambat"', "2025-09-07"),
        ("22/05/82|06/06/82", 'calendar = "gregorian"', "1982-05-22"),
        ("82/05/22|82/06/06", 'calendar = "bikram_sambat"', "2025-09-07"),
        ("30/02/2018|15/01/2018|16/01/2018", 'calendar = "ethiopian"', "2025-11-09"),
        ("25-03-14|25-03-15", 'date_order = "ymd"', "2025-03-14"),
        ("25-03-14|25-03-15", 'date_order = "dmy"', "2014-03-25"),
    ],
)
def test_doubtful_dates_are_asked_about_once(cells, answer, first):
    assert days(cells) is None
    assert days(cells, DMY + layout(answer))[:10] == first


def test_a_nepali_month_is_shared_between_two_western_ones_once_agreed():
    content = "Month,count\nBaisakh 2082,31\n"
    assert "Bikram Sambat" in Read(content).problems.filter(severity="blocking")["message"][0]
    shared = Read(content, settings='calendar = "bikram_sambat"')
    assert [(day[:7], count) for day, count in shared.rows("date", "count")] == [("2025-04", 17), ("2025-05", 14)]


def test_a_programmes_calendar_leaves_western_files_alone():
    for calendar in ("buddhist", "bikram_sambat", "ethiopian"):
        assert days("14/03/2025", f'calendar = "{calendar}"') == "2025-03-14"


def test_a_register_with_short_years_is_read_rightly_in_either_order_or_asked_about():
    rng, asked = random.Random(3), 0
    for _ in range(60):
        start, length = date(2025, 12, 1) - timedelta(rng.randrange(30, 2500)), rng.choice((25, 90, 700))
        meant = sorted({min(start + timedelta(rng.randrange(length)), date(2025, 12, 31)) for _ in range(12)})
        form = rng.choice(("%y-%m-%d", "%d/%m/%y"))
        got = days("|".join(day.strftime(form) for day in meant))
        assert got in (None, "|".join(map(str, meant))), (form, meant)
        assert got or form == "%y-%m-%d"
        asked += got is None
    assert asked < 5


@pytest.mark.parametrize(
    "language", ["es", "pt", "fr", "de", "id", "tr", "ro", "uk", "ta", "bn", "ar", "sw", "el", "zh", "vi"]
)
def test_long_dates_are_read_in_many_languages(language):
    for month in range(1, 13):
        day = date(2024, month, 17)
        assert span_of(format_date(day, "long", locale=language)) == (day, day)


def test_days_swapped_by_a_spreadsheet_are_noticed_in_a_csv():
    for stored in ("45691|45780", "2025-02-03 00:00:00|2025-05-03 00:00:00", "2025-02-03|2025-05-03"):
        cells = f"{stored}|14/03/2025"
        with pytest.raises(RefusedFileError, match="excel_dates"):
            read(cells)
        assert days(cells, layout('excel_dates = "swapped"')) == "2025-03-02|2025-03-05|2025-03-14"


def test_the_parts_of_a_date_are_found_and_joined():
    texts = ("14/03/25", "Mar-25", "2023-24", "Q1 2025", "3-Sep", "marzo", "Bhadra", "Jan-Mar", "Q1", "Male", "12", "X")
    assert list(map(grain, texts)) == [
        *("day", "month", "year", "period", "yearless day", "yearless month", "yearless month"),
        *("yearless period", "yearless period", None, None, None),
    ]
    for title in ("Ward 7: release register 2025", "Zone II 2025", "Ward 7 - 2025", "W-7 2025", "Sub total 2025"):
        assert span_of(find_period(title)) == (date(2025, 1, 1), date(2025, 12, 31)), title
    assert span_of(find_period("ABC report for the month of September-2025 (final)"))[0] == date(2025, 9, 1)
    for parts in (
        ("2024-25", "2"),
        ("2025", "febrero"),
        ("2025", "2", "1"),
        ("Feb 2025", None, "1"),
        ("2024", "Feb-25"),
    ):
        assert span_of(joined(*parts))[0] == date(2025, 2, 1), parts
