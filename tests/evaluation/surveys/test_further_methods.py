"""Survival, clashes, campaigns and the conditions of counts, from upload to table. The records are simulated."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

from earnotch.evaluation.surveys.conditions import hour_of, weather_of
from tests.estimators.capture.test_robust_design import histories
from tests.evaluation.cases import SharedRun
from tests.evaluation.surveys.test_other_methods import add_ear_notches, area, preferred, table

shared = SharedRun("2025-04")


def warnings(results, check):
    return results.problems.filter(check=check)["message"].to_list()


def test_dated_sightings_give_survival_and_shares_by_sex_and_notch(programme):
    seen = histories(np.random.default_rng(1), 0.6, 3, [0, 4, 8, 12], dogs=300)
    days = [f"{month}-0{day}" for month in ("2024-01", "2024-05", "2024-09", "2025-01") for day in (1, 2, 3)]
    rows = [(days[day], dog, "FM"[dog % 2], "yes" if dog % 4 else "no") for dog, day in np.argwhere(seen)]
    programme.upload("captures/a.csv", table("date,dog_id,sex,notched", rows))
    programme.upload("captures/b.csv", "P1S1,P1S2,P2S1,P2S2\n1,0,1,1\n1,1,0,0\n0,1,0,1\n")
    programme.upload("captures/later.csv", "dog,2025-06-01,2025-06-02\nA,1,1\nB,1,0\n")
    results = programme.results("2025-04")
    assert results.table("methods")["month"].max() == "2025-01"
    survival = results.table("capture_survival").filter(month="2025-01")
    assert survival["group"].to_list() == ["all", "male", "female", "notched", "unnotched"]
    assert survival.select((pl.col("lower") < 0.6) & (pl.col("upper") > 0.6)).to_series().all()
    shares = results.table("capture_groups").filter(month="2025-01")
    dogs = np.flatnonzero(seen[:, 9:].any(axis=1))
    assert shares["group", "share", "n"].rows() == [
        ("male", approx(np.mean(dogs % 2)), len(dogs)),
        ("notched", approx(np.mean(dogs % 4 > 0)), len(dogs)),
    ]
    assert len(warnings(results, "no_dates")) == 1


def test_a_survey_clashes_only_if_it_cannot_be_squared_with_the_same_ground(programme):
    """The ear notches give about 800 adults in each zone."""
    programme.configure('[estimate]\nmethod = "daily"\n' + area(name="North", km2=4) + area(blocks=50, km2=10))
    add_ear_notches(programme)
    studies = [("a", "North", 400, 100), ("b", "South", 400, 20), ("c", "South", 60, 30), ("d", "", 60, 30)]
    rows = [("2025-03-20", name, zone, dogs, dogs, again) for name, zone, dogs, again in studies]
    programme.upload("captures/c.csv", table("date,survey,zone,marked,seen,resighted", rows))
    programme.upload("blocks/b.csv", table("date,dogs", [("2025-02-01", 10 + i) for i in range(10)]))
    results = programme.results("2025-04")
    assert dict(results.table("cross_checks")["survey", "verdict"].rows()) == {
        "a": "consistent", "b": "higher", "c": "lower", "d": "other_ground", None: "consistent",
    }  # fmt: skip
    assert [message.partition(":")[0][-17:] for message in warnings(results, "methods_clash")] == [
        "b, South, 2025-03", "c, South, 2025-03",
    ]  # fmt: skip
    dense = preferred(results).drop_nulls("per_km2")
    assert dense.filter(method="block_fraction")["per_km2"].item() == approx(14.5 * 50 / 10)
    assert set(dense.filter(method="ear_notch")["zone", "km2"].rows()) == {(None, 10), ("North", 4)}


@shared
def test_every_ward_gets_a_figure_and_a_density(city):
    rows = [(i, 100 * (i % 7 + 1), 0.5, 2 * (i % 7 + 1) + i % 2 if i < 12 else "NA") for i in range(40)]
    city.upload("blocks/b.csv", table("ward,population,Area (km²),dogs", rows))
    results = yield
    wards, total = results.table("block_predictions"), preferred(results).row(0, named=True)
    assert wards["basis"].to_list() == ["counted"] * 12 + ["regression"] * 28
    assert wards["estimate"].to_list() == approx([2 * (i % 7 + 1) + 0.5 for i in range(40)], abs=0.7)
    assert (wards["estimate"].sum(), wards["per_km2"].mean()) == approx((total["estimate"], total["per_km2"]))


@shared
def test_each_zone_is_told_when_to_vaccinate_again(city):
    doses = [("2024-06-01", zone, 500) for zone in "ABCD"] + [("2025-02-01", "B", 20), ("2025-02-01", "C", 480)]
    city.upload("vaccinations/v.csv", table("date,zone,count", doses))
    walks = [("2024-06-03", zone, marked, 100) for zone, marked in (("A", 50), ("B", 80), ("C", 50))]
    city.upload("transects/t.csv", table("date,zone,marked,seen", walks))
    results = yield
    found = results.table("campaigns")
    assert found["zone", "month", "basis", "due_month", "is_due", "doses"].rows() == [
        ("A", "2024-06", "transects", "2025-01", True, 770),
        ("B", "2024-06", "transects", "2025-06", False, 550),
        ("C", "2025-02", "earlier_transects", "2025-08", False, 770),
        ("D", "2024-06", "none", "2025-06", False, 550),
    ]
    left = [0.5 * 0.7 ** (10 / 12), 0.8 * 0.7 ** (10 / 12), 0.48 * 0.7 ** (2 / 12), None]
    assert found["coverage_now"].to_list() == approx(left)


@shared
def test_a_household_survey_gives_turnover_and_the_dogs_that_a_count_misses(city):
    city.configure(area(households=1000, blocks=50))
    header = "date,people,dogs,each roams,each where now,each purpose,dogs a year ago,dogs died,puppies born,concern"
    owner = ("2025-03-01", 5, 2, "yes|yes", "outside|yard", "guarding|herding", 2, 1, 3, "biting barking")
    city.upload("households/h.csv", table(header, [owner, ("2025-03-01", 5, 0, "", "", "", 0, "", 0, "biting")] * 20))
    city.upload("blocks/b.csv", table("date,dogs", [("2025-03-02", 11 + i % 3) for i in range(12)]))
    city.upload("vaccinations/v.csv", "date,count\n2025-01-01,100\n")
    results = yield
    shares = {
        label or name: value for name, label, value in results.table("households")["indicator", "label", "value"].rows()
    }
    expected = {
        "survival": 0.5,
        "pups_per_dog": 1.5,
        "outside_share": 0.5,
        "guarding": 0.5,
        "biting": 1,
        "barking": 0.5,
    }
    assert {name: shares[name] for name in expected} == approx(expected)
    combined = preferred(results).filter(method="block_and_households")
    assert dict(combined["counts", "estimate"].rows()) == approx({"unowned_dogs": 100, "roaming_dogs": 1100})
    assert results.table("campaigns")["turnover", "turnover_source"].rows() == [(0.5, "households")]


@shared
def test_rounds_and_observers_that_differ_are_pointed_out(city):
    rows = [
        (day, route, observer, time if route == "A" else "6.30 am", weather, dogs + int(route, 16) % 3, dogs, 2)
        for day, time, weather in (("2024-03-05", "dawn", "Sunny"), ("2025-03-05", "17:00", "clear"))
        for route in "ABC"
        for observer, dogs in (("Team 1", 30), ("team 2", 20))
    ]
    city.upload("surveys/s.csv", table("date,route,observer,start time,weather,marked,unmarked,lame", rows))
    results = yield
    rounds = results.table("survey_rounds").filter(month="2025-03")
    assert rounds["route", "time_of_day", "earlier_time_of_day", "is_other_hour", "is_other_weather"].rows() == [
        ("A", "17:00", "06:00", True, False), *((route, "06:30", "06:30", False, False) for route in "BC"),
    ]  # fmt: skip
    assert [message[:13] for message in warnings(results, "rounds_differ")] == ["1 of 3 routes"]
    assert results.table("observers")["indicator", "ratio", "verdict"].rows() == [
        ("dogs_seen", approx(61 / 41), "differ"),
        ("marked_share", approx(31 / 61 / (21 / 41)), "agree"),
    ]
    lame = results.table("indicators").filter(indicator="lame_share", level="city", month="2025-03")
    assert lame["value"].item() == approx(4 / 102)


@shared
def test_the_welfare_of_notched_dogs_is_set_against_the_others(city):
    rows = [
        ("2025-03-05", route, notch, "thin" if dog < thin + route else "ideal", "yes" if dog < 2 else "no", "no")
        for route in range(6)
        for notch, thin in (("yes", 2), ("no", 20))
        for dog in range(50)
    ]
    city.upload("surveys/s.csv", table("date,route,notched,body condition,lame,collar", rows))
    results = yield
    found = results.table("comparisons").filter(comparison="notched_vs_unnotched")
    assert found["indicator", "month", "value_a", "value_b", "verdict"].rows() == [
        ("thin_share", "2025-03", approx(0.09), approx(0.45), "lower"),
        ("lame_share", "2025-03", approx(0.04), approx(0.04), "unclear"),
    ]


@pytest.mark.parametrize(
    ("text", "hour"),
    [
        ("06:30:00.000+05:30", 6.5),
        ("2014-05-08T07:30:00Z", 7.5),
        ("1899-12-31 18:15:00", 18.25),
        ("8/5/2014 5.30 P.M.", 17.5),
        ("12 am", 0),
        ("0630", 6.5),
        ("0.25", 6),
        ("Late afternoon", 15),
        ("whenever", None),
    ],
)
def test_times_of_day(text, hour):
    assert hour_of(text) == hour


def test_weather():
    texts = "Light rain", "no rain", "sunny and hot", "Overcast", "?"
    assert list(map(weather_of, texts)) == ["wet", "fair", "hot", "fair", None]


@shared
def test_two_periods_in_which_only_one_sex_was_seen_give_its_survival(city):
    days = "2024-09-01", "2024-09-02", "2025-01-01", "2025-01-02"
    rows = [(day, dog, "F") for number, day in enumerate(days) for dog in range(30) if (dog + number) % 3]
    city.upload("captures/a.csv", table("date,dog_id,sex", rows))
    results = yield
    assert results.table("capture_survival")["group"].to_list() == ["all", "female"]
