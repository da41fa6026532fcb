"""Running totals: beside the numbers that they add up, or in place of them."""

from collections.abc import Iterator
from typing import NoReturn

import numpy as np
import polars as pl
from numpy.typing import NDArray

from earnotch.messages import Message
from earnotch.messages.questions import Choice
from earnotch.sheets.shaping.cell_text import Numbers, grain
from earnotch.sheets.shaping.draft import Draft, above
from earnotch.sheets.shaping.row_sums import CERTAIN, DOUBTFUL
from earnotch.values.dates import span_of

Rows = NDArray[np.int64]

_MOST_ROWS = 2_000
_MOST_COLUMNS = 24
_LEAST_RISE = 8
"""A count that creeps up by less each month is a programme that grows."""
_HIGH_START = 500
"""Few clinics do so many in a month, and those that do have their bad months."""
_LARGE_START = 100
"""From here a month's count swings by ten or more, so that a long run of rises is no chance."""


def drop_running_totals(draft: Draft) -> None:
    """One that rises by another column is no count of its own, and shows that the other is the count."""
    columns = draft.count_columns
    if draft.layout.running_total or draft.lists_dogs or len(columns) < 2:
        return
    steps = list(_steps(draft)) if any(_may_run(draft, column) for column in columns) else []
    for column in columns if len(columns) <= _MOST_COLUMNS else ():
        others = [other for other in columns if other != column]
        if not draft.is_pinned(column) and (base := _rises_by(draft, column, others, steps)):
            if draft.is_told(column):
                _stop(draft, column, base)
            draft.spent[column] = "total"
            if (
                column in draft.fields
                and len(base) == 1
                and not (base[0] in draft.fields or draft.keywords(base[0]).stage)
            ):
                draft.pin(draft.fields[column].name, base[0])
            elif draft.count_field and not draft.column(draft.count_field) and draft.keywords(base[0]).is_only("month"):
                draft.pin(draft.count_field, base[0])
    labelled = [column for column in draft.count_columns if draft.keywords(column).has("running")]
    labelled += [
        total for total, parts in draft.sums.items() if any(draft.keywords(p).has("running", "other") for p in parts)
    ]
    if any(column not in labelled and not draft.keywords(column).has("other") for column in draft.count_columns):
        draft.spent |= {column: "total" for column in labelled if not draft.is_told(column)}


def _may_run(draft: Draft, column: str) -> bool:
    """A running total seldom repeats itself, where small counts do."""
    sample = draft.sample(column)
    return len(set(sample)) * 3 > len(sample)


def _steps(draft: Draft) -> Iterator[Rows]:
    """Pairs of rows, for each way that a total may run: down or up, through all the rows or through each ward's."""
    every = [np.arange(min(draft.cells.height, _MOST_ROWS))]
    for series in (every, _by_label(draft, _MOST_ROWS)):
        pairs = np.concatenate([np.column_stack([rows[:-1], rows[1:]]) for rows in series])
        yield from (pairs, pairs[:, ::-1])


def _rises_by(draft: Draft, column: str, others: list[str], steps: list[Rows]) -> list[str] | None:
    own, keywords = draft.numbers(column, slice(_MOST_ROWS)), draft.keywords(column)
    others = [other for other in others if not draft.keywords(other).is_other_species]
    needed = CERTAIN**2 if (keywords.stage or keywords.sex) and not keywords.has("running", "total") else 4 * DOUBTFUL
    for pairs in steps:
        earlier, later = pairs[~np.isnan(own[pairs]).any(axis=1)].T
        rises = own[later] - own[earlier]
        if not others or not (rises > 0).any() or (rises < 0).mean() > 0.2:
            continue
        values = np.nan_to_num(draft.matrix(others, slice(_MOST_ROWS)))
        for size in range(1, len(others) + 1):
            for start in range(len(others) - size + 1):
                each = values[:, start : start + size].sum(axis=1)
                restarts = (own[later] == each[later]) | (own[later] == 0)
                # A total "up to last month" rises by the row before.
                for step in (each[later], each[earlier]):
                    odds = np.log(3 * np.abs(step[rises == step]) + 1).sum()
                    if ((rises == step) | restarts).mean() >= 0.8 and odds >= np.log(needed):
                        return others[start : start + size]
    return None


def _by_label(draft: Draft, most: int) -> list[Rows]:
    keys = [*draft.label_columns, *({above("zone"), above("heading")} & set(draft.cells.columns))]
    rows = draft.cells.head(most).select(*keys, index=pl.int_range(pl.len()))
    groups = rows.group_by(keys, maintain_order=True).agg("index")["index"].to_list() if keys else [rows["index"]]
    return [np.array(own) for own in groups]


def _in_time(draft: Draft, most: int) -> list[Rows]:
    """Each ward's rows, earliest first."""
    date, groups = draft.column("date"), _by_label(draft, most)
    if date is None:
        return groups
    ends = ([span_of(draft.cells[date][int(row)] or "") for row in (rows[0], rows[-1])] for rows in groups)
    return [rows[::-1] if top and foot and top > foot else rows for rows, (top, foot) in zip(groups, ends, strict=True)]


