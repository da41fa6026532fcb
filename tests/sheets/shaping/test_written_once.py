import pytest

from earnotch.api import Programme


def zones(programme, text):
    return Programme(programme.root).preview("releases", "a.csv", text.encode()).records["zone"].to_list()


def test_a_place_that_is_named_like_a_ditto_keeps_its_name(programme):
    assert zones(programme, "date,zone,count\n2025-03-04,Same,7\n2025-03-05,Moshi,9\n2025-03-06,Same,4\n") == [
        "Same",
        "Moshi",
        "Same",
    ]


@pytest.mark.parametrize("name", ["same counts", "Same Street", "Do Community", "Same Only"])
def test_a_name_that_only_starts_with_a_ditto_is_a_name(programme, name):
    assert zones(programme, f"date,zone,count\n2025-03-04,Moshi,7\n2025-03-05,{name},9\n") == ["Moshi", name]


@pytest.mark.parametrize("ditto", ["same", "-do-", "Same as above", "the same", "same zone", "वही"])
def test_a_ditto_stands_for_the_name_above(programme, ditto):
    assert zones(programme, f"date,zone,count\n2025-03-04,Moshi,7\n2025-03-05,{ditto},9\n") == ["Moshi", "Moshi"]


def test_a_listed_zone_is_never_a_ditto(programme):
    programme.configure('[[city]]\nname = "Testpur"\nzones = ["Moshi", "Same"]\n')
    assert zones(programme, "date,zone,count\n2025-03-04,Moshi,7\n2025-03-05,Same,9\n") == ["Moshi", "Same"]


def test_two_rows_show_no_habit_of_writing_a_ward_once(programme):
    assert zones(programme, "date,zone,count\n2025-03-04,Fort,7\n2025-03-05,,9\n") == ["Fort", None]
