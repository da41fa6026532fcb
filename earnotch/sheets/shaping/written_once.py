"""A date or a ward that is written once, above dittos or empty cells."""

import numpy as np
import polars as pl

from earnotch.core.names import name_key, words
from earnotch.sheets.shaping.cell_text import are_dates, grain
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.keywords import is_listed_under, keywords_of
from earnotch.values.dates import span_of

_DITTO_MARKS = {'"', '""', "''", ",,", "”", "“", "„", "〃", "»", "//", "||", "↑"}
_LONGEST_DITTO = 14
_PLACES = ("city", "zone", "clinic", "team", "route", "site", "stratum", "cluster", "survey", "survey_id")
_MANY_BLANKS = 0.25
_MOST_ROWS = 5_000


def fill_dittos(draft: Draft) -> None:
    dates = [column for column, field in draft.fields.items() if field.type == "date"]
    for column in dict.fromkeys([*dates, *draft.date_parts, *draft.label_columns]):
        short = [text for text in draft.worded(column) if len(text) <= _LONGEST_DITTO]
        if marks := [text for text in short if _is_ditto(draft, column, text, column in (*dates, *draft.date_parts))]:
            source = pl.when(~pl.col(column).is_in(marks).fill_null(False)).then(pl.int_range(pl.len()))
            draft.put(column, pl.col(column).gather(source.forward_fill()))


def _is_ditto(draft: Draft, column: str, text: str, is_among_dates: bool) -> bool:
    """Among names, a ditto says no more than its header does: "Same ward" is one, and "Same Street" is not."""
    listed = draft.file_context.zones | draft.file_context.cities
    # With nothing above it, a word is a name: Same is a town in Tanzania.
    if text == draft.cells[column][0] or name_key(text) in listed:
        return False
    if text.strip("- ") in _DITTO_MARKS or (is_among_dates and keywords_of(text).is_only("ditto")):
        return True
    expected = {"the", *words(draft.header(column)).split()}
    return is_listed_under("ditto", " ".join(word for word in words(text).split() if word not in expected))


def fill_down(draft: Draft, measures: str | None) -> None:
    """Only where it is the table's habit: a cell that was merely forgotten is left empty."""
    date = draft.column("date")
    times = [*draft.date_parts, *([date] if date and "date" not in draft.layout.constants else [])]
    places = [column for name in _PLACES if name not in draft.layout.constants and (column := draft.column(name))]
    unknown = [c for c in draft.label_columns if c not in (*draft.fields, measures) and not draft.lists_dogs]
    if (species := draft.column("species")) and draft.cells[species].has_nulls() and len(draft.distinct(species)) > 1:
        places.append(species)  # Where only the cats are named, the blanks are dogs.
    for column in (*times, *places, *unknown[:1]):
        texts = draft.cells[column]
        has_gaps = texts.has_nulls() and texts[0] is not None
        if has_gaps and (_is_habit_of_time(draft, column) if column in times else _is_habit(draft, column, date)):
            draft.put(column, texts.forward_fill())


def carry_years(draft: Draft) -> None:
    """Under "Nov 2024", "Dec" and "Jan" are the next two months. A month that does not follow on is left as it is."""
    column = draft.pinned.get("month") or draft.column("date")
    if not column or "year" in draft.pinned or "year" in draft.layout.constants or draft.cells.height > _MOST_ROWS:
        return
    grains = list(map(grain, draft.sample(column)))
    if grains[:1] != ["month"] or "yearless month" not in grains:
        return
    texts, last = draft.cells[column].to_list(), None
    for row, text in enumerate(texts):
        if last and text and grain(text) == "yearless month":
            options = ((own, span_of(own)) for own in (f"{text} {last.year}", f"{text} {last.year + 1}"))
            texts[row] = next((own for own, span in options if span and 0 <= (span[0] - last).days < 100), text)
        if span := span_of(texts[row] or ""):
            last = span[0]
    draft.put(column, pl.Series(texts, dtype=pl.String))


def _is_habit_of_time(draft: Draft, column: str) -> bool:
    texts, is_blank, zone = draft.cells[column], draft.is_blank(column), draft.column("zone")
    if draft.keywords(column).stage and _has_other_dates(draft, column):
        return False
    repeats = (texts.drop_nulls() == texts.drop_nulls().shift()).sum()
    if repeats > 0.1 * is_blank.sum() and not (zone and (draft.is_blank(zone) == is_blank).all()):
        return False
    if is_blank.mean() >= _MANY_BLANKS:
        return True
    if draft.lists_dogs:
        return not draft.keywords(column).has("released")
    labels = [label for label in draft.label_columns if label != column]
    is_labelled = any(not draft.is_blank(label)[is_blank].any() for label in labels)
    return is_labelled and not draft.cells.select(texts.forward_fill(), *labels).is_duplicated().any()


def _has_other_dates(draft: Draft, column: str) -> bool:
    """A dog with a date of surgery and none of release has not been released."""
    others = [c for c in draft.open_columns if c != column and draft.keywords(c).stage and are_dates(draft.sample(c))]
    return any(not draft.is_blank(other)[draft.is_blank(column)].all() for other in others)


def _is_habit(draft: Draft, column: str, date: str | None) -> bool:
    """Each ward is written once, or afresh for each day, or at the head of blocks of one length."""
    texts, is_blank = draft.cells[column], draft.is_blank(column)
    if len(texts) < 3 or is_blank.mean() < _MANY_BLANKS or (texts.count() < 2 and column not in draft.fields):
        return False
    if texts.drop_nulls().is_unique().all():
        return True
    repeats = (texts.forward_fill().shift() == texts).fill_null(False).to_numpy()
    if date is None:
        return not repeats.any()
    is_new_day = draft.cells[date].ne_missing(draft.cells[date].shift()).to_numpy()
    if not is_blank[is_new_day].any():
        return not repeats[~is_new_day].any()
    lengths = np.diff(np.flatnonzero(np.append(~is_blank, True)))
    return not repeats.any() and (is_blank.mean() >= 0.6 or (not draft.lists_dogs and len(set(lengths)) <= 2))
