"""Rows that add up other rows. A label may say so; arithmetic shows it in any language."""

import re

import numpy as np
import polars as pl

from earnotch.messages import Message
from earnotch.messages.questions import Choice
from earnotch.readers.grid import ROW
from earnotch.sheets.shaping.cell_text import Mask, filled, grain, is_yearless, number_in
from earnotch.sheets.shaping.draft import Check, Draft, above
from earnotch.sheets.shaping.instructions import skipped
from earnotch.sheets.shaping.keywords import keywords_of, says_total
from earnotch.sheets.shaping.odd_rows import OddRows
from earnotch.sheets.shaping.row_sums import RowSums, Sum
from earnotch.sheets.shaping.titles import context_of
from earnotch.sheets.shaping.unlabelled_totals import ask_if_total, find_unlabelled
from earnotch.values.date_parts import find_period
from earnotch.values.dates import span_of

_MOST_CHECKED = 5_000
_FEW_VALUES = 30
_FEW_BELOW = 3
_OF_DOGS = ("sex", "age", "dog_id", "marked", "category")


def drop_total_rows(draft: Draft, measures: str | None) -> None:
    """`measures` is a column that names what each row counts, where "Total" is one of those things."""
    rows = OddRows(draft, measures)
    if rows.columns:
        _keep_period_totals(rows)
        find_unlabelled(rows)
    if rows.candidates.any():
        row_sums, is_total = rows.row_sums(), rows.is_labelled | rows.is_aside
        for row in map(int, np.flatnonzero(rows.candidates)[:_MOST_CHECKED]):
            is_total[row] |= _settle(rows, row_sums, row)
        if draft.is_wide and not measures:
            _doubt_rows_below(rows, is_total)
        draft.drop(is_total, "total")


def _doubt_rows_below(rows: OddRows, is_total: Mask) -> None:
    """With months across, a few rows under the only total are seldom more wards."""
    draft, totals = rows.draft, np.flatnonzero(rows.is_labelled & ~rows.is_aside)
    if len(totals) != 1 or not rows.labels or draft.layout.trust_rows:
        return
    below = [row for row in range(totals[0] + 1, len(is_total)) if not is_total[row] and rows.sizes[row] > 0]
    for row in below if len(below) <= min(_FEW_BELOW, totals[0] - 1) else ():
        label = draft.cells[rows.labels[0]][row]
        if label and not (keywords_of(label).stage or keywords_of(label).has("cat") or skipped(draft)[row]):
            draft.ask(
                Message("questions.row_under_total", label=label),
                Choice(Message("answers.leave_it_out"), {"skip": {draft.header(rows.labels[0]): [label]}}),
                Choice(Message("answers.record_like_others"), {"trust_rows": True}),
                column=rows.labels[0],
                row=draft.cells[ROW][row],
            )


def _keep_period_totals(rows: OddRows) -> None:
    """A total with no parts is itself the record, as "Total 2024" is above the months of 2025."""
    if not rows.is_labelled.any():
        return
    draft, kept = rows.draft, _without_parts(rows)
    is_all = rows.candidates.all()
    for column in rows.keys if kept.any() else ():
        if column == rows.date or not is_all:
            labels = filter(says_total, draft.worded(column))
            plain = {label: find_period(label) if column == rows.date else None for label in labels}
            draft.put(column, pl.when(pl.Series(kept)).then(pl.col(column).replace(plain)).otherwise(column))
    rows.is_labelled &= ~kept
    rows.is_odd &= ~kept


def _without_parts(rows: OddRows) -> Mask:
    candidates = rows.candidates
    if candidates.all() or rows.date is None:
        return rows.is_labelled & ~rows.is_undated & candidates.all()
    texts, kept = rows.draft.cells[rows.date], np.zeros_like(candidates)
    others = texts.filter(~candidates).unique().drop_nulls().head(_MOST_CHECKED)
    spans = [span for text in others if (span := span_of(text))]
    for row in map(int, np.flatnonzero(rows.is_labelled & ~rows.is_aside)[:_MOST_CHECKED]):
        span = span_of(find_period(texts[row] or "") or "")
        if span and not any(first <= span[1] and span[0] <= last for first, last in spans):
            follows_undated = row and not candidates[row - 1] and not span_of(texts[row - 1] or "")
            kept[row] = not follows_undated and not (
                any(map(is_yearless, others)) and rows.row_sums().sum_for(row).agrees
            )
    return kept


