"""How a kind of record is declared: its fields, the shapes its files take, and its Pandera schema."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import pandera.polars as pa
import polars as pl

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.schemas.inputs.lexicon import phrases, translated

FieldType = Literal["date", "count", "number", "flag", "choice", "text", "id"]


__all__ = ["Field", "FieldType", "Kind", "Rule", "Shape", "phrases", "vocabulary"]


def vocabulary(**meanings: str) -> dict[str, str]:
    """Synonym to meaning. Each meaning is its own synonym, with spaces for underscores, and words/ adds others."""
    return {
        synonym: words(meaning)
        for meaning, synonyms in meanings.items()
        for synonym in translated(f"{meaning},{synonyms}", "values")
    }


@dataclass(frozen=True)
class Field:
    """One column of a file."""

    name: str
    type: FieldType
    synonyms: str = ""
    """Other headers for it, separated by commas, best first."""
    choices: Mapping[str, str] = field(default_factory=dict)
    is_essential: bool = False
    """A value that cannot be read sets the row aside. In other fields it is warned of and read as unknown."""
    bounds: tuple[float, float] = (0, 1_000_000)
    if_unreadable: Message = Message("cells.read_as_unknown")  # noqa: RUF009
    allows_missing: bool = False
    """Though the field is essential, NA is read as an empty cell."""
    reads_phrases: bool = False
    """Whether one choice among other words settles it, as in "Died after surgery" and "Intact Female"."""
    includes: Mapping[str, str] = field(default_factory=dict)
    """A choice, and one that goes without saying beside it, as in "Spay and vaccination"."""
    decides_count: bool = False
    """Whether a choice that is not understood could change the number of dogs, and so is asked about."""
    yes_and_no: tuple[str, str] | None = None
    """The choices that a tick and a cross mean."""
    months_below: Mapping[str, float] = field(default_factory=dict)
    """For an age given as a number, the months at which each choice ends."""
    longest: int = 200
    """The most characters in a text."""
    label: str = ""
    """What messages call its values, where the name would not do."""

    @property
    def headers(self) -> tuple[str, ...]:
        is_listed = words(self.name) in phrases(self.synonyms)
        return translated(self.synonyms if is_listed else f"{self.name},{self.synonyms}", "headers")


@dataclass(frozen=True)
class Rule:
    """What one field's Pandera check cannot say: a fault across fields or rows, or one that only earns a warning.

    Rows for which `is_broken` holds are reported against `field`, and set aside if `is_fatal`.
    """

    field: str
    is_broken: pl.Expr
    message: Message
    is_fatal: bool = True


@dataclass(frozen=True)
class Shape:
    """One way of laying a kind out in a table."""

    fields: tuple[Field, ...]
    needs: tuple[tuple[str, ...], ...]
    """A table has this shape if it has a column from each group."""
    finish: Callable[[pl.DataFrame], pl.DataFrame]
    """From parsed fields (absent ones are null) to the kind's columns. It keeps the `row` column."""
    rules: tuple[Rule, ...] = ()
    suspect: Callable[[set[str]], re.Pattern[str] | None] = lambda found: None
    """Given the fields found, the headers that must not be left unread if they hold numbers."""
    checks: Mapping[str, pa.Check] = field(default_factory=dict)
    """What single fields must pass before `finish`. A check's `error` is its message, as JSON."""

    @cached_property
    def columns(self) -> dict[str, pa.Column]:
        return {name: pa.Column(checks=check, nullable=True) for name, check in self.checks.items()}


@dataclass(frozen=True)
class Kind:
    """`name` is the inbox folder and the warehouse table; `schema` lists the columns of a valid record."""

    name: str
    shapes: tuple[Shape, ...]
    schema: pa.DataFrameSchema
    template: tuple[str, ...]
    """The headers of the blank spreadsheet that `init` writes."""
    identities: tuple[tuple[str, ...], ...] = (("record_id",),)
    """Within a city, records that agree on all the columns of one of these are the same record."""
    issuer: str | None = None
    """The column that names who numbered the records. Equal IDs from different issuers are different records."""
    internal: tuple[str, ...] = ("submission_id", "is_month")
    """Stored, but not among the canonical columns that `check` prints."""
    reads_repeats: bool = True
    """False where a record is a whole submission, which joining a form's repeat would lose or multiply."""
    spread: tuple[str, ...] = ()
    """The counts that are shared among the months of a longer period. With none, a record needs a day or a month."""
    counted: pl.Expr | None = None
    """The dogs that a record counts, where that is more than a plain count."""
    unit: Literal["dogs", "bites"] = "dogs"

    @property
    def dogs(self) -> pl.Expr:
        if self.counted is not None:
            return self.counted
        plain = [name for name in ("count", "seen", "dogs") if name in self.schema.columns]
        return pl.coalesce(*plain, 0) if plain else pl.sum_horizontal("marked", "unmarked")

    @property
    def columns(self) -> list[str]:
        return list(self.schema.columns)

    @property
    def field_names(self) -> list[str]:
        return list(dict.fromkeys(field.name for shape in self.shapes for field in shape.fields))
