"""Headers, values and shapes, and the public tables loaded to their own totals."""

import csv
from collections import Counter

import pytest

from earnotch.messages.errors import RefusedFileError
from tests.programme import DATA, needs_public_data
from tests.reading import Read, layout


def test_usual_synonyms_for_headers_and_values():
    read = Read("Tag No.,Date of Release,Gender,Age group,Surgery,Fate\n007,2025-03-04,F,Puppy,Spayed,Expired\n")
    assert read.rows("dog_id", "sex", "age", "procedure", "outcome") == [("007", "female", "pup", "sterilised", "died")]
    assert Read("तारीख,लिंग\n2025-03-04,मादा\n").rows("sex") == [("female",)]


def test_values_that_are_also_headers_do_not_start_a_table():
    read = Read("date,marked,age\n" + "2025-03-04,marked,pup\n4 Mar 2025,marked,pup\n" * 3, "surveys")
    assert read.total("pups") == (6,)


def test_a_bad_optional_value_never_costs_the_dog():
    read = Read("date,sex,age,caught_on\n2025-03-04,femal,NA,soon\n")
    assert read.rows("count", "sex", "age", "caught_on") == [(1, None, None, None)]
    assert read.problems.select("column", "severity").rows() == [("caught_on", "warning"), ("sex", "warning")]
    assert 'Did you mean "female"?' in read.problems["message"][1]


def test_invalid_rows_are_set_aside_and_the_rest_load():
    read = Read("date,count\n2025-03-04,-1\n2025-03-04,2.5\n2025-03-04,1,250\n" + "2025-03-05,4\n" * 3)
    assert (read.total("count"), read.batch.rows_kept, read.batch.rows_set_aside) == ((12,), 3, 3)


def test_totals_by_sex_with_deaths_beside_them():
    read = Read("Month,Female,Male,Total,Died\n2025-03,10,8,20,1\n")
    assert sorted(read.rows("count", "sex", "outcome")) == [
        (1, None, "died"),
        (2, None, "released"),
        (8, "male", "released"),
        (10, "female", "released"),
    ]


def test_a_total_line_is_no_record_unless_it_is_all_there_is():
    assert Read("date,zone,count\n2025-03,A,1\n2025-03,B,2\n2025-03,City total,3\n").total("count") == (3,)
    assert Read("date,zone,count\n2025-03,All zones,3\n").total("count") == (3,)


@pytest.mark.parametrize("kind", ["counters", "surveys"])
@pytest.mark.parametrize(
    "rows",
    [
        "marked,unmarked,pups|3,3,1",
        "Notched F,Notched M,Entire F,Entire M,Lactating,Pups|2,1,0,2,1,1",
        "marked,unmarked,marked_male,unmarked_male,pups|1,2,NA,NA,NA|2,1,2,1,1",
        "category,count|marked,NA|marked,NA|marked,NA|lactating,NA|unmarked,NA|unmarked,NA|pup,NA",
        "Notched,Pups,Total seen|3,1,7",
        "category,count|Notched,3|unmarked male,2|lactating,1|puppy,1",
        "notched,sex,age,count|yes,F,adult,3|no,M,young,3|no,F,pup,1",
    ],
)
def test_every_shape_of_sighting_gives_the_same_totals(kind, rows):
    header, *lines = rows.split("|")
    read = Read("\n".join([f"date,{header}", *(f"2025-03-04,{line}" for line in lines)]), kind)
    assert read.total("marked", "unmarked", "pups") == (3, 3, 1)


def test_an_unknown_category_is_reported_and_a_layout_maps_it():
    content = "date,category\n2025-03-04,marked\n2025-03-04,collared\n"
    assert Read(content, "counters").problems.select("value", "severity").rows() == [("collared", "error")]
    assert Read(content, "counters", layout('values.category = { Collared = "marked" }')).total("marked") == (2,)


def test_a_number_that_could_be_two_names_the_setting_unless_its_range_decides():
    content = "date;km;marked;unmarked\n2025-03-04;7,125;1.250;1\n"
    assert Read(content, "surveys").rows("km", "marked") == [(7.125, 1250)]
    assert "decimal" in Read(content.replace("1.250", "1.000"), "surveys").problems["message"][1]


def test_zones_match_across_case_spacing_and_aliases():
    settings = '[[city]]\nname = "Testpur"\nzone_aliases = { "C. Lines" = "Civil Lines" }'
    read = Read(
        "date,zone\n" + "".join(f"2025-03-04,{z}\n" for z in ("c lines", "CIVIL  LINES", "CivilLines")),
        settings=settings,
    )
    assert set(read.records["zone"]) == {"Civil Lines"}


