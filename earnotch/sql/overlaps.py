"""The queries behind the re-upload rules."""

import json
from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from earnotch.messages.problems import PROBLEM_SCHEMA
from earnotch.schemas.inputs.kind import Kind
from earnotch.sql.warehouse import Warehouse


class Unsettled(NamedTuple):
    kind: str
    upload_id: int
    file: str
    is_snapshot: bool
    corrects: str | None
    """What its layout says."""


def reopen_unsettled(warehouse: Warehouse) -> list[Unsettled]:
    """Forget what was decided from each kind's first unsettled upload on. Returns those to decide, in order."""
    if not warehouse.execute("select 1 from uploads where not is_settled limit 1").fetchall():
        return []
    warehouse.execute(
        """update uploads set is_settled = false
           where exists (select 1 from uploads as changed
                         where not changed.is_settled and changed.kind = uploads.kind
                           and changed.upload_id < uploads.upload_id);
           create or replace temporary table unsettled as select upload_id from uploads where not is_settled;
           delete from superseded_rows where by_upload in (select upload_id from unsettled);
           delete from upload_problems where stage = 'overlap' and upload_id in (select upload_id from unsettled);
           update uploads set superseded_by = null where superseded_by in (select upload_id from unsettled)"""
    )
    sql = """select kind, upload_id, file, is_snapshot, depends_on from uploads
             semi join stg_uploads using (upload_id) where not is_settled order by upload_id"""
    return [
        Unsettled(kind, number, file, is_snapshot, json.loads(depends_on).get("corrects"))
        for kind, number, file, is_snapshot, depends_on in warehouse.execute(sql).fetchall()
    ]


def mark_settled(warehouse: Warehouse) -> None:
    warehouse.execute("update uploads set is_settled = true where not is_settled")


def rivals(warehouse: Warehouse) -> dict[int, pl.DataFrame]:
    """For each unsettled upload, the earlier ones with its name, a city's dates or an ID in common. Most have none."""
    pairs = warehouse.query(
        f"""with spans as (
                select
                    upload_id, kind, city_key, first_date, last_date, is_settled,
                    list(place_id) as place_ids, bool_and(zone_key = '') as is_whole_city
                from stg_uploads join upload_places using (upload_id) join places using (place_id)
                group by all
            ),
            links as (
                select this.upload_id as later, coalesce(other.copy_of, other.upload_id) as upload_id, 'name' as link
                from uploads as this join uploads as other using (file)
                where not this.is_settled and other.standing = 'current' and other.upload_id < this.upload_id
                union all
                select this.upload_id, other.upload_id,
                    if(list_has_any(this.place_ids, other.place_ids) or this.is_whole_city or other.is_whole_city,
                       'place', 'city')
                from spans as this join spans as other using (kind, city_key)
                where not this.is_settled and other.upload_id < this.upload_id
                  and other.first_date <= this.last_date and other.last_date >= this.first_date
                {"".join(f"union all {query} " for query in _id_links(warehouse))}
            )
            select
                later, other.upload_id, other.file, other.rows_kept,
                bool_or(link = 'name') as is_same_name,
                bool_or(link in ('city', 'place')) as is_same_city,
                bool_or(link = 'place') as is_same_place,
                coalesce(other.first_date <= this.last_date and other.last_date >= this.first_date, false)
                    or (this.is_snapshot and other.file = this.file) as is_same_time
            from links
            join stg_uploads as other using (upload_id)
            join stg_uploads as this on this.upload_id = later and this.kind = other.kind
            group by all
            order by later, other.upload_id"""
    )
    return {later: part for (later,), part in pairs.partition_by("later", as_dict=True, include_key=False).items()}


def _id_links(warehouse: Warehouse) -> Iterator[str]:
    kinds = """select distinct kind from uploads
               where not is_settled and (has_record_ids or upload_id in (select upload_id from rejected_submissions))"""
    for (kind,) in warehouse.execute(kinds).fetchall():
        for name, key in (("record_id", "hash(city_key, record_id)"), ("submission_id", "hash(submission_id)")):
            ids = f"select upload_id, {key} as id from {kind} join places using (place_id) where {name} is not null"
            rejected = f"union all select upload_id, {key} from rejected_submissions" * (name == "submission_id")
            yield f"""select distinct new.upload_id, old.upload_id, 'id'
                from ({ids}) as old
                join (select distinct * from ({ids} {rejected}) semi join unsettled using (upload_id)) as new using (id)
                where old.upload_id < new.upload_id"""


