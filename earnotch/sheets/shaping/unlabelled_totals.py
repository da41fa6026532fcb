"""Totals that no known word labels: rows that add up their neighbours too often for chance."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from earnotch.core.names import name_key, words
from earnotch.messages import Message
from earnotch.messages.questions import Choice
from earnotch.readers.grid import ROW
from earnotch.sheets.shaping.cell_text import Numbers, grain
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.instructions import skipped
from earnotch.sheets.shaping.keywords import is_numbered_zone
from earnotch.sheets.shaping.odd_rows import OddRows
from earnotch.sheets.shaping.row_sums import CERTAIN, DOUBTFUL, Sum, odds_against_chance

_MOST_SEARCHED = 3_000
_MOST_LABELS = 30
_MOST_TRIED = 100
_LAST_ROWS = 3
_NO_CHANCE = 10
_ADDS_UP = Message("questions.row_adds_up")


def find_unlabelled(rows: OddRows) -> None:
    if rows.draft.layout.trust_rows:
        return
    if rows.draft.is_wide:
        _find_running_row(rows)
    asked = [_try_label(rows, *found) for found in _peaks(rows)]
    if not any(asked):
        _try_chain(rows)


def _odds(rows: OddRows, own: list[int]) -> tuple[float, bool]:
    """The odds against so many of these rows adding up others by chance, and whether they all do."""
    row_sums, tried = rows.row_sums(own), own[:_MOST_TRIED]
    found = [(row_sums.sum_for(row), np.nan_to_num(rows.values[row])) for row in tried]
    # A column of ones and twos beside the dogs often adds up by chance, so the largest figure must agree.
    sums = [total for total, stated in found if total.agrees and total.parts and _agrees_in_chief(total, stated)]
    if len(sums) < 0.6 * len(tried) or rows.is_labelled[own].any() or not any(total.parts > 1 for total in sums):
        return 0, False
    return odds_against_chance(parts for total in sums for parts in row_sums.parts_of(total).T[:2]), len(sums) == len(
        tried
    )


def _agrees_in_chief(total: Sum, stated: Numbers) -> bool:
    agrees = np.isclose(total.found, stated) & (stated != 0)
    return bool(agrees[stated.argmax()] or stated[agrees].max() >= _NO_CHANCE)


def _try_label(rows: OddRows, column: str, label: str | None, own: list[int]) -> bool:
    """Returns whether a question was asked. An empty label, or the city's name, is half a proof already."""
    draft, (odds, is_unbroken) = rows.draft, _odds(rows, own)
    odds *= DOUBTFUL if label is None or name_key(label) in draft.file_context.cities else 1
    if label and odds:
        draft.adding_labels[label] = odds
    if odds >= (CERTAIN if is_unbroken else CERTAIN**2):
        rows.is_labelled[own] = True
        rows.is_labelled |= draft.where(column, [label] if label else [])
    elif odds >= DOUBTFUL:
        ask_if_total(draft, own[:1], column, _ADDS_UP)
        return True
    return False


def _peaks(rows: OddRows) -> Iterator[tuple[str, str | None, list[int]]]:
    """Labels, or words of labels, whose rows are mostly as large as two neighbours together. The commonest first."""
    parts = np.flatnonzero(~rows.candidates)
    if len(parts) < 3 or not rows.labels:
        return
    parts = np.unique(np.append(parts[:_MOST_SEARCHED], parts[-_LAST_ROWS:]))
    sizes = np.pad(np.nansum(rows.draft.matrix(rows.columns, parts.tolist()), axis=1), 2, constant_values=np.inf)
    is_peak = (sizes[2:-2] > 0) & (sizes[2:-2] >= np.minimum(sizes[:-4] + sizes[1:-3], sizes[3:-1] + sizes[4:]))
    found = [
        (column, label, parts[places].tolist())
        for column in (rows.labels if is_peak.any() else ())
        for label, places in _places_by_label(rows.draft.cells[column].gather(parts).to_list()).items()
        if (len(places) > 1 or places[0] in (0, len(parts) - 1))
        and len(places) * 2 <= len(parts)
        and is_peak[places].mean() >= 0.5
        and not (label and _is_zone(rows.draft, label))
    ]
    yield from sorted(found, key=lambda own: -len(own[2]))[:_MOST_LABELS]


