"""Registers and counts as clinics keep them, from tests/cases."""

import csv
from collections import Counter
from datetime import date
from pathlib import Path

import pytest

from earnotch.messages.errors import RefusedFileError
from tests.reading import Read

CASES = sorted(path for path in (Path(__file__).parents[1] / "cases").iterdir() if path.is_dir())
ASKED = {
    "cumulative-only": '"Total so far" is a running total',
    "pasted-layout-cumulative": '"Total so far" is a running total',
    "pasted-layout-russian": 'one dog, though the numbers under "Кобели", "Суки" and "Всего"',
    "pasted-layout-wards-across": 'one dog, though the numbers under "Amer" and "Sanganer"',
    "monthly-report-sheet-no-ward": "seem to hold the same dogs",
    "survey-in-releases-folder": "belongs in surveys/ or counters/",
    "survey-percent-notched": '"% notched" is a percentage',
    "nepali-bs-month-names": "Bikram Sambat",
    "nepali-bs-two-digits": "Bikram Sambat",
}


def read(case):
    [upload] = (path for path in case.iterdir() if path.stem in ("releases", "surveys"))
    settings = (
        (case / "settings.toml").read_text("utf-8") if (case / "settings.toml").exists() else 'date_order = "dmy"'
    )
    return Read(upload.read_bytes(), upload.stem, settings, f"register{upload.suffix}", date(2026, 12, 15))


def held(result):
    return result.problems.filter(severity="blocking")["message"].to_list()


@pytest.mark.parametrize("case", [case for case in CASES if case.name not in ASKED], ids=lambda case: case.name)
def test_a_clear_file_gives_its_zones_and_totals_unasked(case, request):
    if case.name == "thai-cp874":
        request.applymarker(pytest.mark.xfail(strict=True, reason="Windows-874 is taken for Windows-1252"))
    with (case / "expected.csv").open(encoding="utf-8") as file:
        expected = {(row["zone"] or None, row["month"]): int(row["dogs"]) for row in csv.DictReader(file)}
    result, found = read(case), Counter()
    if "outcome" in result.records.columns:
        totals = result.released.items()
    else:
        totals = [((zone, day[:7]), a + b) for zone, day, a, b in result.rows("zone", "date", "marked", "unmarked")]
    for (zone, month), dogs in totals:
        found[zone, next((span for _, span in expected if span[:7] <= month <= span[-7:]), month)] += dogs
    assert (dict(found), held(result)) == (expected, [])


@pytest.mark.parametrize("case", [case for case in CASES if case.name in ASKED], ids=lambda case: case.name)
def test_a_doubtful_file_is_held_with_its_reason(case):
    try:
        messages = held(read(case))
    except RefusedFileError as error:
        messages = [str(error)]
    assert ASKED[case.name] in messages[0]
