"""Every output table, with its columns and what they mean. To add one, add it to its family's `TABLES`."""

from collections.abc import Iterable
from functools import cache

import polars as pl

from earnotch.schemas.outputs import ear_notch, indicators, outlook, records, surveys
from earnotch.schemas.outputs.columns import Table

TABLES: dict[str, Table] = {
    table.name: table for family in (ear_notch, indicators, outlook, surveys, records) for table in family.TABLES
}
"""By the name of the CSV file."""


@cache
def column_types(table: str) -> pl.Schema:
    return pl.Schema({name: column.dtype for name, column in TABLES[table].columns.items()})


def require_columns(table: str, names: Iterable[str]) -> None:
    """A misspelt name would otherwise leave its column empty."""
    if unknown := set(names).difference(column_types(table)):
        raise KeyError(f"{table} has no column {', '.join(sorted(unknown))}")
