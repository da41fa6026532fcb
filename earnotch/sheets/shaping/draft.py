"""A table while it is being tidied, with an account of each row and column that is taken out of it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, Literal, NoReturn

import polars as pl

from earnotch.messages import Message, listed
from earnotch.messages.problems import Problem
from earnotch.messages.questions import Choice, Question, UnansweredError
from earnotch.readers.grid import ROW, Table
from earnotch.schemas.inputs.kind import Field, Kind
from earnotch.settings.inputs import DATE_PARTS, NOTHING, Layout
from earnotch.sheets.shaping.cell_text import Mask, are_numbers, filled
from earnotch.sheets.shaping.cells import Cells
from earnotch.sheets.shaping.exports import is_bookkeeping
from earnotch.sheets.shaping.file_context import FileContext
from earnotch.sheets.shaping.headers import Match, column_named, likely_fields
from earnotch.sheets.shaping.keywords import Keywords, keywords_of
from earnotch.sheets.shaping.tables import RawTable

Role = Literal["read", "header", "heading", "total", "set_aside", "unaccounted"]

_THIS_MONTH = r"(?i)\b(this|during|current|for|in|per|за|del|en el|este|neste|no m[êe]s)\b|इस |में|นี้"
_OF_ONE = ("sex", "age", "dog_id", "patient", "patient_sex", "patient_age")


def above(key: str) -> str:
    """The column that has, for each row, what the titles and headings over it say."""
    return f"above {key}"


def leaving_out(sheet: str) -> Choice:
    return Choice(Message("answers.leave_out_sheet", sheet=sheet), {"skip_sheets": [sheet]})


@dataclass(frozen=True)
class Check:
    """One of the file's own totals, and what its parts come to."""

    row: int
    column: str
    stated: float
    found: float
    is_across: bool = False


