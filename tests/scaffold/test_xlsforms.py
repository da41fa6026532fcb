import io
import zipfile

import openpyxl
import polars as pl
import pytest
from pyxform.xls2xform import convert

from earnotch.scaffold.starter import write_starter
from earnotch.scaffold.xlsforms import FORMS
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.sheets.preview import preview_path

EXPECTED = {
    "counters": {"team": "A", "marked": 4, "unmarked": 6, "pups": 2, "unknown": 2},
    "surveys": {
        "route": "A",
        "km": 2.5,
        "marked_female": 1,
        "observer": "A",
        "skin_condition": True,
        "lame": 1,
        "owned": 1,
    },
    "households": {
        "cluster": "A",
        "people": 2,
        "dogs": 2,
        "roaming": 2,
        "vaccinated": 2,
        "female_dogs": 2,
        "outside": 0,
        "dogs_year_ago": 9,
    },
}


@pytest.fixture(scope="module")
def forms(tmp_path_factory):
    root = tmp_path_factory.mktemp("starter")
    write_starter(root, "Test ABC", "Testpur")
    return {kind: root / "blank-forms" / f"{kind}-xlsform.xlsx" for kind in FORMS}


@pytest.mark.parametrize("kind", FORMS)
def test_forms_are_valid_under_pyxform(forms, kind):
    result = convert(forms[kind])
    assert f'id="earnotch_{kind}"' in result.xform
    assert result.warnings == []


def sheet(path, name):
    header, *rows = openpyxl.load_workbook(path)[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize("headed_by", ["name", "label"])
@pytest.mark.parametrize("kind", FORMS)
def test_exports_load_with_no_layout(forms, tmp_path, kind, headed_by):
    answers = {"date": "2025-03-01", "time": "06:30:00.000+05:30", "text": "A", "integer": "2", "decimal": "2.5"}
    answers |= {"geopoint": None, "dogs_year_ago": "9"}
    for row in reversed(sheet(forms[kind], "choices")):
        answers |= {f"select_{many} {row['list_name']}": row[headed_by] for many in ("one", "multiple")}
    tables = [{"SubmissionDate": "2025-03-04T10:00:00.000Z", "KEY": "uuid:1", "ReviewState": None}]
    current, group = tables[0], ""
    for question in sheet(forms[kind], "survey"):
        if question["type"] == "begin_repeat":
            tables.append(current := {"PARENT_KEY": "uuid:1", "KEY": f"uuid:1/{question['name']}"})
        elif question["type"] == "begin_group":
            group = f"{question['name']}-" * (headed_by == "name")
        elif question["type"].startswith("end_"):
            current = tables[0]
        else:
            header = group * (current is tables[0]) + question[headed_by]
            current[header] = answers.get(question["name"]) or answers[question["type"]]
    with zipfile.ZipFile(content := io.BytesIO(), "w") as export:
        for number, row in enumerate(tables):
            copies = 2 if number and kind == "households" else 1
            rows = [row | {"KEY": f"{row['KEY']}[{copy}]"} for copy in range(copies)] if number else [row]
            export.writestr(f"form{number}.csv", pl.DataFrame(rows).write_csv())
    (tmp_path / "export.zip").write_bytes(content.getvalue())
    seen = preview_path(tmp_path / "export.zip", KINDS[kind], None)
    records, batch = seen.records, seen.batch
    assert batch.problems.is_empty()
    assert records["date", "zone"].rows() == [("2025-03-01", "A")]
    assert batch.rows.select(list(EXPECTED[kind])).to_dicts() == [EXPECTED[kind]]
    unasked = {"survey", "survey_id", "record_id", "submission_id", "household_id", "weight", "young", "sheet"}
    assert kind == "counters" or {column.name for column in batch.rows if column.has_nulls()} <= unasked
