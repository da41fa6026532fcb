"""Each kind of survey, from its upload to its tables. The records are invented."""

import polars as pl
import pytest
from pytest import approx

from tests.estimators.counts.test_counts import CAIRO
from tests.evaluation.cases import DAILY, SharedRun
from tests.programme import DATA, needs_public_data

TALLIES = "seen,resighted\n20,0\n28,9\n17,6\n22,8\n"
shared = SharedRun("2025-04")


def preferred(results):
    return results.table("methods").filter("is_preferred")


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows), ""])


def area(**figures):
    return "[[surveys.area]]\n" + "".join(f"{key} = {value!r}\n" for key, value in figures.items())


def add_ear_notches(programme):
    programme.upload("releases/r.csv", "date,zone,count\n2025-01-10,North,200\n2025-01-10,South,200\n")
    walks = [(f"2025-03-0{i}", zone, f"{zone}{i}", 2, 4 + i, 20) for zone in ("North", "South") for i in (1, 2, 3)]
    programme.upload("surveys/s.csv", table("date,zone,route,km,marked,unmarked", walks))


def test_other_surveys_leave_dailys_tables_as_they_were(programme):
    programme.configure(DAILY)
    add_ear_notches(programme)
    before = programme.results("2025-04")
    assert "methods" not in before.table_names
    programme.upload("captures/village.csv", TALLIES)
    programme.upload("vaccinations/v.csv", "date,zone,count\n2020-03-01,East,500\n2025-03-01,North,500\n")
    programme.upload("transects/t.csv", "date,zone,marked,unmarked\n2025-03-02,North,60,40\n")
    after = programme.results("2025-04")
    assert all(after.table(name).equals(before.table(name)) for name in ("cohorts", "estimates"))
    assert set(preferred(after)["method"]) == {"schnabel", "post_vaccination", "ear_notch"}


def test_undated_studies_are_told_apart_by_file_and_follow_corrections(programme):
    programme.upload("captures/a.csv", TALLIES).upload("captures/b.csv", "marked,seen,resighted\n20,28,9\n")
    programme.upload("captures/c.csv", "seen,resighted\n5,0\n6,0\n")
    results = programme.results("2025-04")
    assert preferred(results).select("survey", "month", "method", "estimate", "status").rows() == [
        ("a", None, "schnabel", approx(101), "ok"),
        ("b", None, "chapman", approx(59.9), "ok"),
        ("c", None, "chapman", None, "no_resightings"),
    ]
    assert results.table("capture_occasions")["marked_before"].to_list() == [0, 20, 39, 50]
    programme.upload("captures/a.csv", TALLIES.replace("22,8", "22,9"))
    assert preferred(programme.results("2025-04"))["estimate"][0] == approx(2323 / 24)


def test_a_study_grown_under_another_name_stays_one(programme):
    programme.upload("captures/a.csv", TALLIES).load()
    programme.upload("captures/a-final.csv", TALLIES + "10,5\n")
    assert preferred(programme.results("2025-04")).select("survey", "estimate").rows() == [
        ("a-final", approx(2963 / 28))
    ]


def test_blocks_give_totals_and_a_paired_test_of_change(programme):
    programme.configure(area(blocks=108))
    for year, less in ((2023, 0), (2025, 1)):
        rows = [(f"{year}-03-{1 + i:02}", i, dogs - less * (1 + i % 2)) for i, dogs in enumerate(CAIRO)]
        programme.upload(f"blocks/{year}.csv", table("date,block,dogs", [*rows, ("", "Total", 542)]))
    results = programme.results("2025-04")
    assert preferred(results).select("month", "counts", "area", "estimate", "lower").row(0) == (
        "2023-03", "visible_dogs", "city", approx(2168), approx(1688, abs=0.5),
    )  # fmt: skip
    assert results.table("block_changes").select("to_month", "is_paired", "verdict").rows() == [
        ("2025-03", True, "fell")
    ]
    assert "block_changes" not in programme.results("2024-12").table_names


