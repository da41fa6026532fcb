"""A corrected copy under another name never counts twice unasked, and two clinics' files both count."""

import json
import random

import pytest

from earnotch.core.names import zone_key
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.sheets.reading import read_batch
from earnotch.sql.warehouse import open_warehouse
from earnotch.uploads.dry_run import try_storing
from earnotch.values.places import Gazetteer
from earnotch.values.spelling import Usage
from earnotch.values.unmatched import places_apart, unmatched
from tests.programme import Programme

MONTHS = "month,zone,count\n" + "".join(f"2025-{month:02},A,{60 + 3 * month}\n" for month in range(1, 11))
DAYS = "date,zone,count\n" + "".join(f"2025-03-{day:02},{'AB'[day % 2]},{day % 7 + 1}\n" for day in range(1, 21))


@pytest.fixture
def programme(tmp_path, monkeypatch):
    monkeypatch.setattr("earnotch.uploads.inbox.QUIET_SECONDS", 0)
    return Programme(tmp_path)


def load(programme, **files):
    for name, content in files.items():
        programme.upload(f"releases/{name}.csv", content).load()
    programme.load()
    problems = programme.table("open_problems").filter(severity="blocking")
    return programme.table("stg_releases")["dogs"].sum(), problems["check"].to_list()


def total(content):
    return sum(int(line.rpartition(",")[2]) for line in content.splitlines()[1:])


@pytest.mark.parametrize(
    ("old", "new", "held"),
    [
        (MONTHS, MONTHS.replace(",A,66", ",A,96") + "2025-11,A,50\n", []),
        (DAYS.replace(",A,", ",Ay,"), DAYS, []),
        (DAYS, DAYS.replace("05,B,6", "05,B,16"), ["possible_duplicates"]),
    ],
    ids=["monthly", "respelt", "daily"],
)
def test_a_corrected_copy_takes_the_place_of_its_original(programme, old, new, held):
    assert load(programme, first=old, second=new) == (total(new), held)


def test_either_answer_ends_the_question(programme):
    old, new = "month,count\n2025-03,71\n", "month,count\n2025-03,17\n"
    assert load(programme, march=old, report=new) == (88, ["possible_duplicates"])
    for answer, dogs in (("releases/march.csv", 17), ("nothing", 88)):
        programme.configure(f'[[layout]]\nfiles = "report.csv"\ncorrects = "{answer}"\n')
        assert load(programme) == (dogs, [])


def test_a_name_that_says_corrected_is_believed_but_asked_about(programme):
    files = {"march": "date,count\n2025-03-04,71\n", "march_corrected": "date,count\n2025-03-04,17\n"}
    assert load(programme, **files) == (17, ["possible_duplicates"])


def test_a_yearly_total_beside_its_days_is_asked_about(programme):
    days = "date,zone,count\n" + "".join(f"2024-{month:02}-09,A,{40 + month}\n" for month in range(1, 13))
    assert load(programme, days=days, years=f"year,count\n2024,{total(days)}\n")[1] == ["possible_duplicates"]


def test_clinics_that_work_the_same_wards_all_count_unasked(programme):
    rng = random.Random(1)
    days = [f"2025-03-{day:02},{zone}" for day in range(1, 15) for zone in "AB"]
    totals = {f"t{n}": "date,zone,count\n" + "".join(f"{d},{rng.randint(1, 6)}\n" for d in days) for n in range(3)}
    rows = [[f"{d},{rng.choice('FM')},1\n" for d in days for _ in range(rng.randint(0, 5))] for _ in range(3)]
    files = totals | {f"d{n}": "date,zone,sex,count\n" + "".join(lines) for n, lines in enumerate(rows)}
    assert load(programme, **files) == (sum(map(total, files.values())), [])


def test_a_file_is_foreseen_as_it_is_then_stored(programme):
    load(programme, register=MONTHS)
    workspace, kind, file = programme.workspace, KINDS["releases"], "releases/register.csv"

    def change(content):
        settings = workspace.settings
        batch = read_batch(content.encode(), file, kind, settings, Gazetteer(settings), settings.programme.today())
        return try_storing(workspace, kind, file, content.encode(), batch)

    new = MONTHS.replace(",A,66", ",A,96") + "2025-11,A,50\n"
    found = change(new)
    assert (found.added, found.repeated, found.replaced, found.replaces) == (2, 9, 1, (file,))
    assert (change(MONTHS).copy_of, change(MONTHS).added) == (file, 0)
    assert programme.table("uploads").height == 1
    assert load(programme, register=new)[0] == total(MONTHS) + found.dogs_added - found.dogs_replaced


def test_an_upgrade_says_which_file_it_reads_differently_and_by_how_much(programme):
    load(programme, same=DAYS, other=MONTHS.replace("2025", "2024"))
    with open_warehouse(programme.workspace) as warehouse:
        older = json.dumps({"places": [], "settings": []})
        warehouse.execute("update uploads set reading = 'older', depends_on = $older", {"older": older})
        warehouse.execute("update releases set count = count + 30 where upload_id = 2 and count = 63")
    load(programme)
    [(file, message)] = programme.table("open_problems").filter(check="read_differently")["file", "message"].rows()
    assert file == "releases/other.csv"
    assert "765 dogs where the last read 795 (-30)" in message


def test_a_ward_is_one_however_it_is_numbered():
    sevens = ("7", "07", "W-7", "w7", "Ward no. 07", "Ward No.7", "WARD-7", "7th ward", "Ward VII", "वार्ड नं. ७")
    assert set(map(zone_key, sevens)) == {"ward7"}
    others = ("7", "Zone 7", "Ward 7A", "Ward 70", "Ward 7-1", "Ward 71", "E-7", "Sector 7", "Ward", "No")
    assert len(set(map(zone_key, others))) == len(others)


def test_a_bare_number_is_the_zone_of_that_number_where_there_are_no_wards(programme):
    load(programme, a="date,zone\n2025-03-04,Zone 3\n", b="date,zone\n2025-04-04,3\n")
    assert programme.table("place_names")["zone_key", "zone"].unique().rows() == [("zone3", "Zone 3")]


def test_places_that_do_not_meet_are_named_with_the_remedy():
    used = [Usage(name, 1, has_releases=True) for name in ("Ward 7", "Ward 12")]
    used += [Usage(name, 1, has_sightings=True) for name in ("Amer (12)", "Sanganer (7)")]
    [problem] = places_apart("Jaipur", used)
    assert 'zone_aliases = { "Ward 7" = "Sanganer (7)" }' in str(problem.message)
    assert {place.name: place.suggestions[0] for place in unmatched("Jaipur", used)}["Amer (12)"] == "Ward 12"
    assert not list(places_apart("Jaipur", [*used, Usage("Ward 1", 1, has_releases=True, has_sightings=True)]))
