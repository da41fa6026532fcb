"""Capture histories in the forms that are no table of fields: Program MARK's .inp, and a 0/1 column an occasion.

Each becomes a grid with a `history` column, in which "." is an occasion not surveyed and a space parts two periods.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

import polars as pl

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.messages.errors import RefusedFileError
from earnotch.readers.grid import ROW, Grid, cells_from_rows
from earnotch.schemas.inputs import common
from earnotch.schemas.inputs.survey_fields import GAP_DAYS
from earnotch.values.dates import read_date

Row = Sequence[str | None]

_RECORD = re.compile(r"(?:(?P<id>[^\W\d]\S*)\s+)?(?P<history>[01.]{2,})(?P<numbers>(?:\s+-?[\d.]+)*)\s*;?")
_COMMENT = re.compile(r"/\*(.*?)\*/", re.DOTALL)
_CELLS = {**dict.fromkeys(common.MISSING, "."), **dict.fromkeys(common.NO, "0"), **dict.fromkeys(common.YES, "1")}
_CELLS |= {"x": "1", "seen": "1", "✓": "1", "✔": "1", "-": "0", ".": "."}
_OCCASION_WORD = re.compile(
    r"[a-z]|(mon|tue|tues|wed|wednes|thu|thur|thurs|fri|sat|satur|sun)(day)?|(first|second|third|fourth|fifth)( \w+)?"
)
_MONTH_NAME = r"\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_TITLE_ROWS = 40
_MOST_ROWS = 200_000


def with_history_column(grid: Grid) -> Grid:
    if grid.cells.height > _MOST_ROWS:
        raise RefusedFileError(Message("files.too_long_for_a_study", rows=_MOST_ROWS))
    rows = grid.cells.drop(ROW).rows()
    found = _from_text(rows) or _from_columns(rows)
    if not found:
        return grid
    cells = cells_from_rows([row for _, row in found])
    numbers = grid.cells[ROW].gather([position for position, _ in found])
    return replace(grid, cells=cells.with_columns(pl.Series(ROW, numbers)), merged={})


def _from_text(rows: Sequence[Row]) -> list[tuple[int, Row]]:
    """Lines such as "/* A1 */ 1010 1;". With several numbers after the history, each is a group's frequency."""
    text = "\n".join(" ".join(" ".join(cell.split()) for cell in row if cell) for row in rows)
    lines = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text).split("\n")
    records = {position: line.strip() for position, line in enumerate(lines) if line.strip()}
    if not records or not _RECORD.fullmatch(next(iter(records.values()))):
        return []
    found: list[tuple[int, Row]] = [(0, ("history", "count", "dog_id"))]
    for position, line in records.items():
        record = _RECORD.fullmatch(line)
        if not record:
            found.append((position, (line, None, None)))
            continue
        numbers = record["numbers"].split() or ["1"]
        if len(numbers) > 1 and not _are_groups(records.values()):
            raise RefusedFileError(Message("files.histories_with_covariates"))
        # MARK writes a negative frequency for animals that were not released again.
        found.append((position, (record["history"], str(sum(abs(float(n)) for n in numbers)), record["id"])))
    return found


def _are_groups(lines: Iterable[str]) -> bool:
    """Covariates follow a frequency that is never zero, whereas some history is absent from the first group."""
    numbers = [record["numbers"].split() for line in lines if (record := _RECORD.fullmatch(line))]
    is_whole = all(number.lstrip("-").isdigit() for row in numbers for number in row)
    return is_whole and any(row[:1] == ["0"] for row in numbers)


def _from_columns(rows: Sequence[Row]) -> list[tuple[int, Row]]:
    filled = [position for position, row in enumerate(rows) if any(row) and not _is_total(row)]
    for place, position in enumerate(filled[:_TITLE_ROWS]):
        header, body = rows[position], [rows[below] for below in filled[place + 1 :]]
        if _is_headless(header, body):
            columns = [i for i in range(len(header)) if header[i] and _is_binary([header, *body], i)]
            titles = ("dog_id" if columns[0] else None, *(None for _ in header[1:]))
            return _joined(titles, position, [columns], rows, filled[place:])
        columns = _occasion_columns(header, body)
        if len(columns) >= 2:
            days = _days(header, columns)
            periods = _dated_periods(days) if days else _periods(header, columns)
            found = _joined(header, position, periods, rows, filled[place + 1 :])
            dates = " ".join(str(days[period[-1]]) for period in periods if days)
            return [(i, (*row, "period_dates" if i == position else dates)) for i, row in found] if days else found
        if sum(map(bool, header)) > 2:
            break
    return []


