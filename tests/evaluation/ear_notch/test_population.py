import random
from datetime import date, timedelta

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from tests.evaluation import reference
from tests.evaluation.cases import DAILY, SharedRun
from tests.programme import Programme

RELEASES = "date,zone,sex,count\n2023-01-10,A,F,600\n2023-01-10,A,M,400\n2023-01-10,B,F,500\n"
COUNTERS = "date,zone,team,marked,unmarked\n2024-01-10,A,1,30,70\n2024-01-11,A,1,40,60\n2024-01-12,A,2,20,80\n"
SEXED = (
    "date,zone,team,marked_female,marked_male,unmarked_female,unmarked_male,lactating,pups,unknown\n"
    "2024-01-10,A,1,20,10,15,40,5,9,3\n2024-01-10,A,2,10,10,15,40,5,9,3\n"
)
YEAR = 0.7 ** (365 / 365.25)
shared = SharedRun("2024-01", DAILY)


def estimates(results, group="all"):
    rows = results.table("estimates").filter(month="2024-01", group=group)
    return {row["zone"]: row for row in rows.iter_rows(named=True)}


def random_city(seed):
    chance = random.Random(seed)

    def day(first, days):
        return first + timedelta(chance.randrange(days))

    releases = [
        {
            "date": on,
            "is_month": zone == "C",
            "zone": zone,
            "sex": chance.choice(["female", "male"]),
            "count": chance.randint(1, 90),
            "procedure": chance.choice(["sterilised"] * 4 + ["vaccinated", "recaptured"]),
            "outcome": chance.choice(["released"] * 9 + ["died", "euthanised", "adopted", "held"]),
        }
        for zone in "ABC"
        for on in {
            day(date(2022, 1, 1), 500).replace(day=chance.randint(1, 28) if zone != "C" else 1) for _ in range(9)
        }
    ]
    routes = {zone: chance.choice([[], ["r1"], ["r1", "r2", "r3"]]) for zone in "ABC"}
    sightings = {
        (zone, day(date(2023, 1, 1), 180), name, name in routes[zone]): [chance.randint(0, 25) for _ in range(4)]
        for zone in "ABC"
        for name in routes[zone] * 5 + ["t1", "t2"] * chance.choice([0, 1, 5])
    }
    return releases, sightings


@pytest.fixture(scope="module")
def random_cities(tmp_path_factory):
    cities = {f"City {seed}": random_city(seed) for seed in range(12)}
    programme = Programme(tmp_path_factory.mktemp("random"))
    programme.configure(DAILY + 'survival = 0.75\n[[survival]]\nsex = "male"\nsurvival = 0.6\n')
    releases = pl.DataFrame([row | {"city": city} for city, (rows, _) in cities.items() for row in rows])
    for is_month, form in ((True, "%Y-%m"), (False, "%Y-%m-%d")):
        rows = releases.filter(is_month=is_month).drop("is_month").with_columns(pl.col("date").dt.strftime(form))
        programme.upload(f"releases/{is_month}.csv", rows)
    tallies = ["marked_female", "marked_male", "unmarked_female", "unmarked_male"]
    for kind, column in (("counters", "team"), ("surveys", "route")):
        rows = [
            (city, *key[:3], *counts)
            for city, (_, sightings) in cities.items()
            for key, counts in sightings.items()
            if key[3] == (kind == "surveys")
        ]
        programme.upload(
            f"{kind}/all.csv", pl.DataFrame(rows, ["city", "zone", "date", column, *tallies], orient="row")
        )
    return cities, programme.results("2023-07").table("estimates")


