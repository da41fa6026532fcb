"""A file's tables once they are parsed, and what comparing them shows."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import polars as pl

from earnotch.messages import Message
from earnotch.messages.problems import Problem
from earnotch.messages.questions import Choice, Question
from earnotch.sheets.records.parsing import Records
from earnotch.sheets.shaping.draft import Draft


@dataclass(eq=False)
class Part:
    """One table's records."""

    draft: Draft
    records: Records

    @cached_property
    def dogs(self) -> int:
        return int(self.records.rows.select(self.draft.kind.dogs.sum()).item() or 0)

    @cached_property
    def months(self) -> dict[date, int]:
        """The dogs of each month that has any."""
        totals = self.records.rows.group_by(pl.col("date").dt.truncate("1mo")).agg(dogs=self.draft.kind.dogs.sum())
        return {month: dogs for month, dogs in totals.iter_rows() if dogs}

    @cached_property
    def years(self) -> set[int]:
        return {month.year for month in self.months}

    @cached_property
    def zones(self) -> set[str]:
        return set(self.records.rows["zone"].unique().drop_nulls())

    @cached_property
    def detail(self) -> tuple[bool, bool]:
        """Single dogs say more than days' totals, and those more than months'."""
        return self.draft.lists_dogs, not self.records.rows["is_month"].all()


@dataclass
class Findings:
    counted: list[Part]
    questions: list[Question] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    agreements: list[bool] = field(default_factory=list)
    """For each of the file's own totals, whether what was read agrees with it."""

    def note_summary(self, draft: Draft) -> None:
        self.note_unread(draft, Message("sheets.summary_not_counted"))

    def note_unread(self, draft: Draft, message: Message) -> None:
        self.notes.append(Problem("warning", "sheet_not_read", message, sheet=draft.sheet))

    def disagree(self, draft: Draft, text: Message, row: int | None = None, header: str | None = None) -> None:
        self.agreements.append(False)
        if draft.layout.trust_rows:
            self.notes.append(Problem("warning", "total_disagrees", text, sheet=draft.sheet, row=row, column=header))
        else:
            trust = Choice(Message("answers.rows_are_right"), {"trust_rows": True})
            self.questions.append(Question(text, (trust,), draft.sheet, row, header, "total_disagrees", False))
