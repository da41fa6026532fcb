"""The rows that may be totals: those that say so, or that lack a date or a place."""

from functools import cached_property

import numpy as np

from earnotch.core.names import words
from earnotch.readers.grid import ROW
from earnotch.sheets.shaping.cell_text import DATE, Mask, Numbers, grain
from earnotch.sheets.shaping.draft import Draft, above
from earnotch.sheets.shaping.keywords import Keywords, keywords_of, says_total
from earnotch.sheets.shaping.row_sums import RowSums
from earnotch.values.parsed import is_missing

_MOST_TEXTS = 2_000
_LONG = 50_000
_FEW_VALUES = 30
_WHERE = ("city", "zone", "site", "stratum", "cluster", "block", "household_id")


class OddRows:
    def __init__(self, draft: Draft, measures: str | None) -> None:
        self.draft = draft
        self.date = draft.column("date") or draft.pinned.get("month")
        self.labels = [column for column in draft.label_columns if column not in (measures, self.date)]
        self.keys = [column for column in (self.date, *self.labels, measures) if column]
        counts = [] if draft.lists_dogs else draft.count_columns
        self.columns = [column for column in counts if not draft.keywords(column).has("share", "running", "other")]
        self.is_undated = self._undated()
        self.is_odd = self._odd()
        self.is_labelled, self.is_aside = np.zeros_like(self.is_odd), np.zeros_like(self.is_odd)
        if "summary" in draft.above("topic") and not (is_under := draft.where(above("topic"), ["summary"])).all():
            self.is_labelled |= is_under
        for column in draft.cells.columns:
            if column.isdigit() and column != measures:
                self._read_labels(column)

    @property
    def candidates(self) -> Mask:
        return self.is_labelled | self.is_aside | self.is_odd

    @cached_property
    def values(self) -> Numbers:
        """A column of ones, where a row is a dog."""
        return self.draft.matrix(self.columns)

    @cached_property
    def sizes(self) -> Numbers:
        sizes: Numbers = np.nansum(self.values, axis=1)
        return sizes

    @cached_property
    def groups(self) -> list[Mask]:
        """The rows of each ward, each sex and the like."""
        columns = [column for column in (*self.keys, *self.draft.count_columns) if column not in self.columns]
        few = [column for column in columns if len(self.draft.distinct(column)) <= _FEW_VALUES]
        return [self.draft.where(column, [text]) for column in few for text in self.draft.distinct(column)]

    def row_sums(self, more: list[int] | None = None) -> RowSums:
        candidates = self.candidates
        candidates[more or []] = True
        return RowSums(self.values, candidates, np.flatnonzero(np.diff(self.draft.cells[ROW].to_numpy()) > 1) + 1)

    def _undated(self) -> Mask:
        """Rows whose date is empty or no date, or is a year or a quarter among bare months."""
        if self.date is None:
            return np.zeros(self.draft.cells.height, bool)
        texts = self.draft.distinct(self.date)
        grains = {text: grain(text) for text in texts.filter(~texts.str.contains(DATE)).head(_MOST_TEXTS)}
        is_bare = any(own in ("yearless month", "yearless day") for own in grains.values())
        loose = (None, "year", "period", "yearless period") if is_bare else (None,)
        odd = [text for text, own in grains.items() if own in loose and not (text.isdecimal() and len(text) < 3)]
        return self.draft.where(self.date, odd) | self.draft.is_blank(self.date)

    def _read_labels(self, column: str) -> None:
        """Note the rows that say "Total", and those that say "Average" or "Brought forward".

        In a dated row only the date and the place can say so, as a remark may speak of a total too.
        """
        draft = self.draft
        is_open = self.is_undated if self.date else np.ones_like(self.is_undated)
        is_key = column in self.keys and (column in draft.fields or not draft.lists_dogs)
        if not is_key and not (is_open.any() and (self.date or not draft.keywords(column).has("note"))):
            return
        all_keywords = {
            text: keywords_of(text)
            for text in draft.worded(column, None if is_key else is_open, column in (self.date, draft.column("zone")))
        }
        totals = [
            text
            for text, keywords in all_keywords.items()
            if keywords.has("total") or text in draft.file_context.total_labels
        ]
        if column == draft.column("city"):  # A city's name may have the word in it, where "Pune total" is Pune's.
            plain = {word for text in all_keywords if text not in totals for word in words(text).split()}
            cities = [text for text in totals if all_keywords[text].rest and plain.isdisjoint(all_keywords[text].rest)]
            self.is_labelled |= draft.where(column, cities) & is_open
            totals = [text for text in totals if text not in cities or text in draft.file_context.total_labels]
        names = [text for text in totals if is_key and self._may_be_name(text)]
        self.is_labelled |= draft.where(column, (text for text in totals if text not in names)) & (is_key | is_open)
        self.is_labelled |= (is_named := draft.where(column, names)) & self.is_undated
        self.is_odd |= is_named if is_named.mean() <= 0.5 else False
        self.is_aside |= (
            draft.where(column, (text for text in all_keywords if self._is_aside(all_keywords[text]))) & is_open
        )
        derived = (
            text
            for text, keywords in all_keywords.items()
            if keywords.has("derived") and keywords.is_only("other", "derived")
        )
        self.is_aside |= draft.where(column, derived if is_key else ())

    def _may_be_name(self, label: str) -> bool:
        """A label such as "Total Vet Care" may be a clinic, but "Amer total" is about the rows of Amer."""
        rest = {word for word in keywords_of(label).rest if not word.isdigit() and not grain(word)}
        others = (text for column in self.labels for text in self.draft.sample(column) if not says_total(text))
        return (
            bool(rest)
            and label not in self.draft.file_context.total_labels
            and not rest & {word for text in others for word in words(text).split()}
        )

    def _is_aside(self, keywords: Keywords) -> bool:
        return keywords.has("running", "share", "other") and (
            not keywords.rest or bool(self.date and keywords.has("running"))
        )

    def _odd(self) -> Mask:
        """Rows with words for a date, a number for a sex, "Total" as a remark, or nothing but numbers."""
        draft, is_odd = self.draft, self.is_undated.copy()
        if self.date and is_odd.any():
            is_odd &= draft.where(
                self.date,
                (text for text in draft.cells[self.date].filter(is_odd).unique().drop_nulls() if not is_missing(text)),
            )
        if draft.lists_dogs and (sex := draft.column("sex")):
            is_number = draft.where(sex, filter(str.isdecimal, draft.distinct(sex).head(_MOST_TEXTS)))
            is_odd |= is_number if is_number.mean() < 0.5 else False
        others = [c for c in draft.open_columns if c not in (*self.keys, *self.columns)]
        for column in others if self.columns and draft.cells.height < _LONG else ():
            is_odd |= draft.where(column, (text for text in draft.worded(column) if keywords_of(text).is_only("total")))
        if not self.keys or not all(draft.cells[column].has_nulls() for column in self.keys):
            return is_odd
        if not draft.needs_dates and not any(map(draft.column, _WHERE)):
            return is_odd  # A household with no dogs leaves every other answer blank.
        is_bare = np.all([draft.is_blank(column) for column in self.keys], axis=0)
        return is_odd | is_bare if is_bare.mean() <= 0.5 else is_odd
