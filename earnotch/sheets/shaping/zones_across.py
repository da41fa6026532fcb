"""Wards across the columns, or down the side of a table of months, with no header to say that they are wards."""

from itertools import permutations

import numpy as np
import polars as pl

from earnotch.core.names import name_key
from earnotch.messages import Message, listed
from earnotch.messages.questions import Choice
from earnotch.settings.inputs import DATE_PARTS
from earnotch.sheets.shaping.cell_text import Numbers, are_numbers
from earnotch.sheets.shaping.draft import Draft, above
from earnotch.sheets.shaping.keywords import could_be_name, is_name, is_numbered_zone, keywords_of
from earnotch.sheets.shaping.row_sums import CERTAIN, odds_against_chance
from earnotch.sheets.shaping.total_columns import check_sum
from earnotch.sheets.shaping.unpivot import Across, Spread, unpivot_columns

_FEW = 4
_MOST_CAMPS = 12
_MOST_COMPARED = 20


def adopt_zone(draft: Draft) -> None:
    """A header that means "ward" in a language whose other words are not known. A village is seldom a zone."""
    columns = [
        c for c in draft.unknown_columns if draft.keywords(c).is_only("zone") and "villa" not in draft.header(c).lower()
    ]
    if draft.needs_dates and not (draft.column("zone") or draft.layout.columns):
        columns = columns or [column for column in draft.unknown_columns if _holds_zones(draft, column)]
        if len(columns) == 1:
            draft.pin("zone", columns[0])


def _holds_zones(draft: Draft, column: str) -> bool:
    """ "Location" may head addresses. It heads zones if they are the listed ones, or a few with totals."""
    keywords, names = draft.keywords(column), draft.sample(column)
    if not keywords.has("zone", "place") or keywords.has("clinic", "team", "route", "other") or are_numbers(names):
        return False
    if sum(_is_known_zone(draft, name) for name in names) * 2 > len(names):
        return True
    are_repeated = 2 < len(set(names)) * 2 <= len(names)
    are_camps = keywords.is_only("zone", "place") and 1 < len(set(names)) <= _MOST_CAMPS and all(map(is_name, names))
    return not draft.lists_dogs and bool(draft.count_columns) and (are_repeated or are_camps)


def unpivot_zones(draft: Draft) -> None:
    if draft.column("zone") or draft.lists_dogs or (draft.layout.columns and not draft.layout.across):
        return
    counts = [column for column in draft.count_columns if not draft.keywords(column).has("running", "other", "share")]
    spread = {column: own for column in counts if (own := _split(draft, column))}
    totals = [column for column in counts if column not in spread]
    if spread and (draft.layout.across or _are_zones(draft, spread, totals)):
        for total in (total for total in totals if total in draft.sums or draft.keywords(total).has("total")):
            has_one_measure = len({own.measure for own in spread.values()}) == 1
            if parts := draft.sums.get(total) or (has_one_measure and list(spread)):
                check_sum(draft, total, parts)
            draft.spent[total] = "total"
        unpivot_columns(draft, spread)


def _split(draft: Draft, column: str) -> Across | None:
    """The topmost unknown name is the ward, unless it stands over every column. One over sums of others is a total."""
    levels, tops = draft.levels[column], {draft.levels[other][0] for other in draft.count_columns}
    names = [level for level in levels[len(tops) == 1 < len(levels) :] if _is_place(draft, level) or _is_unknown(level)]
    if not names or column in draft.fields:
        return None
    sums = [
        parts for total, parts in draft.sums.items() if names[0] in draft.levels[total][: levels.index(names[0]) + 1]
    ]
    if any(names[0] not in draft.levels[parts[0]] for parts in sums) and not _is_known_zone(draft, names[0]):
        return None
    measure = [level for level in levels if level != names[0] and not keywords_of(level).is_only("zone")]
    return Across({"zone": names[0]}, tuple(measure))


def _is_known_zone(draft: Draft, text: str) -> bool:
    return name_key(text) in draft.file_context.zones or is_numbered_zone(text)


def _is_unknown(text: str) -> bool:
    keywords = keywords_of(text)
    return bool(keywords.rest or keywords.has("common")) and keywords.tags <= {
        "common",
        "filler",
        "zone",
        "place",
        "owned",
        "idle",
        "clinic",
    }


