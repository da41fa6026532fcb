from earnotch.schemas.inputs.kinds import KINDS
from earnotch.sheets.preview import batch_of


def read(tmp_path, kind, text, *columns):
    """The stored values of `columns`, and the columns that were warned of."""
    (tmp_path / "file.csv").write_text(text, encoding="utf-8")
    batch = batch_of(tmp_path / "file.csv", KINDS[kind], None)
    assert not batch.rows_set_aside
    return batch.rows.select(columns).rows(), batch.problems["column"].to_list()


def test_a_dog_that_comes_in_tattooed_is_a_recapture(tmp_path):
    years = ["", "", "", "2021", "22", "2024", "2031"]
    text = "date,sex,Tattoo year\n" + "".join(f"2024-03-15,f,{year}\n" for year in years)
    rows, warned = read(tmp_path, "releases", text, "procedure", "tattoo_year")
    new = ("sterilised", None)
    assert rows == [new, new, new, ("recaptured", 2021), ("recaptured", 2022), ("recaptured", 2024), new]
    assert warned == ["Tattoo year"]


def test_a_register_that_notes_every_new_tattoo_keeps_its_releases(tmp_path):
    text = "date,sex,tattoo_year\n" + "2024-03-15,f,2024\n" * 3 + "2024-03-15,f,2020\n"
    assert read(tmp_path, "releases", text, "procedure")[0] == [("sterilised",)] * 3 + [("recaptured",)]


def test_a_sign_that_is_only_ever_ticked_is_absent_where_blank(tmp_path):
    text = "date,route,Surveyor,notched,Limping,Collar\n2024-03-15,A,Team 1,yes,yes,no\n2024-03-15,A,Team 1,no,,\n"
    assert read(tmp_path, "surveys", text, "observer", "lame", "owned", "assessed") == (
        [("Team 1", 1, 0, 1), ("Team 1", 0, None, 1)],
        [],
    )


def test_a_tally_may_count_its_lame_dogs(tmp_path):
    text = "date,route,marked,unmarked,pups,lame,Start time\n2024-03-15,A,5,4,1,2,06:30\n2024-03-15,B,5,4,1,,dusk\n"
    rows = read(tmp_path, "surveys", text, "lame", "owned", "assessed", "time_of_day")[0]
    assert rows == [(2, None, 10, "06:30"), (0, None, 10, "dusk")]


def test_sex_and_notch_become_counts_in_every_form_of_capture_study(tmp_path):
    groups = "females", "males", "notched", "unnotched"
    histories = "ch,freq,Sex,Notched\n110,3,F,yes\n011,1,M,\n"
    assert read(tmp_path, "captures", histories, *groups) == ([(3, 0, 3, 0), (0, 1, None, None)], [])
    tallies = "day,seen,resighted,males,females,notched\n1,20,0,12,8,15\n"
    assert read(tmp_path, "captures", tallies, *groups) == ([(8, 12, 15, None)], [])


def test_na_for_a_household_that_refused_is_no_answer(tmp_path):
    text = "responded,people,dogs\nyes,3,1\nrefused,NA,NA\nnobody home,NA,NA\n"
    assert read(tmp_path, "households", text, "responded", "dogs") == ([(True, 1), (False, None), (False, None)], [])


def test_answers_for_each_dog_are_counted_only_if_every_dog_has_one(tmp_path):
    text = """dogs,each vaccinated,each Sex,each roams,each whereabouts
2,yes|no,Female|female,no|no,in_the_yard|outside
3,yes|yes,m|f|m,yes|do_not_know|no,
1,perhaps,m,no,
0,,,,
"""
    rows, warned = read(tmp_path, "households", text, "vaccinated", "female_dogs", "roaming", "outside")
    assert rows == [(1, 2, 1, 1), (None, 1, None, None), (None, 0, 0, 0), (None, None, None, None)]
    assert warned == ["each vaccinated"]


def test_last_years_dogs_follow_from_those_that_died_and_were_acquired(tmp_path):
    text = "dogs,dogs died,dogs acquired,puppies born\n2,1,1,5\n1,,,\n0,2,,\n"
    rows = read(tmp_path, "households", text, "dogs_year_ago", "died", "pups_born")[0]
    assert rows == [(2, 1, 5), (1, 0, 0), (2, 2, 0)]
