"""Doing what a layout says of a table's columns and rows."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import reduce

import numpy as np

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.messages.errors import RefusedFileError
from earnotch.readers.grid import ROW
from earnotch.settings.inputs import DATE_PARTS, NOTHING
from earnotch.sheets.shaping.cell_text import Mask
from earnotch.sheets.shaping.draft import Check, Draft
from earnotch.sheets.shaping.headers import column_named, named_columns


def read_as_told(draft: Draft) -> None:
    named = named_columns(draft.table, draft.layout) if draft.layout.columns else None
    for part in DATE_PARTS:
        if named and part in named:
            draft.pin(part, named[part])
    columns = defaultdict(list)
    for header, name in draft.layout.read_as.items():
        if (column := draft.named(header)) and column not in draft.spent and not draft.is_pinned(column):
            columns[name].append(column)
    draft.spent |= dict.fromkeys(columns.pop(NOTHING, []), "set_aside")
    for name, own in columns.items():
        draft.pin(name, own[-1])
        if own[1:] and own[-1] in draft.fields and draft.fields[own[-1]].type == "count":
            draft.make(name, draft.total(own), own)


def _listed(draft: Draft, rules: dict[str, tuple[str, ...]]) -> Iterator[Mask]:
    for header, values in rules.items():
        if column := draft.named(header):
            loose = {words(value) or value for value in values}
            texts = (text for text in draft.distinct(column) if (words(text) or text) in loose)
            yield draft.where(column, texts) | (draft.is_blank(column) & ("" in values))


def skipped(draft: Draft) -> Mask:
    return reduce(np.logical_or, _listed(draft, draft.layout.skip), np.zeros(draft.cells.height, bool))


def is_filtered_by(draft: Draft, column: str) -> bool:
    return any(draft.named(header) == column for header in (*draft.layout.only, *draft.layout.skip))


def filter_rows(draft: Draft, skipped_before: Collection[int] = ()) -> None:
    """Apply `only` and `skip`. The file's own totals may count the rows that are left out, or not."""
    if not (draft.layout.only or draft.layout.skip):
        return
    rows = skipped(draft) | draft.cells[ROW].is_in(list(skipped_before)).to_numpy()
    for is_wanted in _listed(draft, draft.layout.only):
        rows |= ~is_wanted
    if rows.any():
        draft.checks = [_excused(draft, check, rows) for check in draft.checks]
        draft.drop(rows, "set_aside")


def _excused(draft: Draft, check: Check, rows: Mask) -> Check:
    allowance = np.nansum(draft.numbers(check.column)[rows]) if check.column else rows.sum()
    return replace(check, found=check.stated) if abs(check.stated - check.found) <= allowance else check


def require_filters_apply(drafts: list[Draft]) -> None:
    """A misspelt header would let every row through."""
    layout = drafts[0].layout
    for header in (*layout.only, *layout.skip):
        if not any(column_named(draft.typed, header) for draft in drafts):
            raise RefusedFileError(Message("files.filter_column_missing", header=header))