def _are_zones(draft: Draft, spread: Spread, others: list[str]) -> bool:
    zones = {own.keys["zone"]: column for column, own in spread.items()}
    has_total = any(spread.keys() & draft.sums.get(total, ()) for total in others)
    are_totals = all(
        c in draft.sums or (draft.keywords(c).has("total") and not draft.keywords(c).stage) for c in others
    )
    values = draft.matrix(list(zones.values())).T
    if not draft.is_clinic and len(zones) > 1 and are_totals and all(own.measure for own in spread.values()):
        return all(_is_place(draft, name) for name in zones)
    unlabelled = [column for column in others if column in draft.sums and not draft.keywords(column).has("total")]
    if (
        unlabelled
        and max(odds_against_chance(np.nan_to_num(draft.matrix(draft.sums[c])[:50])) for c in unlabelled) < CERTAIN
    ):
        return False  # The sum may be chance, and its column one more ward.
    return len(zones) > 1 and are_totals and _are_places(draft, list(zones), values, has_total, draft.is_understood)


def name_rows(draft: Draft) -> None:
    """With months across, the rows are wards unless something shows otherwise."""
    unknown = [c for c in draft.label_columns if c not in draft.fields and len(draft.distinct(c)) > 1]
    if draft.column("zone") or draft.cells.is_empty() or not unknown or "zone" in draft.layout.constants:
        return
    column = unknown[0]
    names = draft.cells[column].drop_nulls().unique(maintain_order=True).to_list()
    counts = np.nansum(draft.matrix(draft.count_columns), axis=1)
    times = [own for key in (*DATE_PARTS, "date") if (own := draft.pinned.get(key))] or [column]
    periods = draft.cells.select(pl.concat_str(pl.col(times), ignore_nulls=True).rank("dense")).to_series().to_numpy()
    values = np.array(
        [np.bincount(periods, counts * draft.where(column, [name]))[1:] for name in names[:_MOST_COMPARED]], float
    )
    has_total = any(not check.is_across and check.stated == check.found for check in draft.checks)
    is_understood = has_total or bool(draft.keywords(column).tags) or above("topic") in draft.cells.columns
    if draft.keywords(column).has("clinic", "team"):
        return
    if draft.layout.columns or not _are_places(draft, names, values, has_total, is_understood):
        draft.stop(
            Message("questions.rows_not_recognised", names=listed(names)),
            Choice(Message("answers.they_are_wards"), draft.reading(zone=[column])),
            Choice(Message("answers.different_so_add"), draft.ignoring([column])),
            *(
                Choice(Message("answers.read_only", name=name), {"only": {draft.header(column): [name]}})
                for name in names[:_FEW]
            ),
            column=column,
        )
    draft.pin("zone", column)


def _is_place(draft: Draft, text: str) -> bool:
    return name_key(text) in draft.file_context.zones or is_name(text) or (text.isdecimal() and len(text) < 4)


def _are_places(draft: Draft, names: list[str], values: Numbers, has_total: bool, is_understood: bool) -> bool:
    """Whether the rows of `values` are different dogs in different places, and not the same dogs caught and released.

    `is_understood` says that the sheet is in a language whose words for those things would have been recognised.
    """
    if sum(_is_known_zone(draft, name) for name in names) * 2 >= len(names):
        return True
    is_loose = has_total and len(names) >= _FEW
    if sum(_is_place(draft, name) or (is_loose and could_be_name(name)) for name in names) < 0.7 * len(names):
        return False
    if has_total:
        return is_understood or len(names) >= _FEW
    # Nearly as many dogs are released as are caught, and a few die.
    shares = [
        smaller.sum() / max(larger.sum(), 1)
        for larger, smaller in permutations(np.nan_to_num(values[:_MOST_COMPARED]), 2)
        if (larger >= smaller).all()
    ]
    are_nested = len(names) <= _FEW and not all(0.12 < share < 0.8 for share in shares)
    are_unrelated = min(values.shape) > 2 and max(shares, default=0) < 0.8
    return (is_understood or are_unrelated) and not are_nested
