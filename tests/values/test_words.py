import pytest

from earnotch.schemas.inputs.kinds import KINDS
from earnotch.schemas.inputs.lexicon import _lexicon
from earnotch.values.numbers import count_in
from tests.reading import Read, layout


def column(header, cells, kind="releases", settings=""):
    return Read(f"date;{header}\n" + "".join(f"2025-03-14;{cell}\n" for cell in cells.split("|")), kind, settings)


def held(read):
    return read.problems.filter(severity="blocking")["message"].to_list()


@pytest.mark.parametrize(
    "content",
    [
        "Fecha de liberación;Barrio;Sexo;Destino\n14/03/2025;A;H;Liberada\n14/03/2025;A;Macho;Murió",
        "Data da soltura;Bairro;Sexo;Situacao\n14/03/2025;A;Femea;Solta\n14/03/2025;A;M;Óbito",
        "दिनांक;वार्ड नं.;लिंग;स्थिति\n14/03/2025;A;मादा;छोड़ा गया\n14/03/2025;A;नर;मृत",
        "Дата;Район;Пол;Результат\n14.03.2025;A;сука;выпущена\n14.03.2025;A;кобель;погиб",
        "วันที่;เขต;เพศ;สถานะ\n14/03/2568;A;เมีย;ปล่อย\n14/03/2568;A;ผู้;ตาย",
    ],
)
def test_a_register_is_read_in_five_other_languages(content):
    assert Read(content).rows("zone", "sex", "outcome") == [("A", "female", "released"), ("A", "male", "died")]


def test_every_translated_header_translates_a_known_one():
    known = {header for kind in KINDS.values() for shape in kind.shapes for f in shape.fields for header in f.headers}
    assert set(_lexicon("headers")) <= known


def test_an_age_may_be_a_number():
    ages = column("Age", "2 yrs|6 m|1.5 y|3|1 yr 6 m|2-3 years|8 weeks|<1 yr|3 meses|2 года|1 yr").records["age"]
    assert "".join(age[0] for age in ages) == "ayaaaapypaa"
    assert column("Age (months)", "3|8|14").records["age"].to_list() == ["pup", "young", "adult"]


def test_a_sex_may_say_more():
    sexes = column("Sex", "Spayed Female|Neutered Male|Intact Female|Spayed|MN|Female (pregnant)|male or female")
    assert sexes.records["sex"].to_list() == ["female", "male", "female", "female", "male", "female", None]


def test_a_count_may_have_words_but_is_never_guessed():
    read = {"40 nos": 40, "17M+14F": 31, "M-17, F-14": 31, "12+5": 17, "40 (22F, 18M)": 40, "12 dogs, 3 cats": 12}
    read |= {"1,200 dogs": 1200, "5 perros": 5, "12 гол.": 12, "six": 6, "✓": 1, "Nil": 0, "१२": 12}
    unread = (
        "40 (2 died)",
        "10-12",
        "40 dogs, 22 females",
        "12 kg",
        "2.5 nos",
        "31%",
        "3 4",
        "F",
        "14/03",
        "20+",
        ">20",
    )
    assert {text: count_in(text) for text in (*read, *unread)} == read | dict.fromkeys(unread)


def test_an_x_is_a_tick_unless_there_are_ticks():
    assert column("Male;Female", "x;|;x|;X").total("count") == (3,)
    assert column("Male;Female", "✓;x|x;✓|x;✓").total("count") == (3,)


def test_an_outcome_that_is_not_understood_is_asked_about():
    assert "mati" in held(column("Outcome", "released|mati|released"))[0]
    answered = column("Outcome", "released|mati", settings=layout('values.outcome = { mati = "died" }'))
    assert (answered.records["outcome"].to_list(), held(answered)) == (["released", "died"], [])
    assert held(column("Outcome", "released|to be released|not dead"))


@pytest.mark.parametrize(
    ("kind", "header", "cells"),
    [
        ("releases", "Species;Sex", "Dog;F|Cat;M|Rabbit;F|Canine;M"),
        ("releases", "Patient;Sex", "Perro;F|Gato;M|Perra;F"),
        ("releases", "Species;count", "D;2|C;9"),
        ("releases", "Species;count", "C;2|F;9"),
        ("releases", "Type;Sex", "Street dog;F|Pet cat;M|Pet dog;M"),
        ("releases", "Jenis;Sex", "Anjing;F|Kucing;M|Anjing;M"),
        ("releases", "Procedure;Sex", "Dog spay;F|Cat neuter;M|Castration and vaccination;M|Spay;Queen"),
        ("releases", "Breed;Sex", "Indie;F|DSH;M|Labrador;M"),
        ("vaccinations", "Dog or Cat;Sex", "dog;F|cat;M|dog;M"),
        ("transects", "Species;Marked", "Dog;yes|Cat;no|Dog;no"),
        ("surveys", "Animal;marked;unmarked", "dog;1;1|cat;0;7"),
        ("health", "Biting animal;Age", "Stray dog;30|Monkey;8|Dog;41"),
    ],
)
def test_other_species_are_no_dogs_in_any_kind(kind, header, cells):
    read = column(header, cells, kind)
    assert read.records.select(KINDS[kind].dogs.sum()).item() == 2
    assert "other_species" in read.problems["check"]
    assert not held(read)


