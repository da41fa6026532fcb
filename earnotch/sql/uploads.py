"""Writing an upload into the warehouse."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from earnotch.messages.problems import PROBLEM_SCHEMA
from earnotch.schemas.inputs.kind import Kind
from earnotch.sql.warehouse import Warehouse

_ROWS_AN_UPLOAD = 2**32
_KEYS = ("city_key", "zone_key")
_NOTHING_READ = {"rows_kept": 0, "rows_set_aside": 0, "records": 0, "has_record_ids": False}


class UploadWriter:
    """Gathers uploads and inserts them together in `flush`, as a statement costs more than thousands of rows."""

    def __init__(self, warehouse: Warehouse) -> None:
        self._warehouse = warehouse
        stored = warehouse.query("select upload_id, kind, file, sha256, status, was_loaded, depends_on from uploads")
        self._uploads: dict[int, Mapping[str, Any]] = {row["upload_id"]: row for row in stored.iter_rows(named=True)}
        self._places = {(city, zone): number for number, city, zone in warehouse.table("places").iter_rows()}
        self._entries: list[Mapping[str, Any]] = []
        self._waiting: dict[str, list[pl.DataFrame]] = defaultdict(list)

    def same_bytes(self, upload_id: int, kind: str, sha256: str) -> dict[int, str]:
        """The number and name of each earlier upload that was loaded from the same bytes."""
        same = (row for row in self._uploads.values() if row["sha256"] == sha256 and row["kind"] == kind)
        return dict(
            sorted((r["upload_id"], r["file"]) for r in same if r["upload_id"] < upload_id and r["status"] == "loaded")
        )

    def earlier_entry(self, upload_id: int) -> Mapping[str, Any] | None:
        return self._uploads.get(upload_id)

    def stored_rows(self, upload_id: int, kind: Kind) -> pl.DataFrame:
        """The date of each record, and the columns that count its dogs."""
        columns = ", ".join(dict.fromkeys(("date", *kind.dogs.meta.root_names())))
        return self._warehouse.query(f"select {columns} from {kind.name} where upload_id = {upload_id}")

    def enter(self, entry: Mapping[str, Any], may_have_counted: bool) -> None:
        """Enter an upload in `uploads`, in place of any earlier reading of it."""
        number = entry["upload_id"]
        if before := self._uploads.get(number):
            for table in (entry["kind"], "uploads", "upload_places", "upload_problems", "rejected_submissions"):
                self._warehouse.execute(f"delete from {table} where upload_id = $upload", {"upload": number})
        entry = {**_NOTHING_READ, **entry, "was_loaded": may_have_counted or bool(before and before["was_loaded"])}
        self._uploads[number] = entry
        self._entries.append(entry)

    def add_rows(
        self, upload_id: int, kind: str, rows: pl.DataFrame, places: pl.DataFrame, rejected: Sequence[str]
    ) -> None:
        keys = places.select(_KEYS).rows()
        fresh = [
            (len(self._places) + i, *key)
            for i, key in enumerate(k for k in dict.fromkeys(keys) if k not in self._places)
        ]
        self._places |= {(city, zone): number for number, city, zone in fresh}
        place_id = pl.Series("place_id", [self._places[key] for key in keys], dtype=pl.Int32)
        upload = pl.lit(upload_id, pl.Int32).alias("upload_id")
        row_id = pl.int_range(pl.len(), dtype=pl.Int64) + upload_id * _ROWS_AN_UPLOAD
        filled = [column.name for column in rows if column.count() and column.name != "spelling"]
        self._add("places", pl.DataFrame(fresh, schema=("place_id", *_KEYS), orient="row"))
        self._add(
            "upload_places",
            places.select(
                upload, place_id, "sheet", city="city_name", zone="zone_name", first_row="row", records="rows"
            ),
        )
        if rows.height:
            self._add(kind, rows.select(*filled, upload, place_id.gather(rows["spelling"]), row_id=row_id))
        if rejected:
            self._add("rejected_submissions", pl.DataFrame({"submission_id": rejected}).with_columns(upload))

    def add_problems(self, upload_id: int, problems: pl.DataFrame) -> None:
        self._add("upload_problems", _stamped(problems, upload_id, "reading"))

    def _add(self, table: str, rows: pl.DataFrame) -> None:
        if rows.height:
            self._waiting[table].append(rows)

    def flush(self) -> None:
        self._warehouse.insert("uploads", pl.DataFrame(self._entries, infer_schema_length=None))
        for table, parts in self._waiting.items():
            self._warehouse.insert(table, pl.concat(parts, how="diagonal_relaxed"))


def uploads_of(row_ids: pl.Series) -> list[int]:
    return (row_ids // _ROWS_AN_UPLOAD).unique().to_list()


def totals_of(rows: pl.DataFrame, kept: int, set_aside: int) -> dict[str, object]:
    """What `uploads` notes of an upload's records."""
    last_month = pl.col("date").filter("is_month").max()
    return {
        "rows_kept": kept,
        "rows_set_aside": set_aside,
        "records": rows.height,
        "first_date": rows["date"].min(),
        "last_date": rows.select(pl.max_horizontal(pl.max("date"), last_month.dt.month_end())).item(),
        "has_record_ids": rows["record_id"].count() + rows["submission_id"].count() > 0,
    }


def _stamped(problems: pl.DataFrame, upload_id: int | None, stage: str) -> pl.DataFrame:
    return problems.with_columns(upload_id=pl.lit(upload_id, pl.Int32), stage=pl.lit(stage))


def replace_problems(warehouse: Warehouse, upload_id: int | None, stage: str, problems: pl.DataFrame) -> None:
    warehouse.execute(
        "delete from upload_problems where upload_id is not distinct from $upload and stage = $stage",
        {"upload": upload_id, "stage": stage},
    )
    warehouse.insert("upload_problems", _stamped(problems, upload_id, stage))


def inbox_problems(warehouse: Warehouse) -> pl.DataFrame:
    return warehouse.query("select * from upload_problems where stage = 'inbox'").select(*PROBLEM_SCHEMA)


def set_standings(warehouse: Warehouse, standings: pl.DataFrame) -> None:
    with warehouse.reading(standings):
        warehouse.execute(
            """update uploads set standing = incoming.standing, is_settled = false
               from incoming
               where uploads.upload_id = incoming.upload_id and uploads.standing != incoming.standing"""
        )
