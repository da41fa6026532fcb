"""Which rows are a table's header, and what each column is called when there are several."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

from earnotch.core.names import words
from earnotch.schemas.inputs.common import NO, YES
from earnotch.sheets.shaping.cell_text import (
    Row,
    are_dates,
    are_numbers,
    filled,
    grain,
    is_date,
    is_figure,
    is_lone,
    is_yearless,
)
from earnotch.sheets.shaping.keywords import keywords_of

Score = Callable[[Sequence[str]], int]
"""How many of the wanted columns a row of headers names."""

_MOST_LEVELS = 4
FEWEST_DAYS = 7
_ROWS_BELOW = 12


def header_score(rows: Sequence[Row], at: int, names_wanted: Score) -> int:
    """Values such as "F" and "marked" are headers too, but a row with a date or a count in it is a record."""
    cells = filled(rows[at])
    if heads_periods(rows, at):
        return 2 + names_wanted(cells)
    figures = [cell for cell in cells if is_figure(cell)]
    if any(is_date(cell) and not is_yearless(cell) for cell in cells) or (figures and not counts_up(figures, 2)):
        return 0
    below = filled(rows[at + 1]) if at + 1 < len(rows) else []
    is_title = is_lone(rows[at]) and len(set(below)) > 1 and not any(is_figure(c) or is_date(c) for c in below)
    return 0 if is_title else names_wanted(cells)


def heads_periods(rows: Sequence[Row], at: int) -> bool:
    """Whether months, years or days stand here over columns of numbers."""
    row = rows[at]
    figures = list(dict.fromkeys(cell for cell in filled(row) if is_figure(cell) and not is_date(cell)))
    are_years = all(grain(cell) == "year" for cell in figures) and counts_up(figures, 2)
    are_days = counts_up(figures, FEWEST_DAYS) and int(figures[-1]) <= 31 and figures[0] != row[0]
    if figures and not (are_years or are_days):
        return False
    periods = [i for i, cell in enumerate(row) if cell and (cell in figures or is_date(cell))]
    if not periods or is_lone(row) or (len({row[i] for i in periods}) == 1 and not periods[0]):
        return False
    if len(periods) == 1 and len(filled(row)) > 2 and keywords_of(row[periods[0] - 1] or "").is_only("month", "year"):
        return False  # A title's label and its value.
    under = [cells for other in rows[at + 1 : at + _ROWS_BELOW] if (cells := filled([other[i] for i in periods]))]
    # The first rows under it may be the rest of the header, and later ones another table.
    first = next((cells for cells in under[:_MOST_LEVELS] if are_numbers(cells) or any(map(is_date, cells))), [])
    return are_numbers(first) and not are_dates(first)


def counts_up(texts: Sequence[str], fewest: int) -> bool:
    is_whole = len(texts) >= fewest and all(text.isdecimal() and len(text) < 5 for text in texts)
    return is_whole and all(int(later) - int(earlier) == 1 for earlier, later in pairwise(texts))


def header_span(rows: Sequence[Row], at: int, score: Score) -> range:
    """The rows of the header that has row `at` in it."""
    top, end = at, at + 1
    while end - top < _MOST_LEVELS and end < len(rows) and _continues(rows, top, end, score):
        end += 1
    while end - top < _MOST_LEVELS and top and _groups(rows, top - 1, end, score):
        top -= 1
    return range(top, end)


def _continues(rows: Sequence[Row], top: int, at: int, score: Score) -> bool:
    upper, lower = rows[at - 1], rows[at]
    own = [i for i, cell in enumerate(lower) if cell and cell != upper[i]]
    if not own or _numbers_columns(lower):
        return True
    is_open = not lower[0] or len(own) < len(filled(lower))
    if heads_periods(rows, at):
        return is_open
    if any(str(lower[i])[0].isdigit() or is_date(str(lower[i])) for i in own):
        return False
    if score(filled(joined_headers(rows[top : at + 1]))) > score(filled(joined_headers(rows[top:at]))):
        return True
    below = [cell for row in rows[at + 1 : at + _ROWS_BELOW] for i in own if (cell := row[i])]
    is_open |= not all(upper[i] for i in own)
    answers = {words(str(lower[i])) for i in own}
    is_yes_and_no = not (answers.isdisjoint(YES) or answers.isdisjoint(NO)) and any(map(is_figure, below))
    is_worded = is_yes_and_no or not are_numbers(str(lower[i]) for i in own)
    return is_open and len(own) > 1 and are_numbers(below) and is_worded


def _numbers_columns(row: Row) -> bool:
    """Official forms number their columns under the header."""
    cells = [cell.strip("()") for cell in filled(row)]
    return counts_up(cells, 3) and cells[0] == "1" and row[0] is not None


def _groups(rows: Sequence[Row], at: int, end: int, score: Score) -> bool:
    """Whether the row names groups of the columns, and is no title and no record of the table above."""
    upper, header = rows[at], rows[at + 1 : end]
    names, cells = joined_headers(header), filled(upper)
    if any(":" in cell and not is_date(cell) for cell in cells) or (is_lone(upper) and upper[0]):
        return False
    is_record = any((is_figure(cell) or is_date(cell)) and grain(cell) != "year" for cell in cells)
    if is_record and not heads_periods(rows, at) and not is_lone(upper):
        return False
    if score(filled(joined_headers([upper, *header]))) > score(filled(names)):
        return True
    has_twins = len(set(filled(names))) < len(filled(names))
    if is_lone(upper):
        return has_twins and len(cells) < len(filled(names))
    is_shared = any(above and (not under or above == under) for above, under in zip(upper, header[0], strict=True))
    return has_twins or is_shared or not upper[0]


def levels_of(header: Sequence[Row]) -> list[tuple[str, ...]]:
    """Each column's headers from the top down. One that is written once, over several columns, belongs to them all."""
    header = [row for row in header if not _numbers_columns(row)] or header
    levels: list[list[str]] = [[] for _ in header[0]]
    for depth, row in enumerate(header):
        is_merged = any(cell and cell == beside for cell, beside in pairwise(row))
        group = None
        for i, cell in enumerate(row):
            is_within = not is_merged and any(under[i] for under in header[depth + 1 :])
            is_within &= not any(above[i] and above[i] != above[i - 1] for above in header[:depth])
            group = " ".join(cell.split()) if cell else group if is_within else None
            if group and group not in levels[i]:
                levels[i].append(group)
            if not any(under[i] and under[i] != cell for under in header[depth + 1 :]):
                group = None
    return [tuple(names) for names in levels]


def joined_headers(header: Sequence[Row]) -> list[str | None]:
    return [" ".join(names) or None for names in levels_of(header)]


def told_apart(columns: Sequence[str], row: Row) -> dict[str, str]:
    """The header of each column that has one. A second "Male" is "Male (2)"."""
    uses: Counter[str] = Counter()
    headers = {}
    for column, cell in zip(columns, row, strict=True):
        if text := " ".join((cell or "").split()):
            uses[text] += 1
            headers[column] = text if uses[text] == 1 else f"{text} ({uses[text]})"
    return headers
