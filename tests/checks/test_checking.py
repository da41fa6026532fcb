"""Plausibility: each fault is planted in a city of its own, beside a sound one that must raise nothing."""

from datetime import date, timedelta

import polars as pl
import pytest

from earnotch.checks.implausible import implausible_months
from earnotch.messages.errors import UsageError
from tests.evaluation.cases import DAILY
from tests.programme import Programme

MONTHS = range(1, 13)


def releases(city, counts=None, zone="Sanganer"):
    counts = dict.fromkeys(MONTHS, 100) | (counts or {})
    return [(f"2025-{m:02}-03", city, zone, count) for m, count in counts.items() if count is not None]


def logs(city, months=MONTHS, zone="Sanganer", team="A", counts=lambda day: (20 + day, 30)):
    return [(f"2025-{m:02}-{day}", city, zone, team, *counts(day - 10)) for m in months for day in range(10, 16)]


def table(headers, rows):
    return pl.DataFrame(rows, schema=headers.split(), orient="row", infer_schema_length=None)


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    released = {
        "Sound": {},
        "Paused": {11: 0},
        "Old gap": {7: None, 8: None},
        "Stopped": {11: None, 12: None},
        "Doubled": {9: 200},
        "Mistyped": {12: 1000},
        "Dropped": {12: 10},
        "Old slip": {5: 1000},
        "Drives": dict.fromkeys((3, 4, 7, 8, 11, 12)),
    } | {city: {} for city in ("Quiet", "Stuck", "Button", "Crowded", "Elsewhere", "Unzoned", "Twice", "Slip", "Typo")}
    rows = [row for city, counts in released.items() for row in releases(city, counts)]
    rows += [
        ("2025-04-05", "Unzoned", None, 7),
        ("2025-06-05", "Unzoned", None, 2),
    ]
    rows += [("2025-05-05", "Slip", "Sanganeer", 3), ("2025-12-05", "Elsewere", "Sanganer", 3)]
    seen = [row for city in released for row in logs(city)]
    seen += logs("Quiet", range(1, 10), team="B")
    seen += logs("Stuck", [12], team="B", counts=lambda day: (20, 30))
    seen += logs("Button", [11], team="B") + logs("Button", [12], team="b", counts=lambda day: (0, 30 + day))
    seen += [("2025-12-20", "Crowded", "Sanganer", "A", 1150, 30), ("2025-03-20", "Unzoned", None, "A", 4, 5)]
    seen += [("2025-12-20", "Typo", "Sanganer", "A", 22, 300), ("2025-06-20", "Sound", "Sanganer", "A", 110, 150)]
    seen += [(f"2025-{month}-20", "Elsewhere", "Amer", "A", 5, 30) for month in ("05", "11")]
    tags = [(f"2025-{m}-01", "Retagged", f"T{n}", "F") for m in (11, 12) for n in range(25)]
    catches = [("2025-11", "Kennel", 50, 47, 1, 2), ("2025-12", "Kennel", 50, 40, 1, 2)]
    catches += [(str(date(2025, 11, 1) + timedelta(n)), "Lagged", 9 + n % 3, 9 + (n + 1) % 3, 0, 0) for n in range(61)]
    daily = [(date(2025, 7, 1) + timedelta(n), 5 + n % 4) for n in range(184)]
    rows += [(str(day), "Repeated", "Sanganer", dogs * (1 + (day.month == 8))) for day, dogs in daily]
    rows += [(str(day), "Pairs", "Sanganer", dogs * 2) for day, dogs in daily]
    rows += [(str(day), "Tally", "Sanganer", 60 if day == date(2025, 9, 9) else dogs) for day, dogs in daily]
    programme = Programme(tmp_path_factory.mktemp("faulty"))
    programme.upload("releases/totals.csv", table("date city zone count", rows))
    programme.upload("releases/monthly.csv", "month,city,zone,count\n2025-12,Twice,Sanganer,100\n")
    programme.upload("releases/tags.csv", table("date city tag sex", tags))
    programme.upload("releases/kennel.csv", table("date city caught released died kept", catches))
    return programme.upload("counters/logs.csv", table("date city zone team marked unmarked", seen))


@pytest.fixture(scope="module")
def problems(faulty):
    return findings(faulty)


def findings(programme, settings=""):
    """Under `daily`, which finds nothing of its own."""
    programme.configure(DAILY + settings)
    return programme.results("2025-12").problems


