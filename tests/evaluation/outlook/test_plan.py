import polars as pl
import pytest

from earnotch.estimators.ear_notch.joint.fitting import FitError
from earnotch.messages.errors import UsageError
from tests.evaluation.cases import DAILY, SharedRun, csv, only, workspace_of

SETTINGS = """
[plan]
target_share = 0.8
target_month = "2025-01"
unit_cost = 20
currency = "EUR"
operations_per_month = 50
"""
SEXED = "date,zone,team,marked_female,marked_male,unmarked_female,unmarked_male"
shared = SharedRun("2024-01")


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    releases = [("2023-01-10", zone, outcome, n) for zone in "ABC" for outcome, n in (("released", 1000), ("died", 20))]
    counts = [
        *(("2024-01-10", "A", team, 20, 20, 10, 50) for team in range(6)),
        *(("2024-01-10", "B", team, marked, 25, 50 - marked, 25) for team, marked in enumerate((5, 45, 25))),
    ]
    cities = {
        "now": {"releases": csv("date,zone,outcome,count", releases), "counters": csv(SEXED, counts)},
        "then": {"releases": "date,count\n2020-01-10,1000\n", "counters": "date,marked,unmarked\n2021-01-10,50,50\n"},
    }
    return workspace_of(tmp_path_factory.mktemp("plan"), cities)


@pytest.fixture(scope="module")
def results(small):
    small.configure(DAILY + SETTINGS)
    return small.results("2024-01")


def test_the_operations_are_what_the_marks_arithmetic_asks_for(results):
    """Zone A has 700 marks alive, of which 490 outlive the year. One operation in 51 leaves no mark."""
    row = only(results.table("plan"), city="now", zone="A")
    alive_from_one_a_month = sum(0.7 ** ((month + 0.5) / 12) for month in range(12)) / 1.02
    assert 490 + row["operations_to_reach"] * alive_from_one_a_month == pytest.approx(
        0.8 * row["dogs_at_target"], 0.005
    )
    assert 0.85 < row["dogs_at_target"] / row["dogs"] < 1.05
    assert row["operations_to_reach_lower"] < row["operations_to_reach"] < row["operations_to_reach_upper"]
    costs = [20 * row["operations_to_reach"], 20 * row["operations_to_hold"], "EUR", "2025-01"]
    assert [row[name] for name in ("cost_to_reach", "cost_to_hold", "currency", "target_month")] == pytest.approx(costs)


def test_zones_are_ranked_by_unmarked_females_and_by_what_surveys_would_gain(results):
    plan = results.table("plan").filter(city="now")
    assert plan.select("zone", "rank", "survey_rank", "status").rows() == [
        (None, None, None, "partial"),
        ("A", 2, 2, "ok"),
        ("B", 1, 1, "ok"),
        ("C", None, None, "no_sightings"),
    ]
    assert plan["unmarked_females"].round().to_list() == [525, 175, 350, None]
    assert plan["operations_to_reach"][0] == pytest.approx(plan["operations_to_reach"][1:].sum())


@shared
def test_a_citys_recent_rate_is_of_the_zones_in_its_plan(city):
    city.upload("releases/r.csv", "date,zone,count\n2024-01-02,A,100\n2024-01-02,B,300\n")
    city.upload("counters/c.csv", "date,zone,marked,unmarked\n2024-01-20,A,10,30\n")
    results = yield
    assert results.table("plan")["recent_operations"].to_list() == [400, 100, 300]


def test_an_old_estimate_is_labelled_and_the_deaths_since_are_allowed_for(results):
    row = only(results.table("plan"), city="then", level="city")
    assert (row["status"], row["estimate_month"]) == ("old_estimate", "2021-03")
    alive_from_one_a_month = sum(0.7 ** ((month + 0.5) / 12) for month in range(12))
    marks = 1000 * 0.7**5 + row["operations_to_reach"] * alive_from_one_a_month
    assert marks == pytest.approx(0.8 * row["dogs_at_target"], 0.005)