@shared
def test_a_list_of_every_block_gives_its_own_total_and_a_regression(city):
    rows = [
        (i, 100 * (i % 7 + 1), *(("2025-03-01", 2 * (i % 7 + 1) + i % 3) if i < 12 else ("", ""))) for i in range(40)
    ]
    city.upload("blocks/b.csv", table("ward,population,date,dogs", rows))
    results = yield
    methods = results.table("methods")
    assert methods.select("method", "is_preferred").rows() == [("block_fraction", False), ("block_regression", True)]
    assert methods["estimate"][1] == approx(sum(2 * (i % 7 + 1) + i % 3 for i in range(40)), rel=0.03)


def test_block_totals_and_blanks_that_could_mean_two_things(programme):
    programme.upload("blocks/a.csv", "stratum,dogs,total_blocks\nA,4,50\nA,5,50\nB,4,50\nB,6,50\n")
    programme.upload("blocks/b.csv", "block,selected,dogs\n1,yes,3\n2,yes,0\n3,yes,\n4,no,0\n5,no,0\n6,no,\n")
    results = programme.results("2025-04")
    assert preferred(results).select("estimate", "status").rows() == [(None, "no_total"), (9, "ok")]
    assert results.problems.filter(file="blocks/b.csv")["row"].to_list() == [4]


@shared
def test_a_block_with_only_its_name_is_part_of_the_area(city):
    city.upload("blocks/b.csv", "block,dogs\nFort,4\nMarket,6\nStation,\nTemple,\n")
    results = yield
    assert preferred(results)["estimate"].to_list() == [20]


def test_blocks_by_stratum_and_with_no_total(programme):
    programme.upload("blocks/b.csv", "stratum,dogs\nCentre,40\ncentre,44\nEdge,4\nEdge,6\n")
    assert preferred(programme.results("2025-04"))["status"].to_list() == ["no_total"]
    programme.configure(area(name="centre", blocks=10) + area(name="edge", blocks=30))
    assert preferred(programme.results("2025-04")).select("method", "estimate").rows() == [("block_stratified", 570)]


@pytest.mark.parametrize(
    ("setting", "detection", "caution"),
    [
        ("", 0.4, "assumed_detection"),
        ('detection = "nepal-urban"', 0.44, "assumed_detection"),
        ("detection = 0.5\ndetection_se = 0.02", 0.5, "few_units"),
        ('detection = "captures"', 0.45, "few_units"),
    ],
)
def test_street_counts_by_zone_with_each_source_of_detection(programme, setting, detection, caution):
    programme.configure(f"[surveys]\n{setting}\n" + area(name="north", street_km=10) + area(name="South", street_km=30))
    add_ear_notches(programme)
    programme.upload("captures/b.csv", "marked,seen,resighted\n20,28,9\n")
    found = preferred(programme.results("2025-04")).filter(method="street_count")
    assert found["estimate"].to_list() == approx([13 * km / detection for km in (40, 10, 30)])
    assert found.select("zone", "area", "caution").row(0) == (None, "city", caution)


@shared
def test_zones_that_are_not_the_whole_city_are_not_called_it(city):
    city.configure(area(name="North", people=1200, people_per_dog=12) + area(name="Fort", people=90, people_per_dog=3))
    add_ear_notches(city)
    results = yield
    ratios = preferred(results).filter(method="human_ratio")
    assert ratios.select("area", "estimate", "lower").row(0) == ("surveyed_area", 130, None)


def test_a_ratio_needs_no_records_at_all(programme):
    programme.configure(area(people=10850, people_per_dog=13, confined=0.23))
    found = preferred(programme.results("2025-04"))
    assert found.select("counts", pl.col("estimate").round()).rows() == [("roaming_dogs", 835), ("all_dogs", 1084)]


