"""Cities worked by hand: 1,000 dogs, of which 25 are notched each month, with survival 0.7."""

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from earnotch.estimators.ear_notch.joint import fitting
from earnotch.messages.errors import UsageError
from tests.evaluation.cases import csv, only, workspace_of

MONTHS = [f"{2020 + month // 12}-{month % 12 + 1:02}" for month in range(48)]
YEARLY = range(10, 48, 12)


def marks(month, worked=range(48)):
    return sum(25 * 0.7 ** ((month - earlier + 0.3) / 12) for earlier in worked if earlier <= month)


def releases(zones="A", months=range(48), dogs=25):
    return csv("date,zone,count", [(f"{MONTHS[month]}-10", zone, dogs) for zone in zones for month in months])


def surveys(zones="A", months=YEARLY, worked=range(48), km=lambda month: 10):
    rows = []
    for zone in zones:
        for month in months:
            seen = 20 * km(month)
            marked = round(seen * marks(month, worked) / 1000)
            rows += [(f"{MONTHS[month]}-20", zone, route, km(month), marked, seen - marked) for route in "PQR"]
    return csv("date,zone,route,km,marked,unmarked", rows)


GAP = [*range(24), *range(36, 48)]
CITIES = {
    "Sound": {"releases": releases("AB"), "surveys": surveys("A")},
    "Stale": {"releases": releases(), "surveys": surveys(months=[10, 22])},
    "Unzoned": {"releases": releases("AB"), "surveys": surveys([None])},
    "Shortened": {"releases": releases(), "surveys": surveys(km=lambda month: 5 if month > 40 else 10)},
    "Gap": {"releases": releases(months=GAP), "surveys": surveys(months=[46])},
    "Lost": {"releases": releases(months=GAP), "surveys": surveys(months=[46])},
    "Paused": {"releases": releases(months=GAP), "surveys": surveys(months=[46], worked=GAP)},
    "Late": {"releases": releases(months=[47]), "counters": "date,zone,marked,unmarked\n2023-12-20,A,380,20\n"},
    "Misspelt": {"releases": releases("AB"), "surveys": surveys("AC", months=[46])},
    "Stray": {"releases": releases() + "2023-01-10,B,3\n", "surveys": surveys("AB", months=[46])},
    "Last year only": {"releases": releases(months=range(36, 48)), "surveys": surveys(months=[40, 46])},
    "Swapped": {
        "releases": releases(),
        "surveys": surveys(),
        "counters": csv("date,zone,marked,unmarked", [(f"{MONTHS[m]}-21", "A", 2, 198) for m in range(10, 48)]),
    },
}
SETTINGS = """
[estimate]
register_complete = ["paused", "Gap", "Lost"]
[[estimate.silence]]
city = "Lost"
first = "2022-01"
last = "2022-12"
cause = "lost"
[[estimate.silence]]
city = "Paused"
zone = "a"
first = "2022-01"
last = "2022-12"
cause = "pause"
[[estimate.silence]]
city = "Sound"
zone = "Nowhere"
first = "2022-01"
last = "2022-01"
cause = "pause"
"""


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return workspace_of(tmp_path_factory.mktemp("joint"), CITIES, SETTINGS).results("2023-12")


def estimate(results, city, month="2023-11", zone=None):
    return only(results.table("estimates"), city=city, month=month, zone=zone, group="all")


def checks(results, city):
    return dict(results.problems.filter(city=city).select("check", "severity").rows())


@pytest.mark.parametrize(
    ("city", "zone", "dogs"),
    [("Sound", "A", 1000), ("Unzoned", None, 2000), *((city, None, 1000) for city in ("Shortened", "Lost", "Paused"))],
)
def test_the_dogs_are_found(results, city, zone, dogs):
    assert estimate(results, city, zone=zone)["estimate"] == pytest.approx(dogs, rel=0.08)


def test_a_zone_never_counted_is_predicted_and_widens_the_citys_limits(results):
    city, counted, other = (estimate(results, "Sound", zone=zone) for zone in (None, "A", "B"))
    assert (city["status"], counted["status"], other["status"]) == ("ok", "ok", "predicted")
    assert city["estimate"] == pytest.approx(counted["estimate"] + other["estimate"])
    assert city["lower"] < 2000 < city["upper"]
    assert counted["cv"] < city["cv"] < other["cv"]
    assert (estimate(results, "Unzoned")["status"], estimate(results, "Unzoned", zone="A")["estimate"]) == ("ok", None)


def test_months_between_counts_have_a_figure_for_a_year_and_claim_no_change(results):
    rows = results.table("estimates").filter(city="Stale", level="city", group="all")
    expected = (
        ["no_sightings"] * 10 + (["ok"] * 3 + ["between_counts"] * 9) * 2 + ["between_counts"] + ["no_sightings"] * 13
    )
    assert rows["status"].to_list() == expected
    assert (rows["estimate"].is_null() == (rows["status"] == "no_sightings")).all()
    assert rows["cv"][34] > rows["cv"][22]
    assert set(results.table("changes").filter(city="Stale")["verdict"]) == {"unclear"}


@pytest.mark.parametrize(("city", "zone"), [("Misspelt", "C"), ("Stray", "B")])
def test_marks_seen_in_a_zone_without_a_register_leave_the_other_zones_alone(results, city, zone):
    assert estimate(results, city, zone=zone)["status"] == "predicted"
    assert estimate(results, city)["estimate"] == pytest.approx(2000, rel=0.15)
    assert estimate(results, city, zone="A")["estimate"] == pytest.approx(1000, rel=0.1)


