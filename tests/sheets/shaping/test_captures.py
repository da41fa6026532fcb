import pytest
from hypothesis import given
from hypothesis import strategies as st

from earnotch.evaluation.surveys.studies import read_study
from earnotch.messages.errors import RefusedFileError
from earnotch.readers.delimited import read_delimited
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.sheets.preview import batch_of
from earnotch.sheets.shaping.history_forms import with_history_column

HISTORIES = ["011", "100", "101", "101"]


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "study.csv").write_text(text, encoding="utf-8")
        return batch_of(tmp_path / "study.csv", KINDS["captures"], None)

    return read


def strings(seen):
    return sorted("".join("01"[cell] for cell in row) for row in seen.tolist())


@pytest.mark.parametrize(
    "text",
    [
        "dog,day1,day2,day3\na,0,1,1\nb,1,0,0\nc,1,0,1\nd,1,0,1\n",
        "Village study\n\ndog,male,Day 1,Day 2,Day 3\na,1,,x,x\nb,0,x,,\nc,1,x,,x\nd,1,x,,x\nTotal,3,3,1,3\n",
        "dog;Mon;Tue;Wed\na;no;yes;yes\nb;yes;no;no\nc;yes;no;yes\nd;yes;no;yes\n",
        "dog,30 Jan 2025,31 Jan 2025,1 Feb 2025\na,0,1,1\nb,1,0,0\nc,1,0,1\nd,1,0,1\n",
        "dog,d1,d2,d3,d4\na,0.0,1.0,1,\nb,1,0,0,\nc,1,0,1,\nd,1,0,1,\nChecked on Friday\n",
        "dog,1,2,3\na,0,1,1\nb,1,0,0\nc,1,0,1\nd,1,0,1\n",
        "A1,0,1,1\nA2,1,0,0\nA3,1,0,1\nA4,1,0,1\n",
        "0,1,1\n1,0,0\n1,0,1\n1,0,1\n",
        "ch\n011\n100\n101\n101\n",
        "ch,freq\n011,1\n100,1\n101,2\n",
        "ch,freq\n11,1\n100,1\n101,2\n",
        "/* Three days,\n one group; 110 1; */\n/* a */ 011 1;\n100 -1;\n101 2;\n",
        "011\t0\t1;\n100\t1\t0;\n101\t1\t1;\n",
        "A1 011\nA2 100\nA3 101\nA4 101\n",
        "date,dog\n2025-01-02,a\n2025-01-03,a\n2025-01-01,b\n2025-01-01,c\n2025-01-03,c\n2025-01-01,d\n2025-01-03,D\n",
        "dog,visit\nb,Mon\nc,Mon\nd,Mon\na,Tue\na,Wed\nc,Wed\nd,Wed\n",
    ],
)
def test_every_form_of_histories_gives_the_same_dogs(read, text):
    batch = read(text)
    assert batch.rows_set_aside == 0
    assert strings(read_study(batch.rows).histories) == HISTORIES


@pytest.mark.parametrize(
    "text",
    [
        "caught,recaps\n20,0\n28,9\n17,6\n",
        "day,marked,unmarked\n3,9,19\n1,0,20\n5,6,11\n",
        "date,seen,resighted\n2025-01-01,20,\n2025-01-03,10,4\n2025-01-03,18,5\n2025-01-05,17,6\n",
        "Day,Number Captured (C),Number Recaptured (R),Number Marked in the population (M),New Marked (C-R)\n"
        "1,20,0,0,20\n3,28,9,20,19\n5,17,6,39,11\n",
        "marked,seen,resighted\n20,28,9\n39,17,6\n",
        "survey,seen,resighted,marked\n1,20,0,20\n2,28,9,19\n3,17,6,11\n",
    ],
)
def test_every_form_of_tallies_gives_the_same_series(read, text):
    rows = read(text).rows
    seen, resighted, added = read_study(rows).tallies
    assert (seen, resighted, added[:2], rows["survey"].count()) == ([20, 28, 17], [0, 9, 6], [20, 19], 0)


def test_periods_are_kept_apart_and_a_day_not_surveyed_is_dropped(read):
    study = read_study(read("id,P1S1,P1S2,NeuterP1,P2S1,P2S2\na,1,0,Yes,NA,1\nb,0,1,No,NA,0\n").rows)
    assert [strings(period.seen) for period in study.periods] == [["01", "10"], ["0", "1"]]


@pytest.mark.parametrize(
    ("days", "periods"),
    [
        ("2024-03-01,2024-03-02,2024-09-05", [(2, "2024-03-02"), (1, "2024-09-05")]),
        ("30/1/2024,31/1/2024,1/6/2024", [(2, "2024-01-31"), (1, "2024-06-01")]),
        ("1/3/2024,2/3/2024,3/3/2024", [(3, "None")]),
    ],
)
def test_columns_headed_by_dates_give_periods_unless_they_read_two_ways(read, days, periods):
    study = read_study(read(f"id,{days}\na,1,0,1\nb,0,1,1\n").rows)
    assert [(period.seen.shape[1], str(period.last_day)) for period in study.periods] == periods


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("dog,d1,d2\na,1,0\nb,1,1\nc,2,1\nd,0,1\ne,1,0\n", 4),
        ("ch\n011\n0110\n101\n", 3),
        ("011 1;\n\n01x 1;\n101 1;\n", 3),
        ("seen,resighted\n5,0\n5,6\n", 3),
    ],
)
def test_a_bad_row_is_named(read, text, row):
    problems = read(text).problems
    assert problems.filter(severity="error")["row"].to_list() == [row]


def test_covariates_are_not_taken_for_frequencies(read):
    with pytest.raises(RefusedFileError, match="covariates"):
        read("011 1 12;\n100 1 9;\n")


@given(st.text("01 ,;/*.\nxday2-", max_size=60))
def test_any_text_is_reshaped_or_refused(text):
    grid = read_delimited(text, None)
    try:
        rows = with_history_column(grid).cells["row"]
    except RefusedFileError:
        return
    assert set(rows) <= set(grid.cells["row"])
