"""Zones with no marks, other surveys, removals and events, in the hand-worked cities of test_joint_cases."""

import polars as pl
import pytest

from tests.evaluation.cases import csv, only, workspace_of
from tests.evaluation.ear_notch.joint.test_joint_cases import MONTHS, checks, estimate, marks, releases, surveys

ROUNDS = range(4, 48, 6)
HEADER = "date,zone,route,km,marked,unmarked"


def unworked(zone, dogs=200, notched=0):
    return "".join(f"{MONTHS[m]}-20,{zone},{r},10,{notched},{dogs - notched}\n" for m in ROUNDS for r in "PQR")


def study(dogs, zone="A", month="2023-11"):
    """Three counts, each of which sees two in five of the dogs."""
    seen = round(0.4 * dogs)
    tallies = [(f"{month}-0{day + 1}", zone, seen, round(seen * (1 - 0.6**day))) for day in range(3)]
    return csv("date,zone,seen,resighted", tallies)


def after_a_loss(observer=None, share=0.3):
    """In February 2023 that share of the dogs went, notched or not, and they have not come back."""
    rows = []
    for month in ROUNDS:
        is_after = month > 37
        alive = marks(month) - is_after * share * marks(month, range(38))
        seen, marked = round(200 * (1 - share * is_after)), round(alive / 5)
        rows += [(f"{MONTHS[month]}-20", zone, r, 10, marked, seen - marked, observer) for zone in "AB" for r in "PQR"]
    return {"releases": releases("AB"), "surveys": csv(f"{HEADER},observer", rows)}


def by_strata(named):
    """Half of the dogs live on worked streets, which have four times the others' share of notches."""
    rows = []
    for month in ROUNDS:
        for route in "PQRS":
            marked = round(marks(month) / 5 * (1.6 if route in "PQ" else 0.4))
            is_worked = ("yes" if route in "PQ" else "no") if named else None
            rows.append((f"{MONTHS[month]}-20", "A", route, 10, marked, 300 - marked, is_worked))
    return {"releases": releases(), "surveys": csv(f"{HEADER},worked", rows)}


PLAIN = {"releases": releases(), "surveys": surveys(months=ROUNDS)}
HALF = {"releases": releases("AB"), "surveys": surveys("AB", ROUNDS) + unworked("C") + unworked("D", 400)}
ADOPTED = "date,zone,count,outcome\n" + "".join(f"{month}-10,A,25,released\n" for month in MONTHS)
CITIES = {
    "Plain": PLAIN,
    "Half": HALF,
    "Streets": HALF,
    "Listed": {"releases": releases("AB"), "surveys": surveys("AB", ROUNDS)},
    "Slips": {
        "releases": releases(["Sanganer"]) + "2023-01-10,Van,3\n",
        "surveys": surveys(["Sanganer"], ROUNDS) + "2023-11-21,Sangner,P,10,90,110\n",
    },
    "Agreeing": PLAIN | {"captures": study(1000)},
    "Higher": PLAIN | {"captures": study(1350)},
    "Clashing": PLAIN | {"captures": study(5000)},
    "Elsewhere": PLAIN | {"captures": study(300, zone=None)},
    "Baseline": {"captures": study(800, zone=None, month="2023-09")},
    "Baseline by ward": {"captures": study(800, "A", "2023-09") + study(1200, "B", "2023-09").split("\n", 1)[1]},
    "Baseline then work": {"captures": study(1000, month="2023-03"), "releases": releases(months=range(42, 48))},
    "Street count": {"surveys": f"{HEADER}\n{unworked('A')}{unworked('B', 100)}"},
    "Untold": after_a_loss(),
    "Declared": after_a_loss(),
    "New eyes": after_a_loss(),
    "New eyes as asked": after_a_loss(),
    "Named": after_a_loss("First"),
    "Recorded": after_a_loss("First") | {"removals": "date,count\n2023-02-15,600\n"},
    "Notched removed": PLAIN | {"removals": "date,zone,count,marked,reason\n2023-12-05,A,100,100,court order\n"},
    "Adopted": PLAIN
    | {
        "releases": ADOPTED + "2023-12-05,A,100,adopted\n",
        "removals": "date,zone,count,marked,reason\n2023-12-05,A,100,100,Adoption\n",
    },
    "Strata": by_strata(named=True),
}
_EVENT = '[[estimate.event]]\ncity = "{}"\nfirst = "2023-02"\nlast = "2023-03"\ncause = "{}"\n'
_AREA = '[[surveys.area]]\ncity = "{}"\nname = "{}"\nstreet_km = {}\n'
SETTINGS = "".join(
    [
        '[[city]]\nname = "Listed"\nzones = ["A", "B", "C"]\n',
        _EVENT.format("Declared", "removal"),
        _EVENT.format("New eyes", "observer"),
        _EVENT.format("New eyes as asked", "observer").replace("2023-02", "2022-11").replace("2023-03", "2023-05"),
        _EVENT.format("Plain", "epidemic").replace("2023", "2010") + 'zones = ["Nowhere"]\n',
        *(_AREA.format("Streets", zone, km) for zone, km in zip("ABCD", (20, 20, 60, 10), strict=True)),
        *(_AREA.format("Street count", zone, 20) for zone in "AB"),
    ]
)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    found = workspace_of(tmp_path_factory.mktemp("town"), CITIES, SETTINGS).results("2023-12")
    assert found.sound_cities == list(found.cities)
    return found