EXPECTED = {
    "Sound": [],
    "Paused": [],
    "Lagged": [],
    "Drives": [],
    "Pairs": [],
    "Old slip": [("releases_jump", "blocking", "to 1,000 a month in 2025-05")],
    "Repeated": [("doubled_records", "blocking", "in 2025-08")],
    "Tally": [("releases_jump", "warning", "in Sanganer in 2025-09 has 60 dogs")],
    "Typo": [("count_slip", "blocking", "on 2025-12-20 has 22 marked and 300 unmarked")],
    "Old gap": [("missing_month", "warning", "from 2025-07 to 2025-08")],
    "Stopped": [("missing_month", "blocking", "from 2025-11 to 2025-12")],
    "Doubled": [("releases_jump", "warning", "jumped to 200 a month in 2025-09, from a usual 100")],
    "Mistyped": [("releases_jump", "blocking", "to 1,000")],
    "Dropped": [("releases_drop", "warning", "fell to 10 ")],
    "Quiet": [("silent_team", "warning", 'team "B" from 2025-10 to 2025-12')],
    "Stuck": [("stuck_counter", "warning", "6 working days")],
    "Button": [("dead_button", "warning", "0 marked and 195 unmarked")],
    "Crowded": [("too_many_marked", "blocking", "1,150 in one count, where the releases leave about 1,024")],
    "Elsewhere": [
        ("marks_without_releases", "warning", "in Amer from 2025-05 to 2025-11 (10 in all)"),
        ("city_spelling", "warning", 'Did you mean "Elsewhere"?'),
    ],
    "Unzoned": [("unzoned_releases", "warning", "(9 in all)"), ("unzoned_sightings", "warning", "pool_zones")],
    "Twice": [("releases_jump", "warning", "to 200"), ("total_overlaps_days", "blocking", "in Sanganer in 2025-12")],
    "Slip": [("zone_spelling", "warning", '"Sanganeer" may be misspelt. Did you mean "Sanganer"?')],
    "Retagged": [("reused_tags", "blocking", "in 2025-12: 25 came back")],
    "Kennel": [
        ("catch_imbalance", "warning", "50 dogs were caught in 2025-12, but those released, dead and kept come to 43")
    ],
}


@pytest.mark.parametrize("city", EXPECTED)
def test_each_planted_fault_is_found_and_nothing_else(problems, city):
    found = problems.filter(city=city)
    assert found.select("check", "severity").rows() == [expected[:2] for expected in EXPECTED[city]]
    for message, (*_, words) in zip(found["message"], EXPECTED[city], strict=True):
        assert words in message


def test_an_accepted_finding_is_still_reported_but_no_longer_blocks(faulty, problems):
    accepted = [
        'check = "missing_month"\ncity = "stopped"\nmonth = "2025-11"\nreason = "The clinic was closed."',
        'check = "too_many_marked"\nzone = "SANGANER"',
        'check = "releases_jump"\nmonth = "2025-01"',
        'check = "reused_tags"\ncity = "Sound"',
    ]
    after = findings(faulty, "".join(f"[[checks.accept]]\n{entry}\n" for entry in accepted))
    assert after.height == problems.height
    assert set(after.filter(severity="blocking")["city"]) == {
        *("Mistyped", "Old slip", "Repeated", "Typo", "Twice", "Retagged")
    }
    assert after.filter(city="Stopped")["message"][0].endswith("Accepted in the settings: The clinic was closed.")


def test_a_declared_silence_holds_no_mail(faulty):
    declared = (
        '[[estimate.silence]]\ncity = "Stopped"\nfirst = "2025-11"\nlast = "2025-12"\ncause = "lost"\n'
        '[[estimate.silence]]\ncity = "Old gap"\nfirst = "2025-07"\nlast = "2025-08"\ncause = "pause"\n'
    )
    cities = pl.col("city").is_in(["Stopped", "Old gap"])
    [(city, severity, message)] = findings(faulty, declared).filter(cities)["city", "severity", "message"].rows()
    assert (city, severity) == ("Stopped", "warning")
    assert 'Only method = "joint" allows for that' in message


def test_a_missing_month_holds_mail_only_if_it_could_move_the_estimate(programme):
    rows = [(f"{year}-{month:02}-03", 100) for year in range(2020, 2026) for month in MONTHS]
    programme.upload("releases/r.csv", table("date count", rows[:-3]))
    severities = [programme.results(month).problems["severity"].to_list() for month in ("2025-10", "2025-12")]
    assert severities == [["warning"], ["blocking"]]
    programme.configure('[[estimate.silence]]\nfirst = "2025-10"\nlast = "2025-12"\ncause = "lost"\n')
    assert programme.results("2025-12").problems.is_empty()


def test_a_refused_file_cannot_be_accepted(programme):
    programme.configure('[[checks.accept]]\ncheck = "file_refused"\n')
    with pytest.raises(UsageError, match="missing_month"):
        programme.load()


def test_an_error_inside_great_expectations_is_neither_a_pass_nor_a_finding(monkeypatch):
    to_pandas = pl.DataFrame.to_pandas
    monkeypatch.setattr(pl.DataFrame, "to_pandas", lambda rows: to_pandas(rows.drop("limit")))
    [problem] = implausible_months({"catches": pl.DataFrame({"imbalance": [1], "carried_over": [0]})}, 0)
    assert (problem.check, problem.severity) == ("checks_failed", "blocking")
    assert "limit" in str(problem.message)


def test_an_empty_workspace_has_no_findings(programme):
    assert programme.results("2025-12").problems.is_empty()


def test_jamshedpur_is_told_that_its_register_has_ended(jamshedpur):
    blocking = jamshedpur.results("2017-11").problems.filter(severity="blocking")
    assert blocking.select("check", "month", "last_month").rows() == [("missing_month", "2017-01", "2017-11")]
