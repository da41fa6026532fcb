from collections import Counter
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from earnotch.values.dates import span_of
from tests.reading import Read, layout

DMY = 'date_order = "dmy"\n'


def months(read, column="count"):
    totals = Counter()
    for day, count in read.rows("date", column):
        totals[day[:7]] += count
    return totals


def held(read):
    return read.problems.filter(severity="blocking")["message"].to_list()


@pytest.mark.parametrize(
    ("first", "last", "texts"),
    [
        ("2023-01-01", "2023-12-31", "2023|2023.0|Total 2023|Year 2023|2023 г.|Jan-Dec 2023|2566"),
        (
            "2023-04-01",
            "2024-03-31",
            "2023-24|2023/24|2023-2024|FY 2023–24|FY 23-24|FY24|F.Y. 2023-24|Apr 2023 to Mar 2024",
        ),
        ("2019-01-01", "2022-12-31", "2019-2022|2019 to 2022"),
        ("2024-04-01", "2024-12-31", "2024-25 (till Dec)|2024-25 up to December"),
        ("2025-09-05", "2025-09-07", "5, 6, 7 Sep 2025|5,6 & 7 Sep 2025"),
        ("2025-01-01", "2025-03-31", "Q1 2025|2025-Q1|1st quarter 2025|I квартал 2025|1er trimestre 2025|Q4 2024-25"),
        ("2025-01-01", "2025-03-31", "Jan-Mar 2025|Jan - Mar 25|enero a marzo 2025|2025-01 to 2025-03|Jan-Mar 2024-25"),
        ("2024-12-01", "2025-02-28", "Dec-Feb 2025|Dec 2024 - Feb 2025|Dec-24 to Feb-25"),
        ("2025-07-01", "2025-12-31", "2025 (Jul-Dec)|H2 2025|2º semestre 2025"),
        ("2025-02-01", "2025-02-28", "February 2024-25|2024-25 Feb|II.2025|202502|2025M02|febrero de 2025|ก.พ. 2568"),
        (
            "2025-09-03",
            "2025-09-07",
            "3-7 Sep 2025|3rd to 7th September 2025|Sep 3-7, 2025|3-7/09/2025|3 al 7 de septiembre de 2025",
        ),
        (
            "2025-09-03",
            "2025-09-07",
            "03/09/2025-07/09/2025|03.09 - 07.09.2025|2025-09-03 to 2025-09-07|3/9/25 to 7/9/25",
        ),
        ("2025-09-28", "2025-10-02", "28 Sep - 2 Oct 2025|Sep 28 - Oct 2, 2025"),
        ("2025-03-17", "2025-03-23", "2025-W12|Week 12 2025"),
    ],
)
def test_a_period_is_read_however_it_is_written(first, last, texts):
    for text in texts.split("|"):
        assert tuple(map(str, span_of(text) or ())) == (first, last), text


def test_what_only_looks_like_a_period_is_none():
    for text in (
        "10-14 Sep",
        "Sep 10-14",
        "3-7",
        "up to 2023",
        "before 2020",
        "7-3 Sep 2025",
        "Q5 2025",
        "Ward 12",
        "F",
    ):
        assert span_of(text) is None, text


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.dates(date(2015, 1, 1), date(2023, 1, 1)), st.integers(1, 800), st.integers(0, 999_999), st.integers(0, 50))
def test_spreading_keeps_each_total_and_stays_within_the_span(first, days, females, males):
    last = first + timedelta(days)
    read = Read(f"date,females,males\n{first} to {last},{females},{males}\n")
    by_sex = Counter()
    for day, sex, count in read.rows("date", "sex", "count"):
        assert str(first) <= day <= str(last)
        by_sex[sex] += count
    assert (by_sex["female"], by_sex["male"]) == (females, males)


def test_a_year_is_shared_by_its_months_days():
    read = Read("Year,Dogs sterilised\n2023,365\n")
    assert list(months(read).values()) == [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
    assert read.records["is_month"].all()
    assert read.batch.rows_kept == 1


def test_2011_12_is_a_year_beside_years_and_a_month_beside_months():
    assert len(months(Read("Month,count\n2011-11,5\n2011-12,6\n2012-01,7\n"))) == 3
    assert len(months(Read("Month,count\n2011-12,600\n2012-13,700\n"))) == 24
    assert min(months(Read("Month,count\n2011-12,600\nApr 2012,70\n"))) == "2011-04"


def test_a_programme_may_start_its_years_in_july():
    assert min(months(Read("Year,count\n2023-24,600\n", settings="year_starts = 7"))) == "2023-07"
    assert min(months(Read("Period,count\nQ3 2023-24,60\n", settings=layout("year_starts = 7")))) == "2024-01"


def test_a_year_that_is_still_running_is_spread_over_its_months_so_far():
    read = Read("Year,count\n2025-26,275\n")
    assert (max(months(read)), read.total("count")) == ("2025-12", (275,))


def test_a_period_beside_its_parts_is_not_counted_again():
    parts = "Month,Ward,count\nJan 2025,A,10\nFeb 2025,A,20\nJan 2025,B,7\n"
    for total in ("Q1 2025,A,30", "2025,,37", "Jan 2025 total,,17"):
        read = Read(f"{parts}{total}\n")
        assert (read.total("count"), held(read)) == ((37,), []), total
    read = Read(f"{parts}2025,A,400\n")
    assert read.total("count") == (37,)
    assert held(read)
    assert Read(f"{parts}2025,C,400\n").total("count") == (437,)


def test_bites_are_spread_but_a_survey_needs_its_days():
    assert Read("Year,Dog bites\n2024,1000\n", "health").total("bites") == (1000,)
    read = Read("date,marked,unmarked\n3-7 Sep 2025,4,9\n2024,5,5\n", "surveys")
    assert read.rows("date", "marked") == [("2025-09-05", 4)]
    assert "too long a period" in read.problems["message"][0]


def test_a_large_total_that_cannot_be_dated_holds_the_mail():
    assert held(Read("Month,count\nup to 2023,2400\nJan 2024,70\nFeb 2024,75\n"))
