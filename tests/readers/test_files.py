"""An ordinary file gives the same records as a clean one, and a hopeless one says why."""

import codecs
import csv
import gzip
import io
import zipfile
from datetime import date

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from earnotch.messages.errors import RefusedFileError
from earnotch.readers import limits
from earnotch.readers.delimited import read_delimited
from earnotch.readers.encodings import decode
from earnotch.readers.files import read_grids
from tests.reading import Read, layout
from tests.spreadsheets import old_workbook, open_document, workbook, zipped

HEADER = ["Date of Release", "Ward", "No. of dogs"]
ROWS = [[date(2025, 3, 4), "São José", 12], [date(2025, 3, 14), "Amer", 1250], [date(2025, 4, 2), "Amer", 0]]
CLEAN = [(str(day), zone, count) for day, zone, count in ROWS]


def text(rows, separator=",", **options):
    written = io.StringIO()
    csv.writer(written, delimiter=separator, **options).writerows(rows)
    return written.getvalue()


TABLE = [HEADER, *ROWS]
UNTIDY = [["ABC centre"], ["Date:", "1 May 2025"], [], HEADER, ROWS[0], [], HEADER, *ROWS[1:], ["Total", "", 1262]]
FORMS = {
    "tsv": text(TABLE, "\t"),
    "quoted semicolons": text(TABLE, ";", quoting=csv.QUOTE_ALL),
    "declared separator": "sep=|\n" + text(TABLE, "|"),
    "old mac": text(TABLE, lineterminator="\r"),
    "byte-order mark": codecs.BOM_UTF8 + text(TABLE).encode(),
    "utf-16": text(TABLE, "\t").encode("utf-16"),
    "bare utf-16": text(TABLE).encode("utf-16-le"),
    "cp1252": text(TABLE).encode("cp1252"),
    "mixed code pages": text(TABLE).encode().replace("é".encode(), b"\xe9"),
    "separate accents": text(TABLE).replace("é", "e\u0301"),
    "thousands commas": text(TABLE).replace("1250", '"1,250"'),
    "thousands points": text(TABLE, ";").replace("1250", "1.250,0"),
    "ditto marks": text(TABLE).replace("Amer,0", "-do-,0"),
    "stray quotes": text(
        [[*row, note] for row, note in zip(TABLE, ("Notes", "<lame", "", "3>"), strict=True)]
    ).translate({60: '"', 62: '"'}),
    "ragged": text(TABLE).replace(",12\r", ",12,,\r"),
    "untidy csv": text(UNTIDY),
    "untidy xlsx": workbook({"Register": UNTIDY}),
    "1904 xlsx": workbook({"S": TABLE}, date_1904=True),
    "xls": old_workbook({"S": UNTIDY}),
    "web page": "<!DOCTYPE html><title>1 dog</title><table>"
    + "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in UNTIDY),
    "ods": open_document({"S": UNTIDY}),
    "sheet per month": workbook({"Notes": [["Ask the vet"]], "Mar": TABLE[:3], "Apr": [HEADER, ROWS[2]]}),
    "summary sheet": workbook({"Summary": [["Month", "Dogs"], ["2025-03", 1262]], "S": TABLE}),
    "gzip": gzip.compress(text(TABLE).encode()),
    "zip": zipped({"a.csv": text(TABLE[:3]), "b.xlsx": workbook({"S": [HEADER, ROWS[2]]}), "__MACOSX/a.csv": "x"}),
    "year, month and day": text(
        [["Year", "Month", "Day", *HEADER[1:]], *([d.year, f"{d:%b}", d.day, *r] for d, *r in ROWS)]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_records_of_the_clean_file(form):
    read = Read(FORMS[form])
    assert read.rows("date", "zone", "count") == CLEAN
    assert set(read.problems["severity"]) <= {"warning"}


def test_merged_cells_fill_their_rows_and_a_merged_total_counts_once():
    rows = [["date", "zone", "count"], [None, "A"], [None, "B"]]
    read = Read(workbook({"S": rows}, merges=[("A2:A3", date(2025, 3, 4)), ("C2:C3", 9)]))
    assert read.rows("date", "zone", "count") == [("2025-03-04", "A", 9), ("2025-03-04", "B", 0)]


def edited_open_document(rows, old, new):
    with zipfile.ZipFile(io.BytesIO(open_document({"S": rows}))) as package:
        return zipped({name: package.read(name).replace(old, new) for name in package.namelist()})


def test_merged_cells_fill_their_rows_in_ods_too():
    rows, cell = [["date", "zone"], [date(2025, 3, 4), "A"], [None, "B"]], b'office:value-type="date"'
    content = edited_open_document(rows, cell, cell + b' table:number-rows-spanned="2"')
    assert Read(content).rows("date", "zone") == [("2025-03-04", "A"), ("2025-03-04", "B")]


def test_a_header_in_two_rows_is_joined():
    rows = [["Date", "Notched", None, "Unnotched", None], [None, "F", "M", "F", "M"], ["2025-03-04", 1, 2, 3, 4]]
    assert Read(workbook({"S": rows}), "counters").total("marked", "unmarked", "unmarked_male") == (3, 7, 4)


def test_a_spreadsheet_error_is_not_read_as_an_empty_count():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["date", "marked", "unmarked"], ["2025-03-04", "#REF!", 5], ["2025-03-05", 1, 5]):
        book.active.append(row)
    book.save(content)
    assert Read(content.getvalue(), "counters").problems.select("row", "value", "severity").rows() == [
        (2, "#REF!", "error")
    ]


def test_a_sheet_of_records_that_cannot_be_read_or_is_a_copy_blocks():
    days = [HEADER, *([date(2025, 3, day), "Amer", 2] for day in range(1, 7))]
    read = Read(workbook({"Mar": days, "Mar (2)": days, "Apr": [["When", "Where"], ["2025-04-01", "Amer"]]}))
    assert read.problems.select("sheet", "check", "severity").rows() == [
        ("Apr", "sheet_not_read", "blocking"),
        ("Mar (2)", "possible_duplicates", "blocking"),
    ]
    assert Read(workbook({"Mar": days, "Old": days}), settings=layout('sheets = ["M*"]')).total("count") == (12,)


def test_a_record_id_counts_once_across_sheets():
    sheets = {name: [["record_id", "date", "count"], ["r1", "2025-03-04", n]] for name, n in (("A", 1), ("B", 2))}
    assert Read(workbook(sheets)).rows("count") == [(2,)]


def test_cyrillic_is_told_from_western_text_and_the_guess_is_reported():
    assert decode("дата;район\n04.03.2025;Центр".encode("cp1251"), None) == ("дата;район\n04.03.2025;Центр", "cp1251")
    assert Read(FORMS["cp1252"]).problems["check"].to_list() == ["encoding"]


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "PDF"),
        (bytes(range(1, 256)) * 4, "not a table"),
        (FORMS["untidy xlsx"][:900], "damaged or incomplete"),
        (FORMS["gzip"][:-9], "damaged or incomplete"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "not a workbook"),
        (b"a," * 2001, "2,000 columns"),
        (zipped({f"{n}.csv": "" for n in range(2001)}), "2,000 tables"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"date")))), "archives inside archives"),
        (b"a," * 1999 + b"\na" * 6000, "scattered over"),
        (zipped({f"{n}.csv": "a," * 999 + "\na" * 990 for n in range(11)}), "scattered over"),
        (
            edited_open_document(TABLE, b"<table:table-row", b'<table:table-row table:number-rows-repeated="9999999"'),
            "20,000,000 values",
        ),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "Word document. Copy .* into a spreadsheet"),
        (b"\xd0\xcf\x11\xe0" + "WordDocument\0".encode("utf-16-le"), "Word document"),
        (zipped({"mimetype": "application/vnd.oasis.opendocument.text"}), "text document"),
        (b"\xff\xd8\xff\xe0", "photo"),
        (b"<html><p>Sign in</p></html>", "web page with no table"),
        (b'<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', "not valid GPX"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_hopeless_file_is_refused_with_its_reason(content, reason):
    with pytest.raises(RefusedFileError, match=reason):
        read_grids(content)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda content: zipped({"a.csv": content})])