def superseders(warehouse: Warehouse) -> dict[int, int]:
    """Each upload that has a whole later version, with that version."""
    sql = "select upload_id, superseded_by from uploads where superseded_by is not null"
    return dict(warehouse.execute(sql).fetchall())


class Rows:
    """One kind's stored rows, in the form that `uploads.overlap` compares."""

    def __init__(self, warehouse: Warehouse, kind: Kind) -> None:
        self._warehouse = warehouse
        self._kind = kind
        compared = [column for column in kind.columns if column not in ("date", "city", "zone")]
        content = ", ".join(f'"{column}"' for column in compared)
        has_id = " or ".join(f"{identity[0]} is not null" for identity in kind.identities)
        source = next((name for name in (kind.issuer, "survey") if name in compared), "null")
        self._counting = ", ".join(dict.fromkeys(kind.dogs.meta.root_names()))
        self._keys = f"""if(is_month, date + 14, date) as date, is_month, {has_id} as has_id, place_id,
            zone_key != '' as is_zoned, coalesce(record_id, submission_id) is not null as is_numbered,
            hash(lower({source}::varchar)) as source, md5_number_lower(row({content})::varchar) as content,
            {self._counting}"""

    def _compared(self, rows: pl.DataFrame) -> pl.DataFrame:
        return rows.with_columns(
            key=pl.struct("date", "place_id", "content").hash(),
            undated_key=pl.struct("place_id", "content").hash(),
            dogs=self._kind.dogs.cast(pl.Int64),
        )

    def superseded_by(self, upload_id: int) -> pl.DataFrame:
        """The `upload_id` and `dogs` of its own rows that are repeats, and of the earlier rows that it replaced."""
        rows = self._warehouse.query(
            f"""select upload_id, {self._counting} from {self._kind.name} join superseded_rows using (row_id)
                where by_upload = {upload_id}"""
        )
        return rows.select("upload_id", dogs=self._kind.dogs)

    def of(self, uploads: list[int]) -> dict[int, pl.DataFrame]:
        rows = self._warehouse.query(
            f"""with own as (
                    select
                        upload_id, record.row_id as position, coalesce(original, record.row_id) as row_id, {self._keys}
                    from {self._kind.name} as record
                    join places using (place_id) left join superseded_rows using (row_id)
                    where upload_id in ({", ".join(map(str, uploads))})
                )
                select * exclude (position), row_id not in (select row_id from superseded_rows) as is_live
                from own order by position"""
        )
        rows = self._compared(rows)
        parts = rows.partition_by("upload_id", as_dict=True, include_key=False)
        return {number: parts.get((number,), rows.drop("upload_id").clear()) for number in uploads}

    def sharing_ids(self, upload_id: int, earlier: list[int]) -> pl.DataFrame:
        issuer = self._kind.issuer
        same_issuer = f"coalesce(new.{issuer} = old.{issuer}, true)" if issuer else "true"
        by_identity = [
            f"""select old.row_id from old join new using (city_key, {", ".join(identity)}) where {same_issuer}"""
            for identity in self._kind.identities
        ]
        rows = self._warehouse.query(
            f"""with new as not materialized (
                    select * from {self._kind.name} join places using (place_id) where upload_id = $upload
                ),
                old as not materialized (
                    select * from {self._kind.name} join places using (place_id)
                    anti join superseded_rows using (row_id)
                    where upload_id in ({", ".join(map(str, earlier))})
                ),
                submissions as (
                    select submission_id from new
                    union select submission_id from rejected_submissions where upload_id = $upload
                ),
                sharing as (
                    select row_id from old semi join submissions using (submission_id)
                    union {" union ".join(by_identity)}
                )
                select row_id, {self._keys}, true as is_live
                from old semi join sharing using (row_id) order by row_id""",
            {"upload": upload_id},
        )
        return self._compared(rows)


def problems_of(warehouse: Warehouse, upload_id: int) -> pl.DataFrame:
    problems = warehouse.query(f"select * from upload_problems where upload_id = {upload_id} and stage = 'overlap'")
    return problems.select(*PROBLEM_SCHEMA)


def record(
    warehouse: Warehouse, upload_id: int, repeats: pl.DataFrame, replaced: pl.Series, superseded: list[int]
) -> None:
    rows = pl.concat([repeats, replaced.to_frame("row_id")], how="diagonal")
    warehouse.insert("superseded_rows", rows.with_columns(by_upload=pl.lit(upload_id, pl.Int32)))
    warehouse.execute(
        """update uploads set superseded_by = $upload
           where superseded_by is null and upload_id in (select unnest($superseded::integer[]))""",
        {"upload": upload_id, "superseded": superseded},
    )
