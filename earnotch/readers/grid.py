"""The two forms that text takes on its way in: a grid of cells, then a table with headers."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import polars as pl

ROW = "row"
"""The column that holds each row's number, as a spreadsheet shows it."""


@dataclass(frozen=True)
class Grid:
    """One sheet or text file. Columns are named by position, as users' headers are not safe polars names."""

    cells: pl.DataFrame
    sheet: str | None = None
    is_workbook: bool = False
    decimal: str | None = "."
    merged: dict[str, list[int]] = field(default_factory=dict)
    """By column, the rows whose value was copied from the first cell of a merged range."""


@dataclass(frozen=True)
class Table:
    """The rows under one header. `headers` maps each column of `cells` to its header."""

    headers: dict[str, str]
    cells: pl.DataFrame
    source: Grid
    withdrawn: tuple[str, ...] = ()
    """Submissions that the form's reviewers rejected."""
    is_export: bool = False
    inherited: frozenset[str] = frozenset()
    """In a form's repeat, the columns that were copied onto each row from its submission."""

    def find(self, header: str) -> str | None:
        return next((column for column, text in self.headers.items() if text == header), None)

    def with_column(self, header: str, values: pl.Expr | pl.Series) -> "Table":
        column = self.find(header) or f"added {len(self.headers)}"
        return replace(
            self, headers={**self.headers, column: header}, cells=self.cells.with_columns(values.alias(column))
        )


def numbered(cells: pl.DataFrame) -> pl.DataFrame:
    """Trim every cell, make blank ones null, and add row numbers."""
    trimmed = pl.all().str.strip_chars(" \t\r\n\u00a0\u200b\u200e\u200f\u202f\ufeff")
    cells = cells.select(trimmed).select(pl.when(pl.all() != "").then(pl.all()))
    return cells.with_columns(pl.int_range(1, pl.len() + 1, dtype=pl.Int32).alias(ROW))


def cells_from_rows(rows: Sequence[Sequence[str | None]]) -> pl.DataFrame:
    width = max(map(len, rows), default=0) or 1
    columns = {str(i): [row[i] if i < len(row) else None for row in rows] for i in range(width)}
    return numbered(pl.DataFrame(columns, schema=dict.fromkeys(columns, pl.String)))
