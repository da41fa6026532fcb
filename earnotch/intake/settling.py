"""Applying the re-upload rules to each upload in order of arrival."""

from dataclasses import replace

import polars as pl

from earnotch.intake.overlap import Earlier, reconcile
from earnotch.problems import problem_table
from earnotch.schemas.kinds import KINDS
from earnotch.sql import overlaps
from earnotch.sql.uploads import replace_problems
from earnotch.sql.warehouse import Warehouse


def settle(warehouse: Warehouse) -> None:
    """Decide again from the first changed upload of each kind, so that the result never depends on the route taken."""
    for name, upload_id, file, is_snapshot in overlaps.reopen_unsettled(warehouse):
        kind = KINDS[name]
        rivals = overlaps.rivals(warehouse, upload_id)
        if rivals.is_empty():
            continue
        rows = overlaps.Rows(warehouse, kind)
        same_ids = rows.sharing_ids(upload_id, rivals["upload_id"].to_list())
        earlier = [
            Earlier(number, its_file, is_same_name, rows.of(number))
            for number, its_file, is_same_name in rivals.filter("is_comparable")
            .select("upload_id", "file", "is_same_name")
            .iter_rows()
        ]
        outcome = reconcile(rows.of(upload_id), earlier, same_ids, is_snapshot)
        empty = rivals.filter("is_same_name", pl.col("rows_kept") == 0)["upload_id"].to_list()
        overlaps.record(warehouse, upload_id, outcome.repeats, outcome.replaced, [*outcome.superseded, *empty])
        problems = problem_table(replace(problem, file=file) for problem in outcome.problems)
        replace_problems(warehouse, upload_id, "overlap", problems)
    overlaps.mark_settled(warehouse)