@pytest.mark.parametrize(("group", "sexes"), [("all", [0, 1]), ("female", [0]), ("male", [1])])
def test_estimates_match_a_plain_calculation(random_cities, group, sexes):
    cities, table = random_cities
    found = {(row["city"], row["zone"], row["month"]): row for row in table.filter(group=group).iter_rows(named=True)}
    with_limits = 0
    for city, (releases, sightings) in cities.items():
        marks = [mark for mark in reference.new_marks(releases) if group in ("all", mark[2])]
        for month in (2, 5, 7):
            zones = {}
            for zone in "ABC":
                counts = [
                    (day, name, is_route, sum(n[s] + n[s + 2] for s in sexes), sum(n[s] for s in sexes))
                    for (where, day, name, is_route), n in sightings.items()
                    if where == zone and month - 3 < day.month <= month
                ]
                own, counts = [mark for mark in marks if mark[0] == zone], [count for count in counts if count[3]]
                zones[zone] = reference.zone_estimate(own, counts, {"female": 0.75, "male": 0.6})
                row = found[city, zone, f"2023-0{month}"]
                assert (row["status"], row["estimate"]) == pytest.approx(
                    (zones[zone]["status"], zones[zone].get("estimate"))
                )
            for zone, parts in [*((zone, [part]) for zone, part in zones.items()), (None, list(zones.values()))]:
                parts = [part for part in parts if "estimate" in part]
                if parts and all(part["status"] == "ok" for part in parts):
                    row, with_limits = found[city, zone, f"2023-0{month}"], with_limits + 1
                    expected = reference.limits(parts, 0.04)
                    assert (row["estimate"], row["lower"], row["upper"]) == pytest.approx(expected, rel=1e-5)
    assert with_limits > 60


@shared
def test_each_zone_says_why_it_has_no_estimate_and_the_city_is_partial(city):
    city.upload("releases/r.csv", RELEASES + "2023-01-10,C,F,100\n2023-01-10,E,F,100\n")
    city.upload("counters/c.csv", COUNTERS + "2024-01-10,C,1,0,50\n2024-01-10,D,1,5,50\n2024-01-10,E,1,10,40\n")
    results = yield
    found = estimates(results)
    assert {zone: (row["status"], row["estimate"] is None) for zone, row in found.items()} == {
        None: ("partial", False),
        "A": ("ok", False),
        "B": ("no_sightings", True),
        "C": ("no_marked_seen", True),
        "D": ("no_releases", True),
        "E": ("few_replicates", False),
    }
    assert found[None]["estimate"] == pytest.approx(found["A"]["estimate"] + found["E"]["estimate"])
    # One count borrows the spread of A's counts, so it is less sure than A's three.
    assert found["E"]["cv"] > found["A"]["cv"]


@shared
def test_a_lone_count_gets_wide_limits_and_marks_the_city(city):
    city.upload("releases/r.csv", "date,count\n2023-01-10,1000\n")
    city.upload("counters/c.csv", "date,marked,unmarked\n2024-01-10,500,500\n")
    results = yield
    city = estimates(results)[None]
    assert (city["status"], city["estimate"]) == ("few_replicates", pytest.approx(2000 * YEAR))
    assert city["upper"] > 2.9 * city["estimate"]


@shared
def test_each_sex_has_its_own_marks_and_lactating_dogs_are_unmarked_females(city):
    city.upload("releases/r.csv", RELEASES).upload("counters/c.csv", SEXED)
    results = yield
    found = results.table("estimates").filter(zone="A", month="2024-01")["estimate"].to_list()
    assert found == pytest.approx([1000 * YEAR * 170 / 50, 600 * YEAR * 70 / 30, 400 * YEAR * 100 / 20])


@shared
def test_a_few_marks_of_unknown_sex_are_shared_and_many_leave_only_that_zone_unknown(city):
    city.upload("releases/r.csv", RELEASES + "2023-01-10,A,,100\n2023-01-10,B,,500\n")
    city.upload("counters/c.csv", SEXED + "2024-01-10,B,1,20,10,15,40,5,9,3\n")
    results = yield
    females = estimates(results, group="female")
    assert females["A"]["estimate"] == pytest.approx(660 * YEAR * 70 / 30)
    assert females["A"]["lower"] > 0
    assert (females["B"]["estimate"], females["B"]["marked_alive"]) == (None, None)
    assert (females[None]["status"], females[None]["estimate"]) == ("partial", females["A"]["estimate"])


