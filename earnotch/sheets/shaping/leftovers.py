"""Rows that count no dog: those that wait to be filled in, days off, and figures written under the wards."""

import re

import numpy as np
import polars as pl

from earnotch.messages import Message, listed
from earnotch.readers.grid import ROW
from earnotch.sheets.shaping.cell_text import grain
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.keywords import keywords_of

_MOST_LOOKED_AT = 20_000
_NO_WORK = r"(?i)(no|nil) (surger|operat|steril|catch|releas|work|dogs?$)"


def drop_unfilled(draft: Draft) -> None:
    """A form lists its months and wards before they have numbers. Such a row is not one dog."""
    count, date = draft.column("count"), draft.column("date")
    if (
        not count
        or not date
        or not draft.cells[count].has_nulls()
        or any(map(draft.column, ("females", "sex", "age", "dog_id")))
    ):
        return
    is_monthly = all(grain(text) not in ("day", None) for text in draft.sample(date)[:3])
    if is_monthly or (
        draft.keywords(count).has("released", "sterilised") and np.nan_to_num(draft.numbers(count)).max() > 1
    ):
        is_empty = np.all([draft.is_blank(column) for column in draft.count_columns], axis=0)
        if is_empty.any():
            row = draft.cells[ROW].filter(is_empty)[0]
            draft.warn("value", Message("sheets.rows_not_filled_in", rows=is_empty.sum()), count, row)
            draft.drop(is_empty, "set_aside")
        draft.put(count, pl.col(count).fill_null("0"))


def drop_idle_days(draft: Draft) -> None:
    """Among dogs, a row may say "Holiday", or have a date and none of the three or more things that every dog has."""
    own = [column for name in ("sex", "age", "dog_id") if (column := draft.column(name))]
    if not draft.lists_dogs or not own or draft.cells.height > _MOST_LOOKED_AT or draft.layout.columns:
        return
    others = [
        c for c in draft.open_columns if c != draft.column("date") and not draft.keywords(c).is_only("serial", "day")
    ]
    typed = dict.fromkeys([*own, *others])
    says_idle = {c: draft.where(c, filter(_says_idle, draft.worded(c))) for c in typed}
    is_empty = {column: draft.is_blank(column) | rows for column, rows in says_idle.items()}
    is_idle = np.any([*says_idle.values()], axis=0) & np.all([is_empty[column] for column in own], axis=0)
    is_bare = np.all([*is_empty.values()], axis=0)
    if not is_bare.all() and sum(rows[~is_bare].mean() < 0.05 for rows in is_empty.values()) >= 3:
        is_idle |= is_bare
    if is_idle.any():
        row = draft.cells[ROW].filter(is_idle)[0]
        draft.warn("value", Message("sheets.rows_with_no_dog", rows=is_idle.sum()), row=row)
        draft.drop(is_idle, "set_aside")


def _says_idle(text: str) -> bool:
    return (keywords_of(text).has("idle") and keywords_of(text).is_only("idle", "common")) or bool(
        re.match(_NO_WORK, text)
    )


def drop_asides(draft: Draft) -> None:
    """A row of "Deaths" or "Cats" under the wards' totals is not one more ward."""
    if not (zone := draft.column("zone")) or draft.lists_dogs:
        return
    asides = ("died", "kept", "caught", "vaccinated", "recaptured", "cat")
    all_keywords = {text: keywords_of(text) for text in draft.worded(zone)}
    if labels := sorted(
        text for text, keywords in all_keywords.items() if keywords.has(*asides) and keywords.is_only(*asides, "dog")
    ):
        draft.warn("value", Message("sheets.rows_of_no_ward", labels=listed(labels)), zone)
        draft.drop(draft.where(zone, labels), "set_aside")
