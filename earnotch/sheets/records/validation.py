"""Pandera's checks, run only on what has not passed them before.

Pandera takes milliseconds for each column however short it is, and one file's values are much like another's.
Every check must judge each value alone.
"""

from collections import defaultdict
from collections.abc import Mapping

import polars as pl
from pandera.errors import SchemaErrors
from pandera.polars import Column, DataFrameSchema

from earnotch.messages import Message

_PASSED: defaultdict[tuple[int, str], set[object]] = defaultdict(set)
"""By the identity of a kind's column, which lasts as long as the process, and by type."""


def failures(rows: pl.DataFrame, columns: Mapping[str, Column]) -> list[tuple[str, Message, pl.Series]]:
    """Each failed check: its column, its message, and the positions of the rows."""
    untried = {}
    for name, column in columns.items():
        values = rows[name]
        if column.checks or (not column.nullable and values.has_nulls()):
            is_constant = values.null_count() == len(values) or values.eq_missing(values[:1]).all()
            distinct = (values[:1] if is_constant else values.unique()).to_physical().to_list()
            passed = _PASSED[id(column), str(values.dtype)]
            if not passed.issuperset(distinct):
                untried[name] = passed, distinct
    if not untried:
        return []
    try:
        DataFrameSchema({name: columns[name] for name in untried}).validate(rows.select(list(untried)), lazy=True)
    except SchemaErrors as failure:
        cases = failure.failure_cases
        if cases["index"].has_nulls():
            raise
        by_check = cases.group_by("column", "check", maintain_order=True)
        return [
            (str(name), Message.from_json(str(check), f"{check}."), failed["index"])
            for (name, check), failed in by_check
        ]
    for passed, distinct in untried.values():
        passed.update(distinct)
    return []