def _settle(rows: OddRows, row_sums: RowSums, row: int) -> bool:
    """Whether the row is no record. A total has its figures checked."""
    draft, stated = rows.draft, _figures(rows, row)
    total = row_sums.sum_for(row, starts_anywhere=rows.is_labelled[row])
    is_worded = bool(rows.date and re.fullmatch(r"\D+", draft.cells[rows.date][row] or ""))
    if rows.is_aside[row]:
        if rows.columns and stated and rows.is_undated[row] and not total.agrees and not row_sums.is_part[:row].any():
            _note_opening(rows, row)
        return True
    if not stated:
        if rows.columns and not any(draft.cells[column][row] for column in rows.keys):
            return draft.needs_dates or not (rows.values[row] == 0).any()  # Dashes, or a row of units.
        of_dogs = [*rows.columns, *filter(None, map(draft.column, _OF_DOGS))]
        return is_worded and bool(of_dogs) and all(draft.cells[column][row] is None for column in of_dogs)
    if not rows.columns:
        return _settle_count_of_rows(rows, row_sums, row, stated, is_worded)
    if not rows.is_labelled[row] and not (total.agrees and (total.parts > 1 or is_worded or rows.labels)):
        is_bare = rows.is_undated[row] or not any(draft.cells[column][row] for column in rows.keys)
        if is_bare and row_sums.is_part.any() and rows.sizes[row] > rows.sizes[row_sums.is_part].max():
            ask_if_total(
                draft,
                [row],
                rows.keys[0],
                Message("questions.row_without_date_or_place"),
            )
        return False
    if total.agrees and total.start == row and rows.date:
        _take_as_heading(draft, draft.cells[rows.date][row] or "", total)
    is_hopeless = len(draft.checks) > _MOST_CHECKED or sum(c.stated != c.found for c in draft.checks[-50:]) >= 10
    others = set() if total.agrees or is_hopeless else _other_sums(rows, row_sums, row)
    for column, own, found in zip(rows.columns, rows.values[row], total.found, strict=True):
        if own > 0:
            draft.checks.append(Check(draft.cells[ROW][row], column, own, own if own in others else found))
    return True


def _settle_count_of_rows(rows: OddRows, row_sums: RowSums, row: int, stated: set[float], is_worded: bool) -> bool:
    """Under a list of dogs, a total is their number."""
    start = row_sums.breaks[row_sums.breaks < row].max(initial=0)
    counts = [float(row_sums.is_part[first:row].sum()) for first in (start, 0)]
    agreeing = stated & set(counts)
    if not rows.is_labelled[row] and not (agreeing and (is_worded or not rows.is_undated[row])):
        return False
    if not agreeing and len(rows.draft.checks) < _MOST_CHECKED // 10:
        agreeing = stated & _other_sums(rows, row_sums, row)
    figure = max(agreeing or stated)
    found = figure if agreeing else min(counts, key=lambda count: abs(count - figure))
    rows.draft.checks.append(Check(rows.draft.cells[ROW][row], "", figure, found))
    return True


def _figures(rows: OddRows, row: int) -> set[float]:
    if rows.columns:
        return {float(value) for value in rows.values[row] if value > 0}
    draft = rows.draft
    columns = [c for c in draft.cells.columns if c.isdigit() and not draft.keywords(c).has("other")]
    texts = filled([draft.cells[column][row] for column in columns])
    numbers = [number for text in texts if not grain(text) for number in re.findall(r"\d+(?:,\d+)*", text)]
    return {value for number in numbers if grain(number) != "year" and (value := number_in(number))}


def _other_sums(rows: OddRows, row_sums: RowSums, row: int) -> set[float]:
    """What else a total may cover: one ward or sex, several columns at once, or an opening figure too."""
    before = row_sums.breaks[row_sums.breaks < row]
    starts = {0, *before[-1 if rows.columns else -_FEW_VALUES :]}
    runs = [*(slice(start, row) for start in starts), slice(row, None), slice(None)]
    opening = np.nan_to_num(rows.values[np.flatnonzero(rows.is_aside)[:1]]).sum(axis=0)
    sums = [row_sums.own[run].sum(axis=0) + extra for run in runs for extra in (0, opening)]
    if not _figures(rows, row) <= {value for found in sums for value in found}:
        sums += [row_sums.own[run][group[run]].sum(axis=0) for group in rows.groups for run in runs]
    return {float(value) for found in sums for value in (*found, found.sum(), found[:2].sum())}


def _note_opening(rows: OddRows, row: int) -> None:
    """Dogs brought forward should be in earlier files. Those "up to 2023" are more likely in none."""
    draft, number = rows.draft, rows.draft.cells[ROW][row]
    label = draft.cells[rows.date][row] if rows.date else None
    if rows.date and label and find_period(label) and not skipped(draft)[row]:
        draft.ask(
            Message("questions.dogs_with_no_start", label=label),
            Choice(Message("answers.in_other_files"), {"skip": {draft.header(rows.date): [label]}}),
            column=rows.date,
            row=number,
        )
    else:
        draft.warn("value", Message("sheets.carried_over"), row=number)


def _take_as_heading(draft: Draft, label: str, total: Sum) -> None:
    """A pivot table puts a ward's name and total above its months."""
    said = {} if says_total(label) else context_of(label)
    for key, value in {"heading": said.get("zone") or said.get("name"), "year": said.get("year")}.items():
        if value:
            earlier = pl.col(above(key)) if above(key) in draft.cells.columns else pl.lit(None, pl.String)
            is_under = pl.int_range(pl.len()).is_between(total.start, total.end - 1)
            draft.put(above(key), pl.when(is_under).then(pl.lit(value)).otherwise(earlier))
