"""Simulated exports of forms that have several parts, or several versions."""

import pytest

from tests.reading import Read, layout
from tests.spreadsheets import zipped


def export(header, *rows, **repeats):
    """ODK Central's zip. Submissions are numbered from 1, and a repeat's rows begin with that number."""
    members = {"f.csv": f"SubmissionDate,date,{header},KEY\n"}
    members["f.csv"] += "".join(f"2025-03-09,2025-03-04,{row},{key}\n" for key, row in enumerate(rows, 1))
    for name, (own, *instances) in repeats.items():
        lines = "".join(f"{row},{name}{key}\n" for key, row in enumerate(instances))
        members[f"f-{name}.csv"] = f"PARENT_KEY,{own},KEY\n{lines}"
    return zipped(members)


def by_route(read):
    return read.records.select("route", "marked", "unmarked", "pups").group_by("route").sum().sort("route").rows()


@pytest.mark.parametrize(
    ("dogs", "settings"),
    [
        (["category", "1,marked", "1,unmarked", "2,"], ""),
        (["notched", "1,yes", "1,no"], ""),
        (["category,count", "1,marked,1", "1,unmarked,1"], ""),
        (["marked,unmarked", "1,1,1"], ""),
        (["what", "1,marked", "1,unmarked"], layout('columns = { date = "date", route = "route", category = "what" }')),
    ],
)
def test_a_walk_that_found_no_dogs_is_kept(dogs, settings):
    read = Read(export("route,km", "A,2", "B,2", "C,2", dog=dogs), "surveys", settings)
    assert by_route(read) == [("A", 1, 1, 0), ("B", 0, 0, 0), ("C", 0, 0, 0)]
    assert read.total("unknown") == (0,)
    assert read.problems.is_empty()


def test_two_walks_of_a_route_in_a_day_each_have_their_length(programme):
    dogs = ["category", *["1,marked"] * 6, *["2,unmarked"] * 12]
    programme.upload("surveys/a.zip", export("route,km", "A,2", "A,2", "A,2", dog=dogs))
    found = programme.results("2025-03").table("indicators").filter(level="city")
    assert dict(found["indicator", "value"].rows()).items() >= {"dogs_per_km": 3, "dogs_per_survey": 6}.items()


def test_every_repeat_of_dogs_is_read_and_a_repeat_of_photographs_is_not():
    parts = {"street": ["category", "1,marked", "1,unmarked"], "park": ["category", "1,marked", "2,pup"]}
    read = Read(export("route", "A", "B", photo=["dog_photo", "1,1.jpg"], **parts), "surveys")
    assert by_route(read) == [("A", 2, 1, 0), ("B", 0, 0, 1)]
    assert read.problems.is_empty()


def test_a_second_repeat_that_may_count_dogs_is_asked_about():
    read = Read(export("route", "A", dog=["category", "1,marked"], litter=["how_many", "1,5"]), "surveys")
    assert [question.sheet for question in read.batch.questions] == ["f-litter.csv"]


def test_tallies_beside_a_repeat_count_unless_they_are_its_total():
    dogs = ["category", "1,marked", "1,unmarked", "1,unmarked"]
    assert by_route(Read(export("route,pups", "A,4", "B,0", dog=dogs), "surveys")) == [("A", 1, 2, 4), ("B", 0, 0, 0)]
    read = Read(export("route,marked,unmarked", "A,1,2", "B,7,9", dog=dogs), "surveys")
    assert by_route(read) == [("A", 1, 2, 0), ("B", 7, 9, 0)]


def test_tallies_that_may_hold_the_dogs_in_the_repeat_are_asked_about_once():
    content = export("route,marked,unmarked", "A,10,20", dog=["category", "1,marked", "1,unmarked"])
    [question] = Read(content, "surveys").batch.questions
    assert sorted(choice.dogs for choice in question.choices) == [2, 30, 32]


def test_scores_in_a_repeat_leave_the_tallies_beside_it():
    read = Read(export("route,marked,unmarked", "A,1,1", score=["body_condition", "1,thin", "1,ideal"]), "surveys")
    assert (by_route(read), read.total("assessed"), read.batch.questions) == ([("A", 1, 1, 0)], (2,), ())


def test_a_submission_that_is_one_dog_counts_once_with_or_without_its_scores():
    read = Read(export("route,category", "A,marked", "A,unmarked", score=["body_condition", "1,thin"]), "surveys")
    assert by_route(read) == [("A", 1, 1, 0)]


def test_a_register_that_gained_a_repeat_keeps_the_totals_from_before():
    read = Read(export("zone,count", "A,35", "B,2", dog=["sex", "2,female", "2,male"]))
    assert read.released == {("A", "2025-03"): 35, ("B", "2025-03"): 2}


@pytest.mark.parametrize(
    ("columns", "settings"),
    [
        ("outcome,after-outcome", ""),
        ("outcome,fate", ""),
        ("g-how,how", layout('columns = { date = "date", sex = "sex", outcome = "how" }')),
        ("ending,how", layout('read_as = { ending = "outcome", how = "outcome" }')),
    ],
)
def test_the_columns_of_a_question_that_was_moved_or_renamed_are_one(columns, settings):
    read = Read(export(f"sex,{columns}", "f,died,", "f,,died", "m,,released"), settings=settings)
    assert read.records["outcome"].to_list() == ["died", "died", "released"]
    assert read.problems.is_empty()


def test_questions_of_one_name_in_two_groups_stay_apart():
    read = Read(export("notched-female,unnotched-female", "3,", ",4"), "counters")
    assert read.total("marked_female", "unmarked_female") == (3, 4)


def test_a_households_repeats_are_folded_into_its_row():
    repeats = {"dog": ["g-vaccinated,sex", "1,yes,f", "1,no,", "3,yes,m"], "bite": ["bitten_by", "2,own_dog"]}
    read = Read(export("dogs", "2", "0", "1", **repeats), "households")
    assert read.rows("dogs", "vaccinated", "female_dogs", "bitten_by") == [
        (2, 1, None, None),
        (0, None, None, "own_dog"),
        (1, 1, 0, None),
    ]
