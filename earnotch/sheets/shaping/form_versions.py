"""A question that a new version of a form moved or renamed has two columns, each filled in under one version."""

from collections import defaultdict
from dataclasses import replace

import polars as pl

from earnotch.readers.grid import Table
from earnotch.schemas.inputs.kind import Kind
from earnotch.settings.inputs import Layout
from earnotch.sheets.shaping.exports import answers, bare_name
from earnotch.sheets.shaping.headers import column_named, recognised, squeeze


def with_versions_merged(table: Table, kind: Kind, layout: Layout) -> Table:
    """Columns are one question if they are read as one field, or else have one name, and no row fills in both."""
    told = {header: name for name, header in layout.columns.items()} | layout.read_as
    fields = {column: name for header, name in told.items() if (column := column_named(table, header))}
    partial = [column for column in answers(table) if table.cells[column].has_nulls()]
    by_name = {squeeze(bare_name(table.headers[column])): name for column, name in fields.items()}
    questions = defaultdict(list)
    # The column that a layout names comes first, and so keeps its header.
    for column in sorted(partial, key=lambda column: column not in fields):
        name = squeeze(bare_name(table.headers[column]))
        questions[fields.get(column) or by_name.get(name) or _field_of(table, column, kind) or f"? {name}"].append(
            column
        )
    for first, *others in questions.values():
        for other in others:
            if not (table.cells[first].is_not_null() & table.cells[other].is_not_null()).any():
                headers = {column: header for column, header in table.headers.items() if column != other}
                table = replace(
                    table, headers=headers, cells=table.cells.with_columns(pl.coalesce(first, other)).drop(other)
                )
    return table


def _field_of(table: Table, column: str, kind: Kind) -> str | None:
    alone = replace(table, headers={column: table.headers[column]})
    return next((name for shape in kind.shapes for name in recognised(alone, {}, shape)), None)
