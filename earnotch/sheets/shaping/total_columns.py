"""Columns that are worked out from others: sums and shares."""

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.messages.questions import Question
from earnotch.readers.grid import ROW
from earnotch.sheets.shaping.cell_text import Numbers, are_numbers
from earnotch.sheets.shaping.draft import Check, Draft
from earnotch.sheets.shaping.keywords import keywords_of
from earnotch.sheets.shaping.row_sums import DOUBTFUL, odds_against_chance

_MOST_ROWS = 300
_MOST_PAIRED = 16


def find_sums(draft: Draft) -> None:
    """Note each column that adds up a run of its neighbours. If it is labelled so, a few rows may be in error."""
    counts = draft.count_columns
    # A column that a layout sets aside may still be within a total.
    aside = [
        c
        for c, role in draft.spent.items()
        if role == "set_aside" and c in draft.table.headers and are_numbers(draft.sample(c))
    ]
    columns = [c for c in draft.table.headers if (c in counts or c in aside) and not draft.keywords(c).has("share")]
    if len(columns) < 3:
        return
    values = np.nan_to_num(np.column_stack([draft.numbers(column, slice(_MOST_ROWS)) for column in columns]))
    for at, column in enumerate(columns):
        keywords, given = draft.keywords(column), values[values[:, at] > 0]
        if (keywords.sex or keywords.has("cat")) and not (keywords.rest or keywords.has("total")):
            continue
        runs = [_best_run(given, at, side) for side in _sides(draft, columns, at) if len(side) > 1 and len(given)]
        share, parts = max(runs, key=lambda run: run[0], default=(0.0, []))
        is_labelled = keywords.has("total")
        if share >= (0.5 if is_labelled else 0.9) and given[:, parts].any(axis=0).sum() > 1:
            agreeing = given[given[:, parts].sum(axis=1) == given[:, at]][:20, parts]
            if is_labelled or odds_against_chance(agreeing) >= DOUBTFUL * max(1, len(columns) - 3):
                draft.sums[column] = [columns[part] for part in parts]


def _sides(draft: Draft, columns: list[str], at: int) -> Iterator[list[int]]:
    """The columns on either side, nearest first: those of its own measure, of no total, or in no total."""
    unlike = {column for column in columns if draft.levels[column][-1] != draft.levels[columns[at]][-1]}
    within = {part for parts in draft.sums.values() for part in parts}
    for skipped in (unlike, set(draft.sums), within):
        yield [i for i in range(at - 1, -1, -1) if columns[i] not in skipped]
        yield [i for i in range(at + 1, len(columns)) if columns[i] not in skipped]


def _best_run(values: Numbers, at: int, side: list[int]) -> tuple[float, list[int]]:
    """The share of rows that agree, and the run. Of runs that agree as well, the longest."""
    shares = (values[:, side].cumsum(axis=1) == values[:, [at]]).mean(axis=0)[1:]
    size = len(side) - int(shares[::-1].argmax())
    return float(shares.max()), sorted(side[:size])


def check_sum(draft: Draft, column: str, parts: Sequence[str]) -> None:
    """Keep the column as a check on its parts, and read it no further."""
    stated, found = draft.numbers(column), np.nansum(draft.matrix(parts), axis=1)
    differs = (stated > 0) & (stated != found)
    for row in map(int, [*np.flatnonzero(differs)[:50], *np.flatnonzero((stated > 0) & ~differs)[:1]]):
        draft.checks.append(Check(draft.cells[ROW][row], column, stated[row], found[row], is_across=True))
    draft.spent[column] = "total"


def drop_shares(draft: Draft) -> None:
    columns = draft.count_columns
    for column in (column for column in columns if not draft.is_pinned(column)):
        may_be = column not in draft.fields and len(columns) <= _MOST_PAIRED
        if (
            draft.keywords(column).has("share")
            or draft.has_percentages(column)
            or (may_be and _is_share(draft, column, columns))
        ):
            draft.spent[column] = "total"
            draft.shares.append(column)


def _is_share(draft: Draft, column: str, columns: list[str]) -> bool:
    own = draft.numbers(column, slice(50))
    if np.count_nonzero(own > 0) < 3 or np.nanmax(own) > 200 or len(set(own[own > 0])) < 2:
        return False
    others = [np.nan_to_num(draft.numbers(other, slice(50))) for other in columns if other != column]
    scale, error = (1, 0.0051) if np.nanmax(own) <= 1 else (100, 0.51)
    wholes = [(part, whole) for part, rest in permutations(others, 2) for whole in (rest, part + rest)]
    return any((np.abs(own * whole - scale * part) <= error * whole)[own > 0].all() for part, whole in wholes)


def needs_number(draft: Draft, share: str) -> Question:
    name = [word for word in words(draft.header(share)).split() if not keywords_of(word).has("share", "dog", "filler")]
    text = Message(
        "questions.percentage_only" if name else "questions.percentage_of_dogs_only",
        column=draft.quoted([share]),
        name=" ".join(name),
    )
    return Question(text, sheet=draft.sheet, column=draft.header(share))