def add_households(programme):
    """Half own a dog; of those dogs, half roam and 60% are vaccinated and collared."""
    rows = [
        ("2025-03-03", i % 11, "yes", 4, i % 2, i % 2 * (i // 2 % 2), *[i % 2 * (i // 4 % 5 < 3)] * 2, barrier)
        for i in range(200)
        for barrier in ["too_far dog_too_young" if i % 2 and i // 4 % 5 >= 3 else ""]
    ]
    rows += [("2025-03-03", 1, "refused", *[""] * 6)] * 10
    programme.upload(
        "households/h.csv", table("date,village,consent,people,dogs,roaming,vaccinated,marked,barrier", rows)
    )


@shared
def test_households_give_both_extrapolations_shares_and_unowned_dogs(city):
    city.configure(area(households=2000, people=8800))
    add_ear_notches(city)
    add_households(city)
    results = yield
    found = {
        row[:2]: row[2]
        for row in results.table("methods").filter(month="2025-03")["method", "counts", "estimate"].rows()
    }
    assert found["household_per_household", "owned_dogs"] == approx(1000)
    assert found["household_per_person", "owned_roaming_dogs"] == approx(550)
    assert found["overlap", "unowned_dogs"] == approx(found["ear_notch", "roaming_adults"] - 500)
    shares = {
        label or name: value for name, label, value in results.table("households")["indicator", "label", "value"].rows()
    }
    assert shares == approx(
        {
            "dogs_per_household": 0.5,
            "owning_share": 0.5,
            "roaming_share": 0.5,
            "vaccinated_share": 0.6,
            "non_response_share": 10 / 210,
            "too far": 1,
            "dog too young": 1,
        }
    )


@shared
def test_a_negative_overlap_has_a_reason_and_no_count(city):
    city.configure(area(households=200_000))
    add_ear_notches(city)
    add_households(city)
    results = yield
    overlap = preferred(results).filter(method="overlap")
    assert overlap.select("estimate", "status").rows() == [(None, "owned_exceed_roaming")]


@shared
def test_households_after_a_campaign_split_owned_from_unowned(city):
    add_households(city)
    city.upload("vaccinations/v.csv", "date,dogs vaccinated\n2025-03-01,600\n")
    city.upload("transects/t.csv", "date,with collars,without collars\n2025-03-02,40,60\n2025-03-02,40,60\n")
    results = yield
    row = results.table("vaccination").row(0, named=True)
    assert [row[name] for name in ("coverage", "estimate", "owned", "unowned")] == approx([0.4, 750, 1000, 250])


@shared
def test_confined_and_visiting_dogs_are_no_marks_on_the_street(city):
    city.upload("vaccinations/a.csv", "date,count,marked,confined,visiting\n2025-03-01,200,150,30,21\n")
    dogs = [("2025-03-01", *flags) for flags in (("yes", "no"), ("yes", "yes"), ("no", "no"))]
    city.upload("vaccinations/b.csv", table("date,collared,confined", dogs))
    city.upload("transects/t.csv", table("date,collar", [("2025-03-09", word) for word in ("yes", "no") * 20]))
    city.upload("transects/late.csv", "date,marked,seen\n2025-04-20,1,10\n")
    results = yield
    found = results.table("vaccination")
    assert found.select("vaccinated", "coverage", "estimate", "status", "caution").rows() == [
        (203, 0.5, 200, "ok", "survey_too_late"),
        (0, 0.1, None, "no_vaccinations", None),
    ]


@needs_public_data
def test_pemba_gives_coverage_and_population_by_district(programme):
    programme.upload("vaccinations/v.csv", (DATA / "pemba" / "Vax_Pemba_2010_to_2019.csv").read_bytes())
    programme.upload("transects/t.csv", (DATA / "pemba" / "TransectData2013_2014.csv").read_bytes())
    found = programme.results("2019-12").table("vaccination")
    latest = found.filter(month="2014-12")
    assert latest.select("zone", "vaccinated", "seen", "marked_seen").rows() == [
        ("Chakechake", 608, 331, 226),
        ("Micheweni", 611, 372, 212),
        ("Mkoani", 636, 383, 301),
        ("Wete", 671, 338, 238),
        (None, 2526, 1424, 977),
    ]
    assert latest["estimate"].to_list() == approx([890.5, 1072.1, 809.3, 952.9, 3724.8], abs=0.05)
    assert found.filter(zone="Chakechake", month="2013-11")["caution"].item() == "register_incomplete"


@needs_public_data
def test_the_public_capture_files_load_as_they_are(programme):
    for path in (DATA / "captures").iterdir():
        programme.upload(f"captures/{path.name}", path.read_bytes())
    results = programme.results("2025-04")
    assert set(results.problems["severity"]) == {"warning"}
    best = dict(preferred(results).filter(pl.col("zone").is_null())["survey", "estimate"].rows())
    assert best == approx({"edwardsandeberhardt": 129.16, "SunfishIN": 447.5, "TZfrd_cmrdata": 106}, abs=0.05)
    assert results.table("methods").filter(pl.col("zone").is_not_null(), method="jolly_seber").height == 8