def _places_by_label(texts: list[str | None]) -> dict[str | None, list[int]]:
    places: dict[str | None, list[int]] = defaultdict(list)
    for place, text in enumerate(texts):
        places[text].append(place)
    by_word: dict[str | None, list[int]] = defaultdict(list)
    for text, own in places.items():
        for word in {word for word in words(text).split() if not word.isdigit()} if text and " " in text else ():
            by_word[word] += own
    return {word: sorted(own) for word, own in by_word.items()} | places


def _is_zone(draft: Draft, label: str) -> bool:
    return name_key(label) in draft.file_context.zones or is_numbered_zone(label) or len(label) < 2 or label.isdigit()


def _try_chain(rows: OddRows) -> None:
    """Each block may end, or start, with its total under a label of its own: its zone's name, or its last day."""
    parts = np.flatnonzero(~rows.candidates)
    chains = [
        order[_chain(np.nansum(rows.values[order], axis=1))]
        for order in (parts, parts[::-1])
        if len(parts) <= _MOST_SEARCHED
    ]
    if not (own := sorted(max(chains, key=len, default=parts[:0]).tolist())):
        return
    odds, is_unbroken = _odds(rows, own)
    if not is_unbroken or _has_mixed_periods(rows):
        return
    needed = CERTAIN if not rows.keys else 10 * CERTAIN if rows.labels else CERTAIN**2
    if (len(own) > 1 or not rows.keys) and odds >= needed:
        rows.is_labelled[own] = True
    elif odds >= CERTAIN and (len(own) > 1 or not rows.labels):
        ask_if_total(rows.draft, own, (rows.labels or rows.keys)[-1], _ADDS_UP)


def _has_mixed_periods(rows: OddRows) -> bool:
    """A month's total beside its days is told by its date, which is the parser's business."""
    return rows.date is not None and len(set(map(grain, rows.draft.sample(rows.date))) - {None}) > 1


def _chain(sizes: Numbers) -> list[int]:
    """The rows that each add up all those since the one before, if the last row is one of them."""
    found, since, parts = [], 0.0, 0
    for place, size in enumerate(sizes.tolist()):
        if size == since and parts > 1:
            found.append(place)
            since, parts = 0.0, 0
        else:
            since, parts = since + size, parts + bool(size)
    return found if not since else []


def _find_running_row(rows: OddRows) -> None:
    """With months across, one of the last rows may rise by the sum of those above it."""
    values = np.nan_to_num(rows.values)
    for row in np.flatnonzero(~rows.candidates)[-_LAST_ROWS:]:
        each, rises = values[:row][~rows.candidates[:row]].sum(axis=0)[1:], np.diff(values[row])
        follows = (rises == each) & (each > 0)
        if follows.sum() >= max(2, 0.7 * np.count_nonzero(each) - 1) and np.log(each[follows]).sum() >= np.log(CERTAIN):
            rows.is_aside[row] = True


def shared_total_labels(drafts: list[Draft]) -> frozenset[str]:
    """Labels that add up on sheet after sheet, though the numbers on any one are too small to show it."""
    odds: dict[str, list[float]] = defaultdict(list)
    for draft in drafts if len(drafts) > 1 else ():
        for label, own in draft.adding_labels.items():
            odds[label].append(own)

    def tables_with(label: str) -> int:
        return sum(any(draft.typed.cells[c].eq(label).any() for c in draft.typed.headers) for draft in drafts)

    likely = (label for label, own in odds.items() if math.prod(own[:20]) >= CERTAIN)
    return frozenset(label for label in likely if len(odds[label]) >= 0.6 * tables_with(label))


def ask_if_total(draft: Draft, rows: list[int], column: str, text: Message) -> None:
    labels = list(dict.fromkeys(draft.cells[column][row] or "" for row in rows))
    if not draft.layout.trust_rows and not skipped(draft)[rows[0]]:
        draft.ask(
            text,
            Choice(Message("answers.total_so_leave_out"), {"skip": {draft.header(column): labels}}),
            Choice(Message("answers.record_like_others"), {"trust_rows": True}),
            column=column,
            row=draft.cells[ROW][rows[0]],
            is_about_form=False,
        )
