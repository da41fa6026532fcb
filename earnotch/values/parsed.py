"""What parsing a column of text takes and gives. Each distinct text is read once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import polars as pl

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError
from earnotch.messages.questions import Question
from earnotch.schemas.inputs import common
from earnotch.schemas.inputs.kind import Field
from earnotch.settings import Settings
from earnotch.settings.inputs import Calendar, Layout

DTYPES: Mapping[str, pl.DataType] = {
    "date": pl.Date(),
    "count": pl.Int32(),
    "number": pl.Float64(),
    "flag": pl.Boolean(),
    "choice": pl.String(),
    "text": pl.String(),
    "id": pl.String(),
}


@dataclass(frozen=True)
class Conventions:
    """What the settings and the file say about how values are written."""

    today: date
    timezone: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    excel_dates: str | None = None
    is_workbook: bool = False
    calendar: Calendar | None = None
    year_starts: int | None = None
    is_order_certain: bool = False
    """A layout's `date_order` is about this very file, where the programme's is only its habit."""

    @classmethod
    def of(cls, settings: Settings, layout: Layout, today: date) -> "Conventions":
        programme = settings.programme
        return cls(
            today,
            programme.timezone,
            layout.date_order or programme.date_order,
            layout.decimal,
            layout.excel_dates,
            calendar=layout.calendar or programme.calendar,
            year_starts=layout.year_starts or programme.year_starts,
            is_order_certain=layout.date_order is not None,
        )


@dataclass(frozen=True)
class Parsed:
    values: pl.Series
    faults: dict[str, Message] = field(default_factory=dict)
    """What is wrong with each text that could not be read."""
    notes: list[Message] = field(default_factory=list)
    """What was assumed of the whole column."""
    questions: list[Question] = field(default_factory=list)
    months: list[str] = field(default_factory=list)
    """The texts that name a month rather than a day."""
    periods: dict[str, tuple[date, date]] = field(default_factory=dict)
    """The first and last day of each text that is neither a day nor a month."""
    settings_used: frozenset[str] = frozenset()
    """Which of `date_order` and `timezone` could change the values."""
    order: str | None = None
    """The order of day and month, if the settings or the dates show one."""


class UnreadableError(EarnotchError):
    """Its message continues a sentence that starts with the cell's text."""


def read_each(text: pl.Series, distinct: list[str], field: Field, read: Callable[[str], Any]) -> Parsed:
    meanings, faults = [], {}
    for value in distinct:
        try:
            meanings.append(read(value))
        except UnreadableError as fault:
            meanings.append(None)
            faults[value] = fault.message
    if meanings == distinct and DTYPES[field.type] == pl.String:
        return Parsed(text)
    return Parsed(gathered(text, distinct, pl.Series(meanings, dtype=DTYPES[field.type])), faults)


def gathered(text: pl.Series, distinct: list[str] | pl.Series, meanings: pl.Series) -> pl.Series:
    return meanings.gather(text.cast(pl.Enum(distinct)).to_physical())


def is_missing(value: str) -> bool:
    return words(value) in common.MISSING or not value.strip("-\u2013\u2014?. ")
