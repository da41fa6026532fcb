"""Writing an upload into the warehouse."""

from collections.abc import Mapping, Sequence

import polars as pl

from earnotch.sql.warehouse import Warehouse


def same_bytes(warehouse: Warehouse, upload_id: int, kind: str, sha256: str) -> dict[int, str]:
    """The number and name of each earlier upload that was loaded from the same bytes."""
    sql = """select upload_id, file from uploads
             where upload_id < $upload and kind = $kind and sha256 = $sha256 and status = 'loaded'
             order by upload_id"""
    return dict(warehouse.execute(sql, {"upload": upload_id, "kind": kind, "sha256": sha256}).fetchall())


def start_upload(warehouse: Warehouse, entry: Mapping[str, object], may_have_counted: bool) -> None:
    """Enter an upload in the ledger, in place of any earlier reading of it."""
    this = {"upload": entry["upload_id"]}
    before = warehouse.execute("select was_loaded from uploads where upload_id = $upload", this).fetchall()
    if before:
        for table in (entry["kind"], "uploads", "upload_places", "upload_problems", "rejected_submissions"):
            warehouse.execute(f"delete from {table} where upload_id = $upload", this)
    entry = {**entry, "was_loaded": may_have_counted or before == [(True,)]}
    values = ", ".join(f"${column}" for column in entry)
    warehouse.execute(f"insert into uploads ({', '.join(entry)}) values ({values})", entry)


def add_rows(
    warehouse: Warehouse, upload_id: int, kind: str, rows: pl.DataFrame, places: pl.DataFrame, rejected: Sequence[str]
) -> None:
    upload = pl.lit(upload_id, pl.Int32).alias("upload_id")
    places = _with_place_ids(warehouse, places)
    warehouse.insert(
        "upload_places",
        places.select(upload, "place_id", "sheet", city="city_name", zone="zone_name", first_row="row", records="rows"),
    )
    row_id = pl.int_range(pl.len(), dtype=pl.Int64) + (upload_id << 32)
    place_id = places["place_id"].gather(rows["spelling"])
    warehouse.insert(kind, rows.with_columns(upload, place_id, row_id=row_id).drop("spelling"))
    warehouse.insert("rejected_submissions", pl.DataFrame({"submission_id": rejected}).with_columns(upload))


def _with_place_ids(warehouse: Warehouse, places: pl.DataFrame) -> pl.DataFrame:
    keys = ["city_key", "zone_key"]
    known = warehouse.table("places")
    fresh = places.select(keys).unique(maintain_order=True).join(known, on=keys, how="anti", maintain_order="left")
    fresh = fresh.with_row_index("place_id", offset=known.height).cast({"place_id": pl.Int32})
    warehouse.insert("places", fresh)
    return places.join(pl.concat([known, fresh]), on=keys, maintain_order="left")


def count_rows(warehouse: Warehouse, upload_id: int, rows: pl.DataFrame, kept: int, set_aside: int) -> None:
    last_month = pl.col("date").filter("is_month").max()
    warehouse.execute(
        """update uploads
           set rows_kept = $kept, rows_set_aside = $set_aside, records = $records,
               first_date = $first, last_date = $last, has_record_ids = $has_ids
           where upload_id = $upload""",
        {
            "upload": upload_id,
            "kept": kept,
            "set_aside": set_aside,
            "records": rows.height,
            "first": rows["date"].min(),
            "last": rows.select(pl.max_horizontal(pl.max("date"), last_month.dt.month_end())).item(),
            "has_ids": rows["record_id"].count() + rows["submission_id"].count() > 0,
        },
    )


def replace_problems(warehouse: Warehouse, upload_id: int | None, stage: str, problems: pl.DataFrame) -> None:
    warehouse.execute(
        "delete from upload_problems where upload_id is not distinct from $upload and stage = $stage",
        {"upload": upload_id, "stage": stage},
    )
    warehouse.insert(
        "upload_problems", problems.with_columns(upload_id=pl.lit(upload_id, pl.Int32), stage=pl.lit(stage))
    )


def set_standings(warehouse: Warehouse, standings: pl.DataFrame) -> None:
    with warehouse.reading(standings):
        warehouse.execute(
            """update uploads set standing = incoming.standing, is_settled = false
               from incoming
               where uploads.upload_id = incoming.upload_id and uploads.standing != incoming.standing"""
        )
