"""Applying the re-upload rules to each upload in order of arrival."""

from dataclasses import replace
from typing import Any

import polars as pl

from earnotch.messages.problems import problem_table
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.settings.inputs import NOTHING
from earnotch.sql import overlaps
from earnotch.sql.uploads import replace_problems, uploads_of
from earnotch.sql.warehouse import Warehouse
from earnotch.uploads.corrections import is_named_as_version
from earnotch.uploads.duplicates import Earlier
from earnotch.uploads.overlap import reconcile


def settle(warehouse: Warehouse) -> None:
    """Decide again from the first changed upload of each kind, so that the result never depends on the route taken."""
    unsettled = overlaps.reopen_unsettled(warehouse)
    rivals = overlaps.rivals(warehouse) if unsettled else {}
    for upload in unsettled:
        if upload.upload_id in rivals:
            _settle(warehouse, upload, rivals[upload.upload_id])
    overlaps.mark_settled(warehouse)


def _settle(warehouse: Warehouse, upload: overlaps.Unsettled, rivals: pl.DataFrame) -> None:
    """Many wards or teams each send a file for one month, so those with nothing in common are dropped early."""
    rows, upload_id, file = overlaps.Rows(warehouse, KINDS[upload.kind]), upload.upload_id, upload.file
    rivals = rivals.with_columns(
        pl.col("is_same_name") | (pl.col("file") == (upload.corrects or "").removeprefix("inbox/"))
    )
    same_ids = rows.sharing_ids(upload_id, rivals["upload_id"].to_list())
    is_linked = pl.col("is_same_name") | pl.col("upload_id").is_in(uploads_of(same_ids["row_id"]))
    versions = [other for other in rivals["file"] if is_named_as_version(file, other)]
    may_repeat = is_linked | pl.col("is_same_place") | pl.col("file").is_in(versions)
    compared = rivals.with_columns(is_linked=is_linked).filter("is_same_time", _still_stands(warehouse), may_repeat)
    empty = rivals.filter("is_same_name", pl.col("rows_kept") == 0)["upload_id"].to_list()
    if compared.is_empty() and same_ids.is_empty() and not empty:
        return
    stored = rows.of([upload_id, *compared["upload_id"]])
    new = stored[upload_id]
    earlier = [
        Earlier(rival["upload_id"], rival["file"], rival["is_same_name"], stored[rival["upload_id"]])
        for rival in compared.iter_rows(named=True)
        if rival["is_same_name"] or (upload.corrects != NOTHING and _may_meet(rival, new, stored[rival["upload_id"]]))
    ]
    outcome = reconcile(new, earlier, same_ids, file, upload.is_snapshot)
    overlaps.record(warehouse, upload_id, outcome.repeats, outcome.replaced, [*outcome.superseded, *empty])
    problems = problem_table(replace(problem, file=file) for problem in outcome.problems)
    replace_problems(warehouse, upload_id, "overlap", problems)


def _may_meet(rival: dict[str, Any], new: pl.DataFrame, old: pl.DataFrame) -> bool:
    """Records of different clinics or teams are never the same."""
    return bool(rival["is_linked"] or old["source"].is_in(new["source"].implode()).any())


def _still_stands(warehouse: Warehouse) -> pl.Expr:
    """An earlier version stays a version until another of its own name takes its place."""
    later = pl.col("upload_id").replace_strict(overlaps.superseders(warehouse), default=None, return_dtype=pl.Int32)
    is_outdated_version = later.is_in(pl.col("upload_id").filter("is_same_name").implode())
    return (
        pl.when("is_same_name")
        .then(~is_outdated_version.fill_null(False))
        .otherwise(pl.col("is_same_city") & later.is_null())
    )