@shared
def test_a_route_without_sexes_leaves_the_other_routes_their_estimate_by_sex(city):
    city.upload("releases/r.csv", RELEASES).upload("surveys/a.csv", SEXED.replace("team", "route"))
    city.upload("surveys/b.csv", "date,zone,route,marked,unmarked\n2024-01-20,A,0,5,5\n2024-01-20,B,9,5,5\n")
    results = yield
    assert estimates(results, group="female")["A"]["estimate"] == pytest.approx(600 * YEAR * 70 / 30)


@shared
def test_releases_with_no_zone_are_listed_apart_and_shared_between_the_zones(city):
    city.upload("releases/r.csv", RELEASES + "2023-01-10,,F,300\n")
    city.upload("counters/c.csv", "date,zone,marked,unmarked\n2024-01-10,A,50,50\n2024-01-10,,1,99\n")
    results = yield
    cohorts = results.table("cohorts").filter(month="2023-01")
    assert cohorts.select("zone", "released").rows() == [("A", 1000), ("B", 500), ("(no zone)", 300)]
    estimate = results.table("estimates").filter(zone="A", month="2024-01", group="all")["estimate"].item()
    assert estimate == pytest.approx(1200 * YEAR * 2)


@shared
def test_an_id_met_again_adds_no_mark(city):
    city.upload("releases/r.csv", "date,dog_id\n2023-01-10,a1\n2023-01-10,a2\n2023-06-10,A1\n")
    results = yield
    cohorts = results.table("cohorts")
    assert (cohorts["released"].sum(), cohorts["marked_alive"][-1]) == (2, pytest.approx(1.4))


def test_the_most_specific_survival_rule_decides(programme):
    programme.configure(
        '[[survival]]\ncity = "testpur"\nsurvival = 0.8\n'
        '[[survival]]\ncity = "Elsewhere"\nsex = "male"\nsurvival = 0.1\n'
        '[[survival]]\nsex = "female"\nage = "pup"\nsurvival = 0.4\n'
    )
    programme.upload("releases/r.csv", "date,sex,age,count\n2023-01,F,pup,100\n2023-01,F,adult,10\n2023-01,M,pup,1\n")
    assert programme.results("2024-01").table("cohorts")["marked_alive"][-1] == pytest.approx(40 + 8 + 0.8)


def test_the_papers_method_uses_month_end_marks_and_symmetric_limits(programme):
    programme.configure('[estimate]\nmethod = "hiby2011"\n')
    programme.upload("releases/r.csv", RELEASES).upload("counters/c.csv", COUNTERS)
    row = estimates(programme.results("2024-01"))["A"]
    cv = ((0.04 / 0.7) ** 2 + (0.1 / 3**0.5 / 0.3) ** 2) ** 0.5
    expected = 700 / 0.3, cv, 700 / 0.3 * (1 - 1.96 * cv), 700 / 0.3 * (1 + 1.96 * cv)
    assert (row["estimate"], row["cv"], row["lower"], row["upper"]) == pytest.approx(expected)


@shared
def test_marks_that_must_all_have_died_give_no_estimate(city):
    city.upload("releases/r.csv", "date,zone,count\n1990-01-10,A,1000\n").upload("counters/c.csv", COUNTERS)
    results = yield
    row = estimates(results)["A"]
    assert (row["status"], row["estimate"]) == ("no_releases", None)


def test_the_order_of_rows_and_the_spelling_of_routes_change_nothing(tmp_path):
    rows = [f"{2022 + n % 3}-01-{10 + n},{'AB'[n % 2]},Main Road {n % 4},{10 + n * 7 % 13},{30 + n}" for n in range(18)]
    tables = []
    for name, lines in (("a", rows), ("b", [row.replace("Main Road", "main-road") for row in rows[:8:-1]] + rows[:9])):
        programme = Programme(tmp_path / name).upload("releases/r.csv", RELEASES.replace("2023", "2021"))
        programme.upload("surveys/s.csv", "\n".join(["date,zone,route,marked,unmarked", *lines]))
        tables.append(programme.results("2024-01").cities["Testpur"])
    assert tables[0]["changes"].height
    for name, table in tables[0].items():
        assert_frame_equal(table, tables[1][name], check_exact=True)