def test_with_one_estimate_tottons_model_runs_on_published_rates(small):
    small.configure(f'{DAILY}{SETTINGS}model = "continuous"\n')
    results = small.results("2024-01")
    scenarios = results.table("scenarios").filter(city="now")
    dogs = only(results.table("plan"), city="now", level="city")["dogs"]
    assert scenarios["scenario"].to_list() == ["carry_on", "hold_steady", "stop", "chosen"]
    assert scenarios["basis"].unique().to_list() == ["published"]
    assert scenarios["equilibrium"][1:3].to_list() == pytest.approx([dogs, dogs**2 / (dogs - 1400)])
    start = results.table("projection").filter(city="now", year=0, scenario="chosen")
    assert start.select("dogs", "operations_per_month").row(0) == pytest.approx((dogs, 50))
    assert only(results.table("projection_sensitivity"), city="now", parameter="birth_rate")["value"] == 1.01412
    assert results.table("projection").select(pl.col("dogs").is_between("lower", "upper").all()).item()


def test_tottons_model_starts_from_the_joint_estimate_and_says_when_it_is_not_credible(small):
    small.configure('[plan]\nmodel = "annual"\noperations_per_month = 5000\n')
    tables = small.results("2024-01").cities["now"]
    headline = only(tables["estimates"], level="city", group="all", month="2024-01")["estimate"]
    assert only(tables["projection"], scenario="stop", year=0)["dogs"] == pytest.approx(headline)
    cautions = dict(tables["scenarios"].select("scenario", "caution").rows())
    assert (cautions["hold_steady"], cautions["chosen"]) == (None, "dies_out")


def test_a_target_beyond_the_dogs_that_can_be_caught_is_said_to_be(small):
    small.configure("[plan]\ntarget_share = 0.95\nuncatchable_share = 0.2\nfemale_share = 1.0\n")
    tables = small.results("2024-01").cities["now"]
    assert only(tables["plan"], level="city")["reachable_share"] == pytest.approx(0.8)
    assert only(tables["scenarios"], scenario="plan")["caution"] == "out_of_reach"
    assert only(tables["projection"], scenario="plan", year=2)["marked_share"] == pytest.approx(0.8, abs=0.01)


@shared
def test_counts_with_no_zones_give_the_city_a_plan_and_its_zones_none(city):
    city.upload("releases/r.csv", "date,zone,count\n2024-01-02,A,100\n2024-01-02,B,300\n")
    city.upload("counters/c.csv", "date,marked,unmarked\n2024-01-20,40,60\n2024-01-21,35,65\n")
    results = yield
    plan = results.table("plan")
    assert plan["operations_to_reach"].is_not_null().to_list() == [True, False, False]
    assert plan["recent_operations"].to_list() == [400, 100, 300]


@pytest.mark.parametrize("value", ['"March 2028"', "2028-03-01", "2028"])
def test_a_target_month_that_is_no_month_gets_a_sentence(programme, value):
    programme.configure(f"[plan]\ntarget_month = {value}\n")
    with pytest.raises(UsageError, match='write a month in quotes, such as "2024-01"'):
        programme.workspace.settings  # noqa: B018


def test_a_failed_fit_gives_no_plan_and_says_why(programme, monkeypatch):
    def fail(*_):
        raise FitError

    monkeypatch.setattr("earnotch.evaluation.ear_notch.joint.tables.fit_jointly", fail)
    programme.upload("releases/r.csv", "date,count\n2024-01-02,400\n")
    programme.upload("counters/c.csv", "date,marked,unmarked\n2024-01-20,40,60\n2024-01-21,35,65\n")
    results = programme.results("2024-01")
    assert set(results.table("plan")["status", "operations_to_reach"].rows()) == {("fit_failed", None)}
    assert results.table("scenarios").is_empty()
