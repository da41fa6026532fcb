from datetime import date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from earnotch.messages.errors import RefusedFileError
from earnotch.values.dates import read_date
from earnotch.values.numbers import possible_numbers
from tests.reading import Read, layout
from tests.spreadsheets import workbook

DAY_FIRST = (
    *("%d/%m/%Y", "%d.%m.%y", "%d-%m-%Y %H:%M", "%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d %b %Y", "%d-%b-%y"),
    *("%B %d, %Y", "%A, %d %B %Y", "%b %d, %Y %I:%M:%S %p", "%Y-%m-%dT%H:%M:%S", "%d/%m/%Y 10.30", "%d %b %y 2pm"),
)
DIGITS = ("0123456789", "०१२३४५६७८९", "০১২৩৪৫৬৭৮৯", "௦௧௨௩௪௫௬௭௮௯")


@given(st.dates(date(1990, 1, 1), date(2030, 1, 1)), st.sampled_from(DIGITS))
def test_a_date_is_read_back_however_it_is_typed_or_stored(day, digits):
    for typed in (*map(day.strftime, DAY_FIRST), str((day - date(1899, 12, 30)).days)):
        assert read_date(typed.translate(str.maketrans(DIGITS[0], digits))).dmy == day, typed


@given(st.integers(0, 999_999))
def test_a_whole_number_is_read_back_with_any_grouping(number):
    for group, decimal in ((",", "."), (".", ","), ("\u00a0", None), ("'", None)):
        assert possible_numbers(f"{number:,}".replace(",", group), decimal) == {number}


def dates(*cells, settings=""):
    return Read("date;zone\n" + "".join(f"{cell};A\n" for cell in cells), settings=settings)


def test_one_column_may_mix_its_forms():
    read = dates("4/3/25", "14.03.2025", "45720", "4th March 2025", "४ मार्च २०२५", "March 2025")
    assert [day[5:] for (day,) in read.rows("date")] == ["03-04", "03-14", "03-04", "03-04", "03-04", "03-01"]
    assert read.records["is_month"].to_list() == [False] * 5 + [True]


def test_day_and_month_are_never_swapped_silently():
    assert dates("3/4/2025", "3/14/2025").rows("date")[0] == ("2025-03-04",)
    assert dates("3/4/2025", settings='date_order = "dmy"').rows("date") == [("2025-04-03",)]
    for cells, settings in (
        (["3/4/2025"], ""),
        (["3/4/2025", "14/3/2025", "3/14/2025"], ""),
        (["3/4/2025", "3/14/2025", "3/15/2025"], 'date_order = "dmy"'),
    ):
        with pytest.raises(RefusedFileError, match="date_order"):
            dates(*cells, settings=settings)
    slip = dates("14/3/2025", "3/15/2025", settings='date_order = "dmy"')
    assert slip.problems.select("row", "severity").rows() == [(3, "error")]


def test_the_day_of_catching_follows_the_order_of_the_release_dates():
    assert Read("caught_on,date\n1/3/2025,14/3/2025\n").rows("caught_on") == [(date(2025, 3, 1),)]


def test_days_that_a_spreadsheet_took_for_months_are_noticed():
    content = workbook({"S": [["date"], [date(2025, 4, 3)], [date(2025, 9, 3)], ["14/03/2025"]]})
    with pytest.raises(RefusedFileError, match="excel_dates"):
        Read(content)
    mended = Read(content, settings=layout('excel_dates = "swapped"'))
    assert mended.rows("date") == [("2025-03-04",), ("2025-03-09",), ("2025-03-14",)]


def test_timestamps_fall_on_the_local_day_in_short_files_and_long():
    assert dates("2025-03-31T18:29:00Z", "2025-03-31T18:30:00Z", "2025-03-31 23:50").rows("date") == [
        ("2025-03-31",),
        ("2025-04-01",),
        ("2025-03-31",),
    ]
    moments = [datetime(2025, 3, 31, 18) + timedelta(seconds=n) for n in range(3600)]
    read = dates(*(f"{m.isoformat()}Z" for m in moments), *moments, "2025-02-30 10:11:12")
    assert read.records["date"].value_counts().sort("date")["count"].to_list() == [5400, 1800]
    assert read.problems["value"].to_list() == ["2025-02-30 10:11:12"]


def test_impossible_dates_are_set_aside_with_the_reason():
    read = dates("2025-03-04", "31/02/2025", "2035-03-04", "1925-03-04", "NA", "", *["2025-03-05"] * 5)
    reasons = ("is not a date", "is in the future", "is before 1980", "is not a date", "is empty")
    assert read.problems["row"].to_list() == [3, 4, 5, 6, 7]
    assert all(reason in message for reason, message in zip(reasons, read.problems["message"], strict=True))
