"""A file's own cells, each with what became of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import polars as pl

from earnotch.readers.grid import ROW, Grid
from earnotch.sheets.shaping.draft import Role
from earnotch.sheets.shaping.marks import Mark

_MOST_COLUMNS = 80
_LONGEST_TEXT = 200


class Cell(NamedTuple):
    text: str
    role: Role | Literal[""] = ""
    field: str | None = None


@dataclass(frozen=True)
class MarkedSheet:
    name: str | None
    rows: list[tuple[int, list[Cell]]]
    """Each with its number in the spreadsheet."""
    headers: dict[int, str]
    """By position, what a layout calls each column."""
    more_rows: int


def marked_sheets(
    grids: list[Grid], marks: Sequence[Mark], problems: pl.DataFrame, most_rows: int
) -> list[MarkedSheet]:
    faults = problems.filter(pl.col("severity") != "warning", pl.col("row").is_not_null())
    return [
        _marked(
            grid,
            [m for m in marks if m.sheet == grid.sheet],
            faults.filter(pl.col("sheet").eq_missing(grid.sheet)),
            most_rows,
        )
        for grid in grids
    ]


def _marked(grid: Grid, marks: list[Mark], faults: pl.DataFrame, most_rows: int) -> MarkedSheet:
    columns = [column for column in grid.cells.columns if column != ROW][:_MOST_COLUMNS]
    shown = grid.cells.head(most_rows)
    cells = {
        number: {column: Cell(_shown(text)) for column, text in zip(columns, row, strict=True)}
        for number, *row in shown.select(ROW, *columns).iter_rows()
    }
    headers = {mark.header: column for mark in marks if mark.header for column in mark.columns if column in columns}
    for severity, number, header in (
        faults.filter(pl.col("row").is_in(list(cells))).select("severity", "row", "column").rows()
    ):
        own = [headers[header]] if severity == "blocking" and header in headers else columns
        marks.append(Mark(grid.sheet, [number], own, "unaccounted" if severity == "blocking" else "set_aside"))
    for mark in marks:
        for row in (row for number, row in cells.items() if number in mark.rows):
            for column in (column for column in mark.columns if column in row and row[column].text):
                row[column] = Cell(row[column].text, mark.role, mark.field)
    return MarkedSheet(
        grid.sheet,
        [(number, list(row.values())) for number, row in cells.items()],
        {columns.index(column): header for header, column in headers.items()},
        grid.cells.height - shown.height,
    )


def _shown(text: str | None) -> str:
    """The reader gives date cells a time, which the spreadsheet does not show."""
    return (text or "").removesuffix(" 00:00:00")[:_LONGEST_TEXT]
