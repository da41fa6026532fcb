"""Finding the tables in a grid: under titles, one below another, and side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np
import polars as pl

from earnotch.readers.grid import ROW, Grid, Table
from earnotch.sheets.shaping.cell_text import DATE, Row, filled, grain, is_date, is_figure, is_lone
from earnotch.sheets.shaping.header_rows import (
    Score,
    header_score,
    header_span,
    levels_of,
    told_apart,
)
from earnotch.sheets.shaping.side_by_side import split_columns

_HEADER_SEARCH_ROWS = 40
_NEAR_ROWS = 4
_MOST_LOOKED_AT = 2_000


@dataclass(frozen=True)
class RawTable(Table):
    """A table as it was typed."""

    levels: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """Each column's headers, from the top row down."""
    namings: tuple[dict[str, str], ...] = ()
    """The headers by each of those rows alone, from the bottom up, which a layout may use too."""
    header_rows: tuple[int, ...] = ()
    titles: dict[int, Row] = field(default_factory=dict)
    """By row number, what stands above the header and above each repeat of it."""


def find_tables(grid: Grid, score: Score) -> list[RawTable]:
    grid = replace(grid, cells=grid.cells.rechunk())
    tables = _tables_in(grid, [column for column in grid.cells.columns if column != ROW], score, {})
    return [table for table in tables if table.headers]


def _tables_in(grid: Grid, columns: list[str], score: Score, outer: dict[int, Row]) -> list[RawTable]:
    cells = grid.cells if len(columns) + 1 == grid.cells.width else grid.cells.select(*columns, ROW)
    if all(cells[column].has_nulls() for column in columns):
        cells = cells.filter(pl.any_horizontal(pl.col(columns).is_not_null()))
    if cells.is_empty():
        return []
    while not cells[columns[0]].count():
        columns = columns[1:]
    top = cells.head(_HEADER_SEARCH_ROWS).select(columns).rows()
    scores = [header_score(top, i, score) for i in range(len(top))]
    widest = max(len(set(filled(row))) for row in top)
    # Among equals the first of the fullest rows wins: a title such as "Date: 1 March" fills fewer cells.
    best = max(range(len(top)), key=lambda i: (scores[i], len(set(filled(top[i]))) * 2 > widest, -i))
    if len(parts := split_columns(cells, columns, top, best)) > 1:
        shared = outer | {cells[ROW][i]: row for i, row in enumerate(top[:best]) if is_lone(row)}
        return [table for part in parts for table in _tables_in(grid, part, score, shared)]
    spans: list[range] = []
    for at in (*_earlier_headers(top, scores, best), best, *_later_headers(cells, columns, top, best, score)):
        floor = spans[-1].stop if spans else 0
        if at >= floor:
            start = max(floor, at - _NEAR_ROWS)
            span = header_span(cells.slice(start, 20).select(columns).rows(), at - start, score)
            spans.append(range(start + span.start, start + span.stop))
    return _joined_repeats(_cut(grid, cells, columns, spans, outer))


def _earlier_headers(top: Sequence[Row], scores: list[int], best: int) -> list[int]:
    """A table with fewer known columns, or none, may stand above the best header. Its rows must not pass for titles."""

    def is_record(row: Row) -> bool:
        return len(set(filled(row))) > 1 and not _is_title(row) and any(is_figure(c) or is_date(c) for c in filled(row))

    records = [not scores[i] and is_record(top[i]) for i in range(best)] + [False, False]
    return [
        i
        for i in range(best - 1)
        if not records[i]
        and not _is_title(top[i])
        and not scores[i + 1]
        and (scores[i] >= 2 or (records[i + 1] and (scores[i] or records[i + 2])))
    ]


