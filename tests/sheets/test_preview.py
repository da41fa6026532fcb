"""What a user is shown of a file before it is stored."""

import pickle

import pytest

from earnotch.messages import listed
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.sheets.preview import guess_kind, preview
from tests.reading import Read, layout
from tests.spreadsheets import typed

WIDE = "Dogs released 2025;Ward|Sep|Oct|Total|Target;Amer|40|45|85|90;Sanganer|31|x?|31|90;Total|71|45|116"


def seen(sheet, kind="releases"):
    return preview(typed(sheet).encode(), f"{kind}/a.csv", KINDS[kind], None)


def test_the_receipt_says_what_was_read():
    assert seen(WIDE).receipt == (
        "116 dogs, September to October 2025, 2 zones; 1 row set aside; agrees with the file's own total."
    )
    assert seen("Month|Bites;Dec 2024|1;Jan 2025|0", "health").receipt == "1 bite, December 2024 to January 2025."


def test_each_cell_is_shown_with_what_became_of_it():
    [sheet] = seen(WIDE.replace("x?", "")).sheets()
    roles = [[cell.field or cell.role for cell in row if cell.text] for _, row in sheet.rows]
    assert roles[:3] == [["heading"], ["header"] * 5, ["zone", "count", "count", "total", "total"]]
    assert (roles[4], sheet.headers[1]) == (["total"] * 4, "Sep")


def test_a_refused_file_shows_the_column_in_doubt():
    refused = seen("Month|Inani;Sep 2025|71")
    assert (refused.records.height, refused.problems["check"].to_list()) == (0, ["file_refused"])
    assert [cell.role for cell in refused.sheets()[0].rows[1][1]] == ["read", "unaccounted"]
    assert pickle.loads(pickle.dumps(refused.questions))[0].text.values == {"columns": listed(["Inani"])}


def test_removals_in_the_registers_folder_are_asked_about():
    sheet = "Date removed|Ward|Number of dogs;2025-03-04|Amer|40"
    assert (seen(sheet).records.height, seen(sheet).questions[0].text.values["kind"]) == (0, "removals")
    assert seen(sheet, "removals").records["count"].to_list() == [40]


def test_a_fault_under_a_month_names_that_months_column():
    assert seen(WIDE).problems.filter(severity="error").select("row", "column").rows() == [(4, "Oct")]


def test_cells_with_one_fault_share_a_warning():
    rows = "".join(f"2025-03-04,{sex}\n" for sex in ("q", "z", "q", "w", "j", "q"))
    [(row, message)] = Read(f"date,sex\n{rows}").problems.select("row", "message").rows()
    assert (row, message.partition("The same")[2]) == (
        2,
        ' goes for 5 more rows (3, 4, 5, ...), with "z", "w" and "j".',
    )


@pytest.mark.parametrize(
    ("sheet", "kind"),
    [
        (WIDE, "releases"),
        ("Date|Ward|Sex;2025-03-04|Amer|F", "releases"),
        ("Date|Route|Notched|Not notched;2025-03-04|R1|4|9", "surveys"),
        ("Date|Team|Notched|Not notched;2025-03-04|A|4|9", "counters"),
        ("Dog bites 2025;Ward|Sep|Oct;Amer|4|9", "health"),
        ("Date|Village|Dogs vaccinated;2025-03-04|Hill|40", "vaccinations"),
        ("Date|Ward;2025-03-04|Amer", None),
        ("date|zone|count|marked|reason;2025-03-04|Amer|40|12|court order", "removals"),
        ("Date|Ward|Dogs removed;2025-03-04|Amer|40", "removals"),
        ("Dogs removed by court order;Date|Ward|Total;2025-03-04|Amer|40", "removals"),
        ("Date removed|Ward|Number of dogs;2025-03-04|Amer|40", "removals"),
        ("Date|Ward|Total dogs|Ear notched|Purpose;2025-03-04|Amer|40|12|census", "surveys"),
        ("Date|Ward|Sex|Sutures removed;2025-03-04|Amer|F|yes", None),
        ("Date|Ward|Released|Impounded;2025-03-04|Amer|40|2", "releases"),
    ],
)
def test_the_kind_is_guessed_from_what_would_be_read(sheet, kind):
    assert guess_kind(typed(sheet).encode(), "a.csv", None) == kind


@pytest.mark.parametrize(
    ("keys", "dogs"),
    [('only = { Type = ["street"] }', 40), ('skip = { Type = ["Street", ""] }', 5), ('skip = { Ward = ["Amer"] }', 2)],
)
def test_a_layout_filters_rows_after_what_is_written_once_is_filled_in(keys, dogs):
    sheet = "Ward|Month|Type|Dogs;Amer|Sep 2025|Street|40;|Sep 2025|Pet|5;Fort|Oct 2025||2;Total|||47"
    read = Read(typed(sheet), settings=layout(keys))
    assert (read.batch.dogs, read.batch.questions) == (dogs, ())


def test_a_layout_names_the_year_and_the_month():
    keys = 'columns = { year = "Y", month = "Inyanga", count = "N" }\nvalues.month = { Ndasa = "3" }'
    assert Read("Y,Inyanga,N\n2024,Ndasa,12\n", settings=layout(keys)).released == {(None, "2024-03"): 12}
