import math

import pytest
from scipy import stats

from tests.evaluation.cases import DAILY, csv, only, workspace_of

LATER = {"P": 70, "Q": 80, "R": 90, "S": 90, "T": 100, "U": 110}
"""Each route had 100 adults a year before, and 300 in the other season."""


def surveys(zones="AAABBB", worked=(None,) * 6, marked=(30, 30, 30, 5, 5, 5)):
    rounds = (
        ("2024-05-10", dict.fromkeys(LATER, 300)),
        ("2024-11-10", dict.fromkeys(LATER, 100)),
        ("2025-11-10", LATER),
    )
    rows = [
        (date, zone, route, 10, notched, dogs[route] - notched, said)
        for date, dogs in rounds
        for route, zone, said, notched in zip(LATER, zones, worked, marked, strict=True)
    ]
    return {
        "releases": "date,zone,count\n2024-01-10,A,900\n2025-01-10,B,2\n",
        "surveys": csv("date,zone,route,km,marked,unmarked,worked", rows),
    }


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    cities = {
        "By zone": surveys(),
        "By column": surveys("AAAAAA", ["yes"] * 3 + ["no"] * 3),
        "All worked": surveys("AAAAAA"),
        "Lost register": surveys(marked=[30] * 6),
        "One control": surveys("AAAAAB"),
    }
    results = workspace_of(tmp_path_factory.mktemp("worked"), cities, DAILY).results("2025-12")
    assert results.sound_cities == list(results.cities)
    return results.table("worked_routes")


@pytest.mark.parametrize("city", ["By zone", "By column"])
def test_both_sides_are_measured_and_the_change_is_from_the_same_season(table, city):
    rows = {row["indicator"]: row for row in table.filter(city=city).to_dicts()}
    expected = {
        "marked_share": (90 / 240, 0.05),
        "dogs_per_km": (8, 10),
        "adults_per_survey": (80, 100),
        "change": (0.8, 1),
    }
    for name, values in expected.items():
        assert (rows[name]["worked"], rows[name]["comparison"]) == pytest.approx(values)
    change = rows["change"]
    assert (change["from_month"], change["month"], change["verdict"]) == ("2024-11", "2025-11", "unclear")
    parts = [(10 / dogs) ** 2 / 3 for dogs in (80, 100)]
    spread = math.exp(stats.t.ppf(0.975, 2 * sum(parts) ** 2 / sum(x**2 for x in parts)) * math.sqrt(sum(parts)))
    assert (change["lower"], change["upper"]) == pytest.approx((0.8 / spread, 0.8 * spread), rel=0.01)
    assert rows["marked_share"]["verdict"] == "higher"


def test_there_is_no_comparison_without_unworked_routes_and_no_limit_with_one(table):
    assert set(table["city"]) == {"By zone", "By column", "One control"}
    row = only(table, city="One control", indicator="change")
    assert (row["comparison_routes"], row["lower"], row["verdict"]) == (1, None, "unclear")


def test_jamshedpurs_worked_routes_have_about_three_times_the_share(jamshedpur):
    row = only(jamshedpur.results("2017-11").table("worked_routes"), indicator="marked_share")
    assert (row["worked_routes"], row["comparison_routes"]) == (7, 3)
    assert 2.3 < row["ratio"] < 3.7
