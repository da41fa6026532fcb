import math

import numpy as np
import pytest
from scipy import stats

from tests.evaluation.cases import DAILY, csv, only, workspace_of

MARKED = {2022: [200, 300, 450, 600, 700], 2023: [190, 230, 420, 470, 660]}
RELEASES = csv("date,zone,count", [("2021-01-10", "A", 10**6), ("2021-01-10", "B", 10**6)])
HEADER = "date,zone,route,marked,unmarked"


def routes(zone, year, marked, seen=1000):
    return [(f"{year}-01-10", zone, f"r{n}", m, seen - m) for n, m in enumerate(marked)]


def teams(zone, years, marked=(300, 320, 340)):
    return [(f"{year}-01-{10 + n}", zone, m, 1000 - m) for year in years for n, m in enumerate(marked)]


@pytest.fixture(scope="module")
def changes(tmp_path_factory):
    steady = routes("A", 2022, MARKED[2022])
    fewer = routes("A", 2023, [round(m * 0.7) for m in MARKED[2022]], seen=700)
    lone = [(f"{year}-01-{day}", "A", "r", 300 + day, 700) for year in (2022, 2023) for day in (10, 11, 12)]
    cities = {
        "paired": {"surveys": csv(HEADER, steady + routes("A", 2023, MARKED[2023]))},
        "fewer": {"surveys": csv(HEADER, steady + fewer)},
        "same counts": {"surveys": csv(HEADER, steady + routes("A", 2023, MARKED[2022]))},
        "lone route": {"surveys": csv(HEADER, lone)},
        "teams": {
            "counters": csv("date,zone,marked,unmarked", teams("A", (2021, 2022, 2023, 2024)) + teams("B", (2024,)))
        },
        "unzoned routes": {
            "counters": csv("date,zone,marked,unmarked", teams("A", (2022, 2023))),
            "surveys": csv(HEADER, routes(None, 2022, MARKED[2022]) + routes(None, 2023, MARKED[2022])),
        },
    }
    cities = {name: kinds | {"releases": RELEASES} for name, kinds in cities.items()}
    return workspace_of(tmp_path_factory.mktemp("changes"), cities, DAILY).results("2024-01").table("changes")


def test_routes_are_paired_and_the_survival_error_is_that_of_one_year(changes):
    row = only(changes, city="paired", level="city", to_month="2023-01")
    old, new = (np.array(MARKED[year]) for year in (2022, 2023))
    years = 365 / 365.25
    ratio = 0.7**years * old.sum() / new.sum()
    sampling = 5 / 4 * ((new / new.sum() - old / old.sum()) ** 2).sum()
    variance = sampling + (years * 0.04 / 0.7) ** 2
    spread = math.exp(stats.t.ppf(0.975, 4 * (variance / sampling) ** 2) * variance**0.5)
    assert (row["ratio"], row["lower"], row["upper"]) == pytest.approx(
        (ratio, ratio / spread, ratio * spread), rel=1e-3
    )
    assert (row["routes"], row["route_ratio"], row["is_year_before"], row["is_baseline"]) == (5, 1, True, True)


@pytest.mark.parametrize(
    ("city", "zone", "verdict"),
    [
        ("fewer", None, "fell"),
        ("fewer", "A", "fell"),
        ("same counts", None, "conflict"),
        ("same counts", "A", "conflict"),
        ("lone route", "A", "conflict"),
        ("unzoned routes", None, "conflict"),
        ("unzoned routes", "A", "fell"),
    ],
)
def test_a_fall_is_claimed_only_where_the_routes_do_not_dispute_it(changes, city, zone, verdict):
    row = only(changes, city=city, zone=zone, to_month="2023-01")
    assert (row["verdict"], row["ratio"]) == (verdict, pytest.approx(0.7, abs=0.001))


def test_a_month_is_set_against_its_baseline_and_the_year_before_in_the_zones_estimated_both_times(changes):
    rows = changes.filter(city="teams", level="city", to_month="2024-01")
    columns = "from_month", "is_baseline", "is_year_before", "zones_compared", "share_compared", "routes", "route_ratio"
    assert rows.select(columns).rows() == [
        ("2021-01", True, False, 1, 0.5, 0, None),
        ("2023-01", False, True, 1, 0.5, 0, None),
    ]
    assert rows["ratio"][1] == pytest.approx(0.7, abs=0.001)
    assert "B" not in changes["zone"]