def dogs(results, city, zone=None, month="2023-11"):
    return estimate(results, city, month, zone)["estimate"]


def learned(results, city):
    return {
        row["quantity"]: row for row in results.table("learned").filter(pl.col("zone").is_null(), city=city).to_dicts()
    }


def change(results, city):
    return only(results.table("changes"), city=city, level="city", to_month="2023-11", is_year_before=True)


def test_unworked_zones_are_predicted_from_their_routes_and_have_no_marks(results):
    rows = [estimate(results, "Half", zone=zone) for zone in "ABCD"]
    assert [row["status"] for row in rows] == ["ok", "ok", "predicted", "predicted"]
    assert [row["estimate"] for row in rows] == pytest.approx([1000, 1000, 1000, 2000], rel=0.15)
    assert [(row["marked_alive"], row["marked_share"]) for row in rows[2:]] == [(0, 0)] * 2


def test_the_citys_share_and_its_plan_count_the_unworked_zones_dogs(results):
    share = 2 * marks(46) / 5000
    assert estimate(results, "Half")["marked_share"] == pytest.approx(share, rel=0.12)
    assert only(results.table("plan"), city="Half", level="city")["marked_share"] == pytest.approx(share, rel=0.12)
    assert only(results.table("fit"), city="Half")["share_predicted"] == pytest.approx(0.6, abs=0.05)


def test_street_lengths_size_the_predicted_zones_and_narrow_them(results):
    assert [dogs(results, "Streets", zone) for zone in "CD"] == pytest.approx([3000, 1000], rel=0.15)
    assert estimate(results, "Streets", zone="C")["cv"] < estimate(results, "Half", zone="C")["cv"]


def test_a_listed_zone_belongs_to_the_city_and_a_slip_does_not(results):
    assert estimate(results, "Listed", zone="C")["status"] == "predicted"
    assert dogs(results, "Listed") == pytest.approx(3000, rel=0.12)
    assert (dogs(results, "Slips"), estimate(results, "Slips")["status"]) == (pytest.approx(1000, rel=0.08), "ok")


def test_a_survey_that_agrees_narrows_the_limits(results):
    assert dogs(results, "Agreeing") == pytest.approx(dogs(results, "Plain"), rel=0.04)
    assert estimate(results, "Agreeing")["cv"] < 0.85 * estimate(results, "Plain")["cv"]