def test_cats_are_left_out_even_where_a_layout_names_the_columns():
    named = layout('columns = { date = "date", sex = "Sex" }')
    assert column("Species;Sex", "Dog;F|Cat;M", settings=named).total("count") == (1,)


def test_a_walk_that_met_only_cats_keeps_its_length():
    read = column("route;km;species;marked", "R1;2;dog;yes|R1;2;cat;no|R2;3;cat;no", "surveys")
    assert read.rows("route", "marked", "unmarked") == [("R1", 1, 0), ("R2", 0, 0)]


def test_blank_is_no_only_where_the_column_never_says_no():
    assert column("Sex;Notched", "M;Y|F;|M;", "surveys").total("marked", "unmarked", "unknown") == (1, 2, 0)
    assert column("Sex;Notched", "M;✓|F;|M;", "surveys").total("marked", "unmarked", "unknown") == (1, 2, 0)
    assert column("Sex;Notched", "M;Y|F;N|M;", "surveys").total("marked", "unmarked", "unknown") == (1, 1, 1)
    assert held(column("Sex;Notched", "M;N|F;|M;", "surveys"))


def test_an_empty_count_is_no_dog_among_totals_and_one_among_dogs():
    assert column("category;count", "marked;4|marked;|unmarked;9", "surveys").total("marked") == (4,)
    assert column("category;count", "marked;|marked;|marked;3", "surveys").total("marked") == (5,)


def test_a_plain_street_count_and_a_list_of_bites_are_read():
    plain = column("route;km;dogs", "R1;2;9|R2;3;12", "surveys")
    assert plain.total("unknown", "marked", "unmarked", "km") == (21, 0, 0, 5)
    assert column("route;dogs;notched", "R1;9;4|R2;12;5", "surveys").total("marked", "unmarked") == (9, 12)
    bites = "Year,Month,Gender,Age,Date Of Onset\n2025,March,M,30,14/03/2025\n2025,April,F,51,22/04/2025\n"
    assert Read(bites, "health").rows("date", "bites") == [("2025-03-14", 1), ("2025-04-22", 1)]
    assert column("Age;Exposure", "30;Cat II|8;Cat III", "health").total("bites") == (2,)
    assert column("Species;Result", "Dog;Positive|Dog;Negative", "health").total("bites", "dog_rabies") == (0, 1)


def test_a_placeholder_is_no_id():
    assert column("Tag", "1234|1234|1234|000000|A7").records["dog_id"].to_list() == [None] * 4 + ["A7"]


def test_what_is_no_id_loses_no_dog():
    read = column(
        "Microchip", "9.85112E+14|9.85112E+14|985112000000000|985112000000000|No chip|No chip|pending|sin chip|NO-7"
    )
    assert read.records["dog_id"].to_list() == [None] * 8 + ["NO-7"]
    assert "rounded 4" in read.problems["message"][0]


def test_tokens_used_again_are_no_ids_but_tags_are():
    def ids(header, rows):
        lines = (f"2025-03-{day + 1:02},{row}\n" for day, row in enumerate(rows.split("|")))
        return Read(f"date,{header}\n" + "".join(lines)).records["dog_id"].count()

    assert ids("Tag,Sex", "4,F|5,M|6,F|4,M|5,F|6,F") == 0
    assert ids("Tag", "1|2|3|1|2|3|1") == 0
    assert ids("Dog No", "1|2|3") == 0
    assert ids("Tag,Sex", "J101,F|J102,M|J101,F|J102,M") == 4


def test_the_latest_submission_of_a_record_counts():
    rows = "2025-03-20T03:00:00Z,2025-03-03,7,died,uuid:0\n2025-03-18T03:00:00Z,2025-03-03,7,released,uuid:1\n"
    assert Read(f"SubmissionDate,date,record_id,outcome,KEY\n{rows}").rows("outcome") == [("died",)]


def test_addresses_are_no_zones_and_a_name_has_a_limit():
    addresses = "|".join(f"{number} Mill Road" for number in range(600))
    read = column("Locality", addresses)
    assert (read.records["zone"].count(), read.total("count"), len(held(read))) == (0, (600,), 1)
    assert not held(column("Locality", addresses, settings=layout('read_as = { Locality = "zone" }')))
    assert column("Zone", "A|" + "x" * 100_000).records["zone"].to_list() == ["A", None]