def test_two_columns_that_could_be_the_date_are_not_chosen_between():
    with pytest.raises(RefusedFileError, match="could be the date column"):
        Read("Date,Date\n2025-03-04,2025-03-09\n")


def source(path):
    with (DATA / path).open(encoding="utf-8", errors="replace") as file:
        return list(csv.DictReader(file))


def test_jamshedpur_loads_to_its_own_totals(jamshedpur):
    register = [row for row in source("jamshedpur/inbox/releases/clinical.csv") if row["date_out"] != "NA"]
    releases = jamshedpur.table("stg_releases")
    assert releases["dogs"].sum() == len(register) == 20_879
    assert (releases["sex"] == "female").sum() == sum(row["sex_age"].startswith("F") for row in register)
    types = Counter(row["dog_type"] for row in source("jamshedpur/inbox/surveys/dog_types.csv"))
    seen = jamshedpur.table("stg_sightings").select("marked", "unmarked", "pups", "unknown").sum().row(0)
    assert sum(seen) == types.total() == 24_123
    assert seen[0] == sum(count for name, count in types.items() if " notched" in name or "sterile" in name)


@needs_public_data
def test_jamshedpurs_body_condition_scores_load_and_add_no_dogs():
    columns = 'columns = { date = "Date", route = "route_no", survey_id = "survey_no", body_condition = "bcs" }'
    read = Read((DATA / "jamshedpur/bcs.csv").read_bytes(), "surveys", layout(columns))
    scores = Counter(row["bcs"] for row in source("jamshedpur/bcs.csv"))
    names = dict(
        zip(("emaciated", "thin", "ideal", "overweight", "obese"), ("C1", "C2", "C3", "C4", "C5"), strict=True)
    )
    assert Counter(names[score] for score in read.records["body_condition"]) == scores
    assert read.total("assessed", "marked", "unmarked") == (scores.total(), 0, 0)


@needs_public_data
@pytest.mark.parametrize(
    ("name", "kind", "columns"),
    [
        ("Vax_Pemba_2010_to_2019", "releases", {"date": "vacc_date", "count": "dogs_vaccinated"}),
        (
            "TransectData2013_2014",
            "surveys",
            {"date": "Date", "marked": "Dogs.with.collars", "unmarked": "Dogs.without.collars"},
        ),
    ],
)
def test_pembas_tables_load_to_their_own_totals_with_a_layout(name, kind, columns):
    pairs = ", ".join(f'{field} = "{header}"' for field, header in columns.items())
    read = Read((DATA / f"pemba/{name}.csv").read_bytes(), kind, layout(f'columns = {{ zone = "District", {pairs} }}'))
    rows = source(f"pemba/{name}.csv")
    assert read.batch.rows_kept + read.batch.rows_set_aside == len(rows)
    for field in columns.keys() - {"date"}:
        assert read.total(field) == (sum(int(row[columns[field]]) for row in rows if row[columns[field]].isdigit()),)


def test_an_outcome_is_read_from_a_phrase_only_where_one_word_settles_it():
    phrases = ["Died after surgery", "Euthanized (rabies)", "Died after release", "Not dead"]
    read = Read("date,outcome\n" + "".join(f"2025-03-01,{phrase}\n" for phrase in phrases))
    assert read.records["outcome"].to_list() == ["died", "euthanised", "released", "released"]
    assert read.problems.filter(check="value")["value"].to_list() == phrases[2:]


def test_deaths_among_the_remarks_are_pointed_out_unless_outcomes_are_given():
    rows = "2025-03-01,F,Died on the table{0}\n2025-03-01,F,deadly shy{0}\n"
    [(column, message)] = Read("date,sex,Remarks\n" + rows.format("")).problems.select("column", "message").rows()
    assert (column, "in 1 of its rows" in message) == ("Remarks", True)
    assert Read("date,sex,Remarks,outcome\n" + rows.format(",died")).problems.is_empty()


@pytest.mark.parametrize(("blanks", "warned"), [(1, [22]), (10, [])])
def test_a_blank_tally_is_none_and_is_questioned_where_blanks_are_rare(blanks, warned):
    read = Read("date,marked,unmarked\n" + "2025-03-01,2,5\n" * 20 + "2025-03-02,,7\n" * blanks, "counters")
    assert read.total("marked", "unmarked") == (40, 100 + 7 * blanks)
    assert read.problems["row"].to_list() == warned
