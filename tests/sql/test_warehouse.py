import json
from dataclasses import replace

import duckdb
import polars as pl
import pytest

from earnotch.messages.errors import EarnotchError
from earnotch.schemas.inputs.common import PLACE_FIELDS, count_column, record_schema, text_column
from earnotch.schemas.inputs.kind import Field, Kind, Shape
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.sql.formats import FORMAT_VERSION
from earnotch.sql.warehouse import discard_warehouse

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


def test_a_new_column_is_filled_from_the_files_that_came_before_it(programme, monkeypatch):
    programme.upload("releases/a.csv", "date,sex,coat\n2025-03-01,M,brown\n2025-03-02,F,black\n").load()
    old = KINDS["releases"]
    shapes = tuple(replace(shape, fields=(*shape.fields, Field("coat", "text"))) for shape in old.shapes)
    schema = old.schema.add_columns({"coat": text_column()})
    monkeypatch.setitem(KINDS, "releases", replace(old, shapes=shapes, schema=schema))
    programme.load()
    assert programme.table("stg_releases").sort("row")["coat"].to_list() == ["brown", "black"]


def test_a_new_kind_needs_only_its_declaration_and_is_refused_by_a_version_without_it(programme, monkeypatch):
    programme.upload("releases/a.csv", DOGS).load()
    fields = (Field("date", "date", is_essential=True), Field("count", "count", is_essential=True), *PLACE_FIELDS)
    shape = Shape(fields, (("date",), ("count",)), lambda rows: rows)
    with monkeypatch.context() as patch:
        patch.setitem(KINDS, "rescues", Kind("rescues", (shape,), record_schema({"count": count_column()}), ("date",)))
        programme.upload("rescues/a.csv", "date,zone,count\n2025-03-01,North,7\n2025-03-09,North,4\n").load()
        assert programme.table("stg_rescues")["count"].sum() == 11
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