def _later_headers(cells: pl.DataFrame, columns: list[str], top: Sequence[Row], best: int, score: Score) -> list[int]:
    """Looked for where one of the first header's names comes again, and after blank rows."""
    names = filled(top[best])
    telling = [name for name in names if score([name])][:2] or names[:1]
    is_long = cells.height > 10 * _MOST_LOOKED_AT
    places = [
        (c, n) for c, own in zip(columns, top[best], strict=True) for n in telling if own in telling or not is_long
    ]
    is_named = np.any([cells[column].eq_missing(name).to_numpy() for column, name in places], axis=0)
    after_gaps = np.flatnonzero(np.diff(cells[ROW].to_numpy()) > 1)[:_MOST_LOOKED_AT]
    candidates = np.union1d(np.flatnonzero(is_named), np.add.outer(after_gaps, [1, 2, 3]))
    candidates = candidates[(candidates > best) & (candidates < cells.height)]
    if not candidates.size:
        return []
    rows = cells[candidates].select(columns).with_columns(index=pl.Series(candidates))
    if rows.height > _MOST_LOOKED_AT:
        rows = rows.filter(~pl.any_horizontal(pl.col(columns).str.contains(DATE).fill_null(False)))
    enough = max(1, min(2, score(names)))
    return [
        index
        for *row, index in rows.iter_rows()
        if tuple(row) == tuple(top[best])
        or (
            _may_head(row) and _is_header(cells.slice(index, 8).select(columns).rows(), score, is_named[index] * enough)
        )
    ]


def _may_head(row: Row) -> bool:
    cells = filled(row)
    has_values = any(is_figure(cell) or is_date(cell) for cell in cells)
    return (
        not has_values
        or sum(map(is_date, cells)) > 1
        or (all(grain(cell) == "year" for cell in cells if is_figure(cell)) and not is_date(cells[0]))
    )


def _is_header(rows: Sequence[Row], score: Score, enough: int) -> bool:
    """`enough` is the score that does for a row with one of the first header's names. Any other needs more proof."""
    if enough:
        return header_score(rows, 0, score) >= enough
    heads_values = any(is_figure(cell) or is_date(cell) for below in rows[1:3] for cell in filled(below))
    return heads_values and header_score(rows, 0, score) >= 2


def _cut(
    grid: Grid, cells: pl.DataFrame, columns: list[str], spans: list[range], outer: dict[int, Row]
) -> list[RawTable]:
    texts, tables, end = cells.select(columns), [], cells.height
    for number, span in reversed(list(enumerate(spans))):
        start = span.start if number else 0
        floor = max(spans[number - 1].stop, start - _NEAR_ROWS) if number else 0
        while start > floor and _is_title(texts.row(start - 1)):
            start -= 1
        titles: dict[int, Row] = {cells[ROW][i]: texts.row(i) for i in range(start, span.start)}
        table = _table(grid, cells[span.start : end], columns, len(span))
        tables.append(replace(table, titles=titles if number else outer | titles))
        end = start
    return tables[::-1]


def _table(grid: Grid, block: pl.DataFrame, columns: list[str], depth: int) -> RawTable:
    header, body = block.head(depth).select(columns).rows(), block.slice(depth)
    levels = dict(zip(columns, levels_of(header), strict=True))
    last = max((i for i, names in enumerate(levels.values()) if names), default=0)
    blank = {column: f"column {_letters(int(column))}" for column in columns[:last] if body[column].count()}
    return RawTable(
        told_apart(columns, [" ".join(names) or blank.get(column) for column, names in levels.items()]),
        body,
        grid,
        levels={column: names or ("",) for column, names in levels.items() if names or column in blank},
        namings=tuple(told_apart(columns, row) for row in reversed(header)) if depth > 1 else (),
        header_rows=tuple(block[ROW].head(depth)),
    )


def _letters(position: int) -> str:
    """As a spreadsheet names its columns."""
    return (_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def _is_title(row: Row) -> bool:
    cells = filled(row)
    is_labelled = any(cell.endswith(":") or ": " in cell for cell in cells) and not is_date(cells[0])
    return is_labelled or (is_lone(row) and (row[0] is not None or not is_figure(cells[0])))


def _joined_repeats(tables: list[RawTable]) -> list[RawTable]:
    """A header that is repeated, as on each printed page, starts no new table: a total may cover them all."""
    joined: list[RawTable] = []
    for _, own in groupby(tables, lambda table: table.headers):
        run = list(own)
        shared = _sheet_titles(tables[0], run[0]) if joined else {}
        joined.append(
            replace(
                run[0],
                cells=pl.concat(table.cells for table in run) if run[1:] else run[0].cells,
                header_rows=tuple(row for table in run for row in table.header_rows),
                titles=shared | {row: text for table in run for row, text in table.titles.items()},
            )
        )
    return joined


def _sheet_titles(first: RawTable, later: RawTable) -> dict[int, Row]:
    """The first table's titles hold for a later one too, but for the last if each has a name of its own."""
    rows = sorted(first.titles)
    return {row: first.titles[row] for row in (rows[:-1] if later.titles and len(rows) > 1 else rows)}