def read_running_totals(draft: Draft, columns: list[str]) -> None:
    """`columns` are about to be read as counts. Any that only ever rises may be a running total."""
    answer = draft.layout.running_total
    for column in columns if answer != "no" else ():
        if answer:
            draft.put(column, _rises(draft, column, counts_first=answer == "from_zero"))
        elif draft.keywords(column).has("running") or _only_rises(draft, column):
            _stop(draft, column, [])


def _only_rises(draft: Draft, column: str) -> bool:
    own = draft.numbers(column, slice(_MOST_ROWS))
    series = [own[rows][~np.isnan(own[rows])] for rows in _in_time(draft, _MOST_ROWS)] if draft.above("running") else []
    if any(len(values) > 1 for values in series) and all((np.diff(values) >= 0).all() for values in series):
        return True
    if len(own) < 3 or not _may_run(draft, column) or np.nan_to_num(own).max() < 3 * _LEAST_RISE:
        return False
    keywords, date = draft.keywords(column), draft.column("date")
    is_yearly = bool(date and all(grain(text) == "year" for text in draft.sample(date)[:2]))
    is_vague = keywords.has("total") and not (keywords.stage or keywords.sex or is_yearly)
    ways = (_in_time(draft, _MOST_ROWS), [np.arange(len(own))])
    return any(_climb([own[rows][~np.isnan(own[rows])] for rows in groups], is_vague, is_yearly) for groups in ways)


def _climb(series: list[Numbers], is_vague: bool, is_yearly: bool) -> bool:
    """A programme may well grow for a few months, so it takes more to doubt "Dogs released" than to doubt "Total"."""
    series = [_without_slip(values) for values in series if len(values) > 1]
    rises = np.concatenate([np.diff(values) for values in series] or [np.array([])])
    new_years = sum(int((values[1:] < values[:-1] / 3).sum()) for values in series if len(values) > 5)
    if len(rises) < 2 or (rises < 0).sum() > min(new_years, len(rises) // 6):
        return False
    starts_from_zero = all(values[0] <= 2.5 * np.median(np.diff(values)) for values in series)
    is_steady = rises.min() >= 2.5 * _LEAST_RISE and rises.max() <= 1.25 * rises.min()
    is_from_zero = all(0.8 * rises.min() <= values[0] <= 1.25 * rises.max() for values in series)
    starts_high = not is_yearly and max(values[0] for values in series) >= _HIGH_START
    fewest = 2 if is_vague or (is_steady and (is_from_zero or starts_high)) else 7
    is_large = not is_yearly and max(values[0] for values in series) >= _LARGE_START
    if is_large and (rises > 0).sum() >= 5 and len(set(rises)) > 2:
        return True
    fewest = min(fewest, 4) if starts_from_zero or starts_high or (is_large and len(set(rises)) > 2) else fewest
    is_steep = np.median(rises) >= (_LEAST_RISE / 2 if len(rises) >= 7 and starts_from_zero else _LEAST_RISE)
    return bool((rises > 0).sum() >= fewest and is_steep and (len(set(rises)) > 1 or (starts_from_zero and is_vague)))


def _without_slip(values: Numbers) -> Numbers:
    """A long running total with one figure mistyped makes up the loss in its next row. A count that dips does not."""
    rises = np.diff(values)
    falls = np.flatnonzero(rises[:-1] < 0)
    is_slip = len(rises) >= 7 and len(falls) == 1 and rises[falls[0] : falls[0] + 2].sum() >= 1.5 * np.median(rises)
    return np.delete(values, falls + 1) if is_slip and values[0] <= 2.5 * np.median(rises) else values


def _rises(draft: Draft, column: str, counts_first: bool) -> pl.Series:
    """A fall is a fresh start, as at a new year."""
    own, texts = draft.numbers(column), draft.cells[column].to_list()
    given = np.flatnonzero(~np.isnan(own))
    is_one_series = (np.diff(own[given]) >= 0).all() and not draft.is_reshaped
    for rows in [given] if is_one_series else _in_time(draft, len(own)):
        rows = rows[~np.isnan(own[rows])]
        rises = np.diff(own[rows], prepend=0 if counts_first else own[rows[:1]])
        for row, rise in zip(rows, np.where(rises < 0, own[rows], rises), strict=True):
            texts[row] = f"{rise:.0f}"
    return pl.Series(texts, dtype=pl.String)


def _stop(draft: Draft, column: str, base: list[str]) -> NoReturn:
    name, header = draft.fields[column].name if column in draft.fields else "count", draft.quoted([column])
    if base or draft.keywords(column).has("running"):
        text = Message("questions.is_running_total", column=header)
    elif column == draft.plain:
        text = Message("questions.numbers_only_rise")
    else:
        text = Message("questions.column_only_rises", column=header)
    instead = Choice(
        Message("answers.read_instead", columns=draft.quoted(base)), draft.reading(**{name: base}, nothing=[column])
    )
    draft.stop(
        text,
        *[instead] * bool(base),
        Choice(Message("answers.running_from_zero"), {"running_total": "from_zero"}),
        Choice(Message("answers.running_from_first_row"), {"running_total": "from_first_row"}),
        Choice(Message("answers.not_running"), {"running_total": "no"}),
        column=column,
    )
