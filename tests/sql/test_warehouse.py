import json

import duckdb
import polars as pl
import pytest

from earnotch.messages.errors import EarnotchError
from earnotch.sql.warehouse import FORMAT_VERSION, discard_warehouse

DOGS = "date,zone,sex\n2025-03-01,North,M\nnever,North,F\n2025-03-02,North,F\n"


def test_every_stored_row_knows_its_upload_and_its_row(programme):
    programme.upload("releases/a.csv", f"Register\n\n{DOGS}").load()
    assert programme.table("stg_releases").sort("row").select("upload_id", "row").rows() == [(1, 4), (1, 6)]
    assert programme.table("open_problems").select("file", "row", "value").rows() == [("releases/a.csv", 5, "never")]


def test_the_codes_of_an_enum_do_not_depend_on_earlier_categoricals(programme):
    earlier = pl.Series(["other", "male", "female"], dtype=pl.Categorical)
    programme.upload("releases/a.csv", DOGS).load()
    sexes = programme.table("clinic_records").sort("date")["sex"]
    assert (sexes.to_list(), sexes.to_physical().to_list()) == (earlier[1:].to_list(), [1, 0])


def test_a_warehouse_of_a_newer_format_is_left_untouched(programme):
    programme.load()
    with duckdb.connect(programme.workspace.warehouse) as connection:
        connection.execute("insert into format_versions values (?)", [FORMAT_VERSION + 1])
    before = programme.workspace.warehouse.read_bytes()
    with pytest.raises(EarnotchError, match="Upgrade earnotch"):
        programme.upload("releases/a.csv", DOGS).load()
    assert programme.workspace.warehouse.read_bytes() == before
    assert not programme.workspace.archive.exists()


def test_a_journal_of_a_newer_format_is_refused(programme):
    programme.workspace.write(programme.root / "archive/journal.json", json.dumps({"version": 99}).encode())
    with pytest.raises(EarnotchError, match="newer earnotch"):
        programme.load()


def test_a_damaged_warehouse_says_to_rebuild_and_rebuilding_mends_it(programme):
    programme.upload("releases/a.csv", DOGS).load()
    programme.workspace.warehouse.write_bytes(b"x" * 50_000)
    with pytest.raises(EarnotchError, match="earnotch rebuild"):
        programme.load()
    discard_warehouse(programme.workspace)
    programme.load()
    assert programme.table("stg_releases").height == 2