def _is_total(row: Row) -> bool:
    return words(next(filter(None, row), "")) in ("total", "totals", "sum")


def _is_headless(row: Row, body: Sequence[Row]) -> bool:
    cells = [cell for cell in row[1:] if cell]
    return len(cells) >= 2 and set(cells) <= {"0", "1"} and all(_is_binary(body, i) for i in range(1, len(row)))


def _is_binary(body: Sequence[Row], column: int) -> bool:
    """A few other values are typing mistakes, which are reported with their rows."""
    cells = [cell for row in body if (cell := row[column])]
    return sum(_cell(cell) in "01." for cell in cells) >= 0.8 * len(cells)


def _cell(text: str | None) -> str:
    try:
        return {0.0: "0", 1.0: "1"}.get(float(text or 0), _CELLS.get(str(text).lower(), "?"))
    except ValueError:
        return _CELLS.get(str(text)) or _CELLS.get(words(str(text)), "?")


def _occasion_columns(header: Row, body: Sequence[Row]) -> list[int]:
    """The largest family of headers that differ only in their numbers, so that a 0/1 "male" column is no occasion."""
    families = {}
    for column, text in enumerate(header):
        name = words(text or "")
        if re.search(r"\d", name):
            families[column] = re.sub(rf"{_MONTH_NAME}|\d+(st|nd|rd|th)?|\s", "", name)
        elif _OCCASION_WORD.fullmatch(name):
            families[column] = "letter" if len(name) == 1 else "word"
    binary = Counter(family for column, family in families.items() if body and _is_binary(body, column))
    if not binary or binary.most_common(1)[0][1] < 2:
        return []
    return [column for column, family in families.items() if family == binary.most_common(1)[0][0]]


def _days(header: Row, columns: list[int]) -> dict[int, date]:
    """The day that heads each column, if just one order of day and month has them running forward."""
    orders = zip(*(read_date(header[column] or "") for column in columns), strict=True)
    forward = {days for days in orders if all(a and b and a <= b for a, b in pairwise(days))}
    return dict(zip(columns, forward.pop(), strict=True)) if len(forward) == 1 else {}


def _dated_periods(days: dict[int, date]) -> list[list[int]]:
    periods: list[list[int]] = []
    for column, day in days.items():
        if not periods or (day - days[periods[-1][-1]]).days >= GAP_DAYS:
            periods.append([])
        periods[-1].append(column)
    return periods


def _periods(header: Row, columns: list[int]) -> list[list[int]]:
    """Headers such as P2S1 name a period and then an occasion within it."""
    periods: dict[str, list[int]] = {}
    for column in columns:
        numbers = re.fullmatch(r"[^\W\d]+ ?(\d+) ?[^\W\d]+ ?\d+", words(header[column] or ""))
        periods.setdefault(numbers[1] if numbers else "", []).append(column)
    return list(periods.values())


def _joined(
    header: Row, position: int, periods: list[list[int]], rows: Sequence[Row], body: list[int]
) -> list[tuple[int, Row]]:
    taken = {column for period in periods for column in period}
    others = [column for column in range(len(header)) if column not in taken]
    body = [below for below in body if rows[below] != header and any(rows[below][column] for column in taken)]
    used = {column for column in taken if any(rows[below][column] for below in body)}

    def history(row: Row) -> str:
        """A blank cell is a dog not seen, but a wholly blank column is an occasion not yet surveyed."""
        return " ".join("".join(_cell(row[i]) if i in used else "." for i in period) for period in periods)

    return [
        (position, (*(header[column] for column in others), "history")),
        *((below, (*(rows[below][column] for column in others), history(rows[below]))) for below in body),
    ]
