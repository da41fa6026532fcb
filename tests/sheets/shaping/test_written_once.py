from earnotch.api import Programme


def zones(programme, text):
    return Programme(programme.root).preview("releases", "a.csv", text.encode()).records["zone"].to_list()


def test_a_place_that_is_named_like_a_ditto_keeps_its_name(programme):
    assert zones(programme, "date,zone,count\n2025-03-04,Same,7\n2025-03-05,Moshi,9\n2025-03-06,Same,4\n") == [
        "Same",
        "Moshi",
        "Same",
    ]


def test_two_rows_show_no_habit_of_writing_a_ward_once(programme):
    assert zones(programme, "date,zone,count\n2025-03-04,Fort,7\n2025-03-05,,9\n") == ["Fort", None]
