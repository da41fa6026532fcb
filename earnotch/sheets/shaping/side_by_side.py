"""Telling tables that stand side by side from one table with a gap in it."""

from collections.abc import Sequence
from itertools import groupby, pairwise

import polars as pl

from earnotch.sheets.shaping.cell_text import Row, are_dates, are_numbers, filled
from earnotch.sheets.shaping.keywords import keywords_of


def split_columns(cells: pl.DataFrame, columns: list[str], top: Sequence[Row], header: int) -> list[list[str]]:
    """The columns of each table. `top` has the first rows, of which `header` names the columns."""
    names = dict(zip(columns, top[header], strict=True))
    values = {column: filled([row[i] for row in top[header + 1 :]]) for i, column in enumerate(columns)}
    runs = [list(run) for is_used, run in groupby(columns, lambda column: cells[column].count() > 0) if is_used]
    parts = runs[:1]
    for run in runs[1:]:
        if _stands_alone(run, parts[-1], names, values):
            parts.append(run)
        else:
            parts[-1] = parts[-1] + run
    return parts if len(parts) > 1 else _repeats(columns, names, values)


def _stands_alone(run: list[str], left: list[str], names: dict[str, str | None], values: dict[str, list[str]]) -> bool:
    if len(run) < 2 or len(left) < 2:
        return False
    if not any(names[column] for column in run) or not any(names[column] for column in left):
        return True
    repeats_key = any(names[c] == names[k] and _is_key(names[c], values[c]) for c in run[:2] for k in left)
    heights = [max(len(values[column]) for column in part) for part in (left, run)]
    has_own_rows = heights[0] != heights[1] and not are_numbers(values[run[0]]) and are_numbers(values[run[-1]])
    is_dated = are_dates(values[run[0]]) and any(are_dates(values[column]) for column in left)
    return repeats_key or has_own_rows or (is_dated and are_numbers(values[run[-1]]))


def _repeats(columns: list[str], names: dict[str, str | None], values: dict[str, list[str]]) -> list[list[str]]:
    """With no gap, a run of headers comes again, date or place and all. Columns before the first run serve each."""
    row = [names[column] for column in columns]
    for first, name in enumerate(row[:-1]):
        starts = [i for i in range(first, len(row) - 1) if name and row[i : i + 2] == [name, row[first + 1]]]
        if len(starts) > 1 and name != row[first + 1]:
            parts = [columns[start:end] for start, end in pairwise([*starts, len(row)])]
            is_table = any(_is_key(names[column], values[column]) for column in parts[0]) and any(
                not are_dates(values[column]) and names[column] and not _is_key(names[column], values[column])
                for column in parts[0]
            )
            return [columns[:first] + part for part in parts] if is_table else [columns]
    return [columns]


def _is_key(name: str | None, values: list[str]) -> bool:
    return bool(name) and (keywords_of(str(name)).is_only("zone", "month", "year") or are_dates(values))