@dataclass(eq=False)
class Draft(Cells):
    typed: Table
    file_context: FileContext
    levels: dict[str, tuple[str, ...]] = field(init=False)
    fields: dict[str, Field] = field(init=False)
    """By column, the field that its header suggests."""
    pinned: dict[str, str] = field(default_factory=dict)
    """By field, the column that is read as it, whatever the headers suggest."""
    spent: dict[str, Role] = field(default_factory=dict)
    """Columns that are accounted for, and not to be read."""
    origins: dict[str, list[str]] = field(default_factory=dict)
    """For a column that was made here, those that it came from."""
    dropped: dict[int, Role] = field(default_factory=dict)
    sums: dict[str, list[str]] = field(default_factory=dict)
    """Columns that are the sum of others."""
    adding_labels: dict[str, float] = field(default_factory=dict)
    """Labels whose rows add up others, and the odds against that being chance."""
    shares: list[str] = field(default_factory=list)
    plain: str | None = None
    """The column of numbers whose headers named only a month or a ward."""
    checks: list[Check] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    is_wide: bool = False
    is_reshaped: bool = False
    lists_losses: bool = False
    """Whether it is a sheet of the dogs that died or were kept."""
    doubts: tuple[Question, ...] = ()
    """Questions that keep it from being read."""
    match: Match | None = None

    def __post_init__(self) -> None:
        self.table = self.typed
        plain = {column: (header,) for column, header in self.typed.headers.items()}
        self.levels = plain | (self.typed.levels if isinstance(self.typed, RawTable) else {})
        self.recognise()

    def recognise(self) -> None:
        self.fields = likely_fields(self.table, self.levels, self.kind, self.layout)
        for name, column in self.pinned.items():
            self.pin(name, column)

    def pin(self, name: str, column: str) -> None:
        """Read the column as this field, whatever its header."""
        self.pinned[name] = column
        options = [field for shape in self.kind.shapes for field in shape.fields if field.name == name]
        if options and column in self.cells.columns:
            is_tally = any(text.isdecimal() and text not in "01" for text in self.sample(column))
            self.fields = {other: field for other, field in self.fields.items() if field.name != name}
            self.fields[column] = max(options, key=lambda field: (field.type == "count") == is_tally)

    @property
    def kind(self) -> Kind:
        return self.file_context.kind

    @property
    def layout(self) -> Layout:
        return self.file_context.layout

    @property
    def sheet(self) -> str | None:
        return self.table.source.sheet

    @property
    def needs_dates(self) -> bool:
        """One-off surveys need none, and come in plainer shapes."""
        return ("date",) in self.kind.shapes[0].needs

    @property
    def is_clinic(self) -> bool:
        return any(field.name == "outcome" for field in self.kind.shapes[0].fields)

    @property
    def is_understood(self) -> bool:
        """Whether a header was recognised, and so is in a language that the word lists know."""
        return any(not self.is_pinned(column) for column in self.fields) or bool(self.date_parts)

    @property
    def count_field(self) -> str | None:
        """What a number is when its header gives only its month or ward."""
        return next((name for name in ("count", "bites") if name in self.kind.field_names), None)

    @property
    def date_parts(self) -> list[str]:
        return [self.pinned[part] for part in DATE_PARTS if part in self.pinned]

    @property
    def is_summary(self) -> bool:
        """Whether its name or its nearest title says that it adds up other tables."""
        titles = self.typed.titles if isinstance(self.typed, RawTable) and self.typed.cells.height else {}
        nearest = [row for number, row in sorted(titles.items()) if number < self.typed.cells[ROW][0]][-1:]
        is_titled = any(keywords_of(text).is_only("summary", "total") for row in nearest for text in filled(row))
        return is_titled or keywords_of(self.sheet or "").has("summary", "total")

    @property
    def is_kept(self) -> bool:
        """Whether a layout asks for its sheet by name."""
        return bool(self.layout.sheets) or self.sheet in self.layout.keep_sheets

    @property
    def open_columns(self) -> list[str]:
        return [column for column in self.table.headers if column not in self.spent]

    @property
    def unknown_columns(self) -> list[str]:
        return [c for c in self.open_columns if c not in self.fields and not self.is_pinned(c)]

    @property
    def count_columns(self) -> list[str]:
        """Those that may hold numbers of dogs."""
        return [column for column in self.open_columns if self._may_count(column)]

    @property
    def label_columns(self) -> list[str]:
        """Those that say whose a row's numbers are, apart from the date."""
        known = [c for c in self.open_columns if c in self.fields and self.fields[c].type in ("text", "choice")]
        unknown = [c for c in self.unknown_columns if self.sample(c) and not are_numbers(self.sample(c))]
        return known + [column for column in unknown if not self.keywords(column).has("note")]

    @property
    def lists_dogs(self) -> bool:
        """Whether it has the columns of a table in which a row is one animal."""
        has_count = any(field.type == "count" and field.is_essential for field in self.fields.values())
        return not (has_count or self.is_wide) and any(self.column(name) for name in _OF_ONE)

    def _may_count(self, column: str) -> bool:
        if column in self.fields:
            return self.fields[column].type == "count"
        keywords = self.keywords(column)
        is_date_part = keywords.is_only(*DATE_PARTS) and not re.search(_THIS_MONTH, self.header(column))
        is_note = keywords.has("note") and not any(map(str.isdecimal, keywords.rest))  # "Week 2" heads a count.
        is_other = is_date_part or keywords.is_only("serial") or is_note or self.is_pinned(column)
        return not is_other and are_numbers(self.sample(column)) and not self._numbers_rows(column)

    def _numbers_rows(self, column: str) -> bool:
        """Whether it runs 1, 2, 3, perhaps afresh for each block. In the first column, two rows show that."""
        whole = [int(text) for text in self.sample(column) if text.isdecimal() and len(text) < 19]
        steps = [later == earlier + 1 for earlier, later in pairwise(whole) if later != 1 or earlier == 0]
        if not whole or not all(steps):
            return False
        keywords = self.keywords(column)
        is_named = keywords.has("dog", "cat", "total") or keywords.sex or keywords.stage
        return column == next(iter(self.table.headers)) or (len(steps) * 2 >= len(whole) > 3 and not is_named)

    def above(self, key: str) -> set[str]:
        """All that its titles and headings say under this key."""
        return set(self.distinct(above(key))) if above(key) in self.cells.columns else set()

    def is_pinned(self, column: str) -> bool:
        return column in self.pinned.values()

    def is_told(self, column: str) -> bool:
        """Whether its field is settled already, by a layout or an earlier step."""
        return self.is_pinned(column) or (bool(self.layout.columns) and column in self.fields)

    def is_bookkeeping(self, column: str) -> bool:
        return self.table.is_export and is_bookkeeping(self.header(column))

    def has_percentages(self, column: str) -> bool:
        return any("%" in text for text in self.sample(column)[:5])

    def column(self, name: str) -> str | None:
        known = (column for column, field in self.fields.items() if field.name == name and column not in self.spent)
        return self.pinned.get(name) or next(known, None)

    def named(self, header: str) -> str | None:
        return column_named(self.table, header)

    def header(self, column: str) -> str:
        return self.table.headers.get(column) or self.typed.headers.get(column, "")

    def keywords(self, column: str) -> Keywords:
        return keywords_of(" ".join(self.levels.get(column, ())))

    def make(self, name: str, values: pl.Expr | pl.Series, origins: Sequence[str] = ()) -> None:
        """Read `values` as the field `name`, in place of the columns that they were worked out from."""
        column = f"made {name} {self.cells.width}"
        self.put(column, values)
        header = ", ".join(map(self.header, origins)) or name
        self.table = replace(self.table, headers=self.table.headers | {column: header})
        self.levels[column] = (header,)
        self.origins[column] = self.sources(origins)
        self.spent |= dict.fromkeys(origins, "read")
        self.pin(name, column)

    def sources(self, columns: Iterable[str]) -> list[str]:
        return [source for column in columns for source in self.origins.get(column, [column])]

    def reshape(self, headers: dict[str, str], cells: pl.DataFrame) -> None:
        self.replace_table(headers=headers, cells=cells)
        self.sums, self.plain, self.is_reshaped = {}, None, True

    def drop(self, rows: Mask, role: Role) -> None:
        if rows.any():
            self.dropped |= dict.fromkeys(self.cells[ROW].filter(rows), role)
            self.replace_table(cells=self.cells.filter(~rows))

    def warn(self, check: str, message: Message, column: str | None = None, row: int | None = None) -> None:
        header = column and self.header(column)
        self.notes.append(Problem("warning", check, message, sheet=self.sheet, row=row, column=header))

    def ask(self, text: Message, *choices: Choice, column: str | None = None, **place: Any) -> None:
        """The table is loaded meanwhile."""
        self.questions.append(Question(text, choices, self.sheet, column=column and self.header(column), **place))

    def stop(self, text: Message, *choices: Choice, column: str | None = None, **place: Any) -> NoReturn:
        raise UnansweredError(Question(text, choices, self.sheet, column=column and self.header(column), **place))

    def reading(self, **columns: Sequence[str]) -> dict[str, Any]:
        """The layout that reads these columns as these fields."""
        return {"read_as": {self.header(column): name for name, own in columns.items() for column in own}}

    def choices_of(self, name: str, columns: Sequence[str]) -> list[Choice]:
        """A choice of each column for the field, which sets the others aside."""
        return [
            Choice(
                Message("answers.read_column_as", column=self.quoted([column]), field=name),
                self.reading(**{NOTHING: columns, name: [column]}),
            )
            for column in columns
        ]

    def ignoring(self, columns: Sequence[str]) -> dict[str, Any]:
        return self.reading(**{NOTHING: columns})

    def quoted(self, columns: Sequence[str]) -> Message:
        return listed([self.header(column) for column in columns])