def test_two_rounds_whose_share_hardly_rises_with_the_register_show_that_it_starts_late(results):
    assert "marks_before_register" in checks(results, "Last year only")
    assert estimate(results, "Last year only")["estimate"] == pytest.approx(1000, rel=0.25)


def test_a_shorter_route_is_no_fall(results):
    change = only(results.table("changes"), city="Shortened", level="city", to_month="2023-11", is_year_before=True)
    assert change["ratio"] == pytest.approx(1, abs=0.03)


def test_what_users_know_narrows_the_limits_and_is_not_asked_again(results):
    assert estimate(results, "Paused")["cv"] < estimate(results, "Gap")["cv"]
    assert estimate(results, "Gap")["lower"] < 1000 < estimate(results, "Gap")["upper"]
    lost = only(results.table("learned"), city="Lost", quantity="unrecorded_marks")
    assert (lost["first_month"], lost["last_month"], lost["is_declared"]) == ("2022-01", "2022-12", True)
    assert lost["estimate"] == pytest.approx(300, rel=0.1)
    assert "unrecorded_marks" not in checks(results, "Lost")
    assert results.table("next_steps").filter(step="find_records")["city"].is_in(["Lost", "Paused"]).sum() == 0
    assert only(results.table("next_steps"), city="Gap", step="find_records")["narrowing"] > 0.05


def test_a_silence_in_a_zone_that_does_not_exist_is_pointed_out(results):
    assert checks(results, "Sound")["unknown_silence_zone"] == "warning"


def test_there_are_never_fewer_dogs_than_were_seen_or_are_notched(results):
    assert estimate(results, "Late", "2023-12")["lower"] >= 400
    assert results.table("estimates").filter(pl.col("marked_alive") > pl.col("estimate") * (1 + 1e-9)).is_empty()


def test_more_notched_dogs_seen_than_the_register_holds_are_not_passed_over(results):
    assert only(results.table("fit"), city="Late")["reason"] == "too_many_seen"


def test_sources_that_contradict_each_other_hold_the_mail_and_claim_no_change(results):
    assert checks(results, "Swapped")["sources_contradict"] == "blocking"
    assert set(results.table("changes").filter(city="Swapped")["verdict"]) == {"conflict"}


def test_a_run_for_a_month_uses_no_later_record(tmp_path):
    early = {"releases": releases(months=range(24)), "surveys": surveys(months=[10, 22])}
    cities = {"Early": early, "Later": {"releases": releases(), "surveys": surveys()}}
    tables = workspace_of(tmp_path, cities).results("2021-12").cities
    for name in ("estimates", "changes", "learned", "trend"):
        assert_frame_equal(*(tables[city][name].drop("city") for city in cities), check_exact=True)


def test_survival_is_the_priors_centre_and_a_standard_error_of_zero_fixes_it(tmp_path):
    cities = {"Once": {"releases": releases(), "surveys": surveys(months=[46])}}
    programme = workspace_of(tmp_path, cities, "[estimate]\nregister_complete = true\n")
    shown = programme.results("2023-11").table("sensitivity").row(1, named=True)
    programme.configure(f"[estimate]\nregister_complete = true\nsurvival = {shown['survival']}\nsurvival_se = 0\n")
    fixed = programme.results("2023-11")
    used = only(fixed.table("survival"), is_used=True)
    assert (used["lower"], used["upper"]) == pytest.approx((shown["survival"],) * 2, abs=0.001)
    assert estimate(fixed, "Once")["estimate"] == pytest.approx(shown["estimate"], rel=0.03)


def test_a_fit_that_fails_says_so_and_falls_back_on_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(fitting, "_MOST_STEPS", 2)
    failed = workspace_of(tmp_path, {"Sound": CITIES["Sound"]}).results("2023-12")
    assert set(failed.table("estimates")["status"]) == {"fit_failed"}
    assert failed.table("estimates")["estimate"].is_null().all()
    assert failed.table("changes").is_empty()
    assert failed.table("projection").is_empty()
    assert checks(failed, "Sound")["fit_failed"] == "blocking"


def test_years_on_tattoos_tell_survival(tmp_path):
    random, rows = np.random.default_rng(0), [(f"{month}-10", "A", 25, "sterilised", None) for month in MONTHS]
    for month in range(12, 48):
        alive = 0.5 ** (np.arange(month, -1, -1) / 12) * np.append(np.ones(month), 0.5)
        for release in random.choice(month + 1, 12, p=alive / alive.sum()):
            rows.append((f"{MONTHS[month]}-15", "A", 1, "recaptured", 2020 + release // 12))
    register = pl.DataFrame(
        rows, ["date", "zone", "count", "procedure", "tattoo_year"], orient="row", infer_schema_length=None
    )
    register = register.group_by(pl.exclude("count"), maintain_order=True).sum().write_csv()
    found = workspace_of(tmp_path, {"Tattooed": {"releases": register, "surveys": surveys(months=[46])}}).results(
        "2023-12"
    )
    for source in ("tattoo_years", "joint"):
        row = only(found.table("survival"), source=source)
        assert 0.38 < row["lower"] < 0.5 < row["upper"] < 0.63


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ('register_complete = "yes"', "write true, false, or a list"),
        ('[[estimate.silence]]\nfirst = "2024-05"\nlast = "2024-01"\ncause = "lost"', "last is before first"),
        ('[[estimate.silence]]\nfirst = 2024-05-01\nlast = "2024-06"\ncause = "lost"', "write a month in quotes"),
    ],
)
def test_mistaken_settings_are_explained(programme, settings, complaint):
    programme.configure(f"[estimate]\n{settings}\n")
    with pytest.raises(UsageError, match=complaint):
        programme.load()
