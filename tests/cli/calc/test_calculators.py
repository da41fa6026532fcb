import json
import subprocess
import sys

import polars as pl
import pytest
from click.testing import CliRunner
from pytest import approx

from earnotch.cli import main
from tests.estimators.counts.test_counts import CAIRO
from tests.programme import DATA, needs_public_data

CAPTURES, WARDS = DATA / "captures", DATA / "boundaries" / "Jaipur_Wards.geojson"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "days.csv": "seen,resighted\n20,0\n28,9\n17,6\n22,8\n",
        "dogs.csv": "ch,freq\n110,9\n100,11\n011,5\n010,8\n001,6\n101,4\n111,3\n",
        "uneven.csv": "ch,freq\n100,10\n010,10\n001,10\n110,3\n011,3\n101,2\n111,6\n",
        "bad.csv": "seen,resighted\n20,0\nmany,9\n17,6\n",
        "blocks.csv": "block,dogs\n" + "".join(f"{i},{dogs}\n" for i, dogs in enumerate(CAIRO)),
        "later.csv": "block,dogs\n" + "".join(f"{i},{dogs + i % 2}\n" for i, dogs in enumerate(CAIRO)),
        "homes.csv": "stratum,people,dogs\nurban,4,1\nurban,6,0\nrural,5,2\nrural,5,1\n",
    }.items():
        (tmp_path / name).write_text(text)


def calc(line, *more):
    return CliRunner().invoke(main, ["calc", *line.split(), *map(str, more)], catch_exceptions=False)


def figures(line, *more):
    result = calc(line, *more, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout, parse_constant=pytest.fail)


@pytest.mark.parametrize(
    ("line", "estimate"),
    [
        ("petersen --marked 20 --seen 28 --resighted 9", 62.22),
        ("chapman --marked 20 --seen 28 --resighted 9", 59.9),
        ("bailey --marked 20 --seen 28 --resighted 9", 58),
        ("sight-resight --seen 45 --known 20 --resighted 15", 60),
        ("schnabel days.csv", 101),
        ("beck days.csv", 96.79),
        ("schumacher days.csv", 113.09),
        ("closed uneven.csv --model chao", 44 + 2 / 3 * 30**2 / (2 * 8)),
        ("campaign --coverage 0.7 --months-ago 12 --turnover 0.4 --dogs 1000", 0.42),
        ("observers --route 45 50 --route 30 38 --route 61 72", 0.85),
        ("jolly-seber dogs.csv", 26 * (12 + 26 * 4 / 9) / 13),
        ("blocks blocks.csv --total-blocks 108", 2168),
        ("block-change blocks.csv later.csv --total-blocks 108", 52),
        ("street --dogs-per-km 14.2 --street-km 733 --detection 0.44", 23_656),
        ("street --route 30 2 --route 10 2 --street-km 100", 2500),
        ("ratio --people 30000 --ratio 12", 2500),
        ("households homes.csv --households urban=100 --households Rural=10", 65),
        ("households homes.csv --people 1000", 200),
        ("overlap --roaming 1000 700 1400 --owned-roaming 400 100 800", 600),
        ("vaccination --marked 500 --seen 100 --resighted 50 --hours-after 48", 1000),
        ("hiby --marked-alive 19137 --marked-share 0.77 --cv-share 0.029", 24_853),
        ("sample-size households --share 0.45", 381),
        ("sample-size coverage --dogs 1000", 88),
    ],
)
def test_each_calculator_gives_json_and_text(line, estimate):
    found = figures(line)
    assert found["estimate"] == approx(estimate, rel=1e-4)
    assert {"lower", "upper"} <= found.keys()
    assert (f"{estimate:,.0f}" if estimate >= 100 else f"{estimate:.3g}") in calc(line).stdout.splitlines()[0]


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("chapman --marked 20 --seen 28 --resighted 0", 1, "No marked dog was seen again"),
        ("chapman --marked 20 --seen 5 --resighted 9", 2, "than dogs in all"),
        ("schnabel bad.csv", 1, 'bad.csv, row 3, "seen"'),
        ("schnabel blocks.csv", 3, "blocks.csv"),
        ("schnabel days.csv --plot days.csv", 2, "must end in .png"),
        ("closed days.csv", 1, "daily tallies"),
        ("closed dogs.csv --zone East", 2, 'no zone "East"'),
        ("inp dogs.csv -o dogs.csv", 2, "being read"),
        ("blocks blocks.csv", 1, "number of blocks"),
        ("blocks blocks.csv --total-blocks many", 2, "NAME=NUMBER"),
        ("blocks blocks.csv --total-blocks 108 --covariate people", 1, "every block"),
        ("street --dogs-per-km 5 --street-km 9 --detection 44", 2, "at most 1"),
        ("street --dogs-per-km nan --street-km 9", 2, "Counts must be"),
        ("ratio --people 100 --ratio 5 --confined 23", 2, "23% as 0.23"),
        ("households homes.csv --households urban=100", 1, 'in "rural" is not given'),
        ("overlap --roaming 1000 700 1400 --owned-roaming 1100 900 1300", 1, "too few to detect"),
    ],
)
def test_refusals_are_sentences_and_print_no_figure(line, status, words):
    result = calc(line)
    assert (result.exit_code, result.stdout) == (status, "")
    assert words in result.stderr