def test_a_survey_that_differs_moves_the_figure_and_is_checked_against_the_notches_alone(results):
    assert 1.1 * dogs(results, "Plain") < dogs(results, "Higher") < 1350
    shift, moved = learned(results, "Higher")["other_surveys"], dogs(results, "Higher", month="2023-12")
    assert (shift["estimate"], shift["is_clear"]) == (
        pytest.approx(moved / dogs(results, "Plain", month="2023-12")),
        True,
    )
    assert only(results.table("cross_checks"), city="Higher")["notch_estimate"] == pytest.approx(
        dogs(results, "Plain", "A")
    )
    assert change(results, "Higher")["ratio"] == pytest.approx(change(results, "Plain")["ratio"], abs=0.03)


def test_a_survey_that_cannot_be_right_with_the_notches_is_told_of_and_narrows_nothing(results):
    assert "methods_clash" in checks(results, "Clashing")
    assert estimate(results, "Clashing")["cv"] > 0.95 * estimate(results, "Plain")["cv"]


def test_a_survey_of_unknown_ground_changes_nothing(results):
    assert dogs(results, "Elsewhere") == pytest.approx(dogs(results, "Plain"))
    assert not results.table("methods").filter(city="Elsewhere")["is_used"].any()


@pytest.mark.parametrize(
    ("city", "truth"),
    [("Baseline", 800), ("Baseline by ward", 2000), ("Baseline then work", 1000), ("Street count", 1500)],
)
def test_a_baseline_alone_gives_a_figure_and_a_plan(results, city, truth):
    row, plan = estimate(results, city), only(results.table("plan"), city=city, level="city")
    assert row["estimate"] == pytest.approx(truth, rel=0.1)
    assert row["lower"] < truth < row["upper"]
    assert (plan["operations_to_reach"] > 0, only(results.table("fit"), city=city)["has_notches"]) == (True, False)
    assert learned(results, city) == {}
    assert ("taken_as_whole_town" in checks(results, city)) == (city == "Baseline")


def test_an_unexplained_drop_is_a_question_and_the_limits_allow_for_a_loss(results):
    assert {"unexplained_drop", "observer_jump"} & checks(results, "Untold").keys() == {"unexplained_drop"}
    assert estimate(results, "Untold")["lower"] < 1400 < estimate(results, "Untold")["upper"]
    assert change(results, "Untold")["lower"] < 0.7
    assert change(results, "Untold")["verdict"] == "unclear"


@pytest.mark.parametrize("city", ["Declared", "Named", "Recorded"])
def test_a_loss_that_is_declared_recorded_or_seen_by_one_observer_is_found(results, city):
    assert dogs(results, city) == pytest.approx(1400, rel=0.15)
    assert change(results, city)["lower"] < 0.7 < change(results, city)["upper"] < 1
    assert ("sudden_fall" in checks(results, city), "unexplained_drop" in checks(results, city)) == (
        city == "Named",
        False,
    )


@pytest.mark.parametrize("city", ["New eyes", "New eyes as asked"])
def test_new_observers_that_are_declared_are_not_asked_about(results, city):
    assert not {"unexplained_drop", "sudden_fall", "observer_jump"} & checks(results, city).keys()
    assert change(results, city)["ratio"] > change(results, "Declared")["ratio"] + 0.05


def test_removals_take_dogs_and_marks_off_and_adoptions_take_marks_off_once(results):
    plain, removed, adopted = (estimate(results, city, "2023-12") for city in ("Plain", "Notched removed", "Adopted"))
    lost = [plain["estimate"] - row["estimate"] for row in (removed, adopted)]
    assert lost == pytest.approx([100, 100], abs=10)
    assert adopted["marked_alive"] - removed["marked_alive"] == pytest.approx(100, abs=10)


def test_an_event_in_an_unknown_zone_is_pointed_out(results):
    assert results.problems.filter(city="Plain", check="unknown_silence_zone")["value"].to_list() == ["Nowhere"]


def test_a_citys_share_is_the_mean_of_its_strata(results):
    assert dogs(results, "Strata") == pytest.approx(1500, rel=0.06)


def test_what_is_only_the_prior_is_not_listed_as_learned(results):
    assert not results.table("learned").filter(pl.col("quantity").is_in(["teams_odds", "pups_surviving"])).height