def test_sizes_are_limited_before_and_after_unpacking(monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", limits.MEGABYTE)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MEGABYTE)
    with pytest.raises(RefusedFileError, match="over the limit of 1 MB"):
        read_grids(pack(b"date\n" * limits.MEGABYTE))


CELLS = st.text('ab1é क,;"\n', max_size=6).map(str.strip)


@given(st.lists(st.lists(CELLS, min_size=3, max_size=3), max_size=5), st.sampled_from(",;\t"), st.booleans())
def test_any_table_survives_writing_and_reading_by_the_slow_way_and_the_quick(rows, separator, is_long):
    rows = [["a", "b", "c"], *rows, [], *[["x" * 700, "y", "z"]] * (100 if is_long else 10)]
    cells = read_delimited(text(rows, separator), None).cells
    assert cells.select("0", "1", "2", "row").rows() == [
        (*(cell or None for cell in row or [""] * 3), number) for number, row in enumerate(rows, 1)
    ]


@settings(max_examples=25)
@given(st.sampled_from(list(FORMS.values())), st.data())
def test_a_damaged_file_is_read_or_refused_but_never_crashes(content, data):
    content = bytearray(content.encode() if isinstance(content, str) else content)
    start = data.draw(st.integers(0, len(content) - 1))
    content[start : start + data.draw(st.integers(0, 30))] = data.draw(st.binary(max_size=4))
    try:
        read = Read(bytes(content))
    except RefusedFileError as error:
        assert error.__cause__ is None, "a parser was tripped"
    else:
        assert read.records.height <= len(UNTIDY)