def test_an_unbounded_limit_is_null_and_a_caution_is_spelt_out(tmp_path):
    (tmp_path / "thin.csv").write_text("seen,resighted\n20,0\n20,3\n20,0\n")
    assert figures("schumacher thin.csv --plot line.svg")["upper"] is None
    assert "or more" in (text := calc("schumacher thin.csv").stdout)
    assert "Caution: Fewer than 7" in text
    assert (tmp_path / "line.svg").stat().st_size


def test_a_written_inp_file_reads_back_the_same():
    assert calc("inp dogs.csv -o dogs.inp").exit_code == 0
    assert figures("closed dogs.inp")["models"] == [approx(row) for row in figures("closed dogs.csv")["models"]]


@needs_public_data
def test_the_public_files_are_read_as_they_are():
    assert figures("closed --model Mt", CAPTURES / "TZfrd_cmrdata.csv")["estimate"] == approx(104.95, abs=0.01)
    assert figures("schumacher", CAPTURES / "SunfishIN.csv")["upper"] == approx(719, abs=0.5)
    assert figures("closed --model M0", CAPTURES / "edwardsandeberhardt.inp")["estimate"] == approx(96.259, abs=0.001)
    whole = figures("closed", CAPTURES / "PRDMR.csv")
    assert (whole["dogs_seen"], whole["cautions"][0]) == (235, "not_closed")
    assert figures("closed --zone uasa1 --period 3", CAPTURES / "PRDMR.csv")["occasions"] == 2
    assert len(figures("jolly-seber", CAPTURES / "PRDMR.csv")["occasions"]) == 5


@needs_public_data
def test_a_checkerboard_of_jaipur_can_be_filled_in_and_estimated(tmp_path):
    drawn = figures("sample --design checkerboard --seed 4 -o wards", WARDS)
    assert (drawn["areas"], len(drawn["notes"])) == (77, 1)
    assert drawn["sample"] == figures("sample --design checkerboard --seed 4", WARDS)["sample"]
    assert (tmp_path / "wards.png").stat().st_size
    sheet = pl.read_csv("wards.csv", infer_schema=False)
    assert set(sheet["colour"].value_counts()["count"]) == {19, 20}
    sheet.with_columns(dogs=pl.when(selected="yes").then(10)).write_csv("wards.csv")
    assert figures("blocks wards.csv")["estimate"] == approx(770)
    assert "already exists" in calc("sample --size 5 -o wards", WARDS).stderr


@needs_public_data
def test_stratified_and_multistage_samples_of_jaipur():
    strata = pl.DataFrame(figures("sample --design stratified --stratum zone_name --size 24", WARDS)["sample"])
    assert (strata.height, strata["stratum"].n_unique()) == (24, 10)
    assert len(figures("sample --design multistage --stage ZONE_NAME 3 --size 2", WARDS)["sample"]) == 6
    assert "It has OBJECTID" in calc("sample --design stratified --stratum kind --size 9", WARDS).stderr


def test_advice_is_listed_best_first():
    assert calc("choose --vaccinating --census").stdout.startswith("1. Post vaccination.")


def test_the_simplest_calculator_imports_nothing_slow():
    code = (
        "import sys; from earnotch.cli import main;"
        "main('calc chapman --marked 2 --seen 2 --resighted 1'.split(), standalone_mode=False);"
        "sys.exit(' '.join({'scipy', 'polars', 'pydantic', 'matplotlib'} & set(sys.modules)) or None)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr == ""


def test_blocks_list_the_wards_with_their_density(tmp_path):
    rows = "".join(f"W{i},{100 * (i + 1)},2,{3 * (i + 1) if i < 6 else ''}\n" for i in range(8))
    (tmp_path / "wards.csv").write_text(f"ward,people,km2,dogs\n{rows}")
    found = figures("blocks wards.csv --covariate people --predict")
    assert found["per_km2"]["estimate"] == approx(108 / 16)
    assert [ward["per_km2"] for ward in found["blocks"] if not ward["counted"]] == approx([10.5, 12])
    assert calc("blocks blocks.csv --total-blocks 108 --predict").exit_code == 2


@needs_public_data
@pytest.mark.parametrize(("country", "dogs"), [("IT", 53), ("UA", 182)], ids=["Pescara", "Lviv"])
def test_monthly_survival_matches_smith_2022(country, dogs):
    zones = " ".join(f"--zone {country}SA{number}" for number in (1, 2, 3, 4))
    found = figures(f"survival {zones} --months 0,3,6,12,15", CAPTURES / "PRDMR.csv")
    assert (found["dogs_seen"], found["monthly"]["estimate"]) == (dogs, approx(0.93, abs=0.015))


def test_survival_asks_when_the_periods_were_and_may_take_each_occasion_as_one():
    assert figures("survival dogs.csv --months 0,6,12")["resighted"] == 21
    assert "--months" in calc("survival dogs.csv").stderr


def test_a_refusal_passes_no_control_character_to_the_terminal(tmp_path):
    (tmp_path / "odd.csv").write_text("survey,seen,resighted\nMay,20,0\nMay,28,9\n")
    said = calc("schnabel odd.csv --survey", "\x07June").stderr
    assert 'no survey " June". It has May.' in said
