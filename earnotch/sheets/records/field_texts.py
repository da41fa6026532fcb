"""One table's text by field, and the problems found in it."""

from collections.abc import Mapping
from dataclasses import replace

import polars as pl
from pandera.polars import Column

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.messages.problems import PROBLEM_SCHEMA, Problem, problem_table, with_messages
from earnotch.messages.questions import Question
from earnotch.readers.grid import ROW
from earnotch.settings.inputs import Layout
from earnotch.sheets.records.validation import failures
from earnotch.sheets.shaping.headers import Match
from earnotch.values.species import holds_species, initials

_LONGEST_VALUE = 200
_SLOT = "\ue000"


class FieldTexts:
    """Rows are told apart by their `index`, as several may come from one row of the file."""

    def __init__(self, match: Match, layout: Layout, file: str) -> None:
        self.match = _with_species(match, layout)
        self.layout = layout
        self.cells = match.table.cells
        self.fields = {field.name: field for field in match.shape.fields}
        constants = layout.constants_for(file, match.table.source.sheet)
        texts = {name: self._text(name, constants.get(name)) for name in self.fields}
        self.text = {name: text for name, text in texts.items() if text is not None}
        self.problems: list[pl.DataFrame] = []
        self.questions: list[Question] = []
        self.set_aside: set[int] = set()

    def _text(self, name: str, constant: str | None) -> pl.Series | None:
        column = self.match.columns.get(name)
        if column is None and constant is None:
            return None
        text = self.cells[column] if column else pl.repeat(None, self.cells.height, dtype=pl.String, eager=True)
        if self.fields[name].type == "count" and (copies := self.match.table.source.merged.get(column or "")):
            text = text.set(self.cells[ROW].is_in(copies), "0")  # A merged total counts once.
        if constant is not None:
            text = text.fill_null(constant)
        if given := self.layout.values.get(name):
            loose = {words(key) or key: value for key, value in given.items()}
            seen = text.unique().drop_nulls()
            text = text.replace({t: given.get(t, loose.get(words(t) or t, t)) or None for t in seen})
        if name == "species" and (letters := initials(text.unique().drop_nulls().to_list())):
            text = text.replace(letters)
        return text

    def header(self, name: str) -> str:
        return self.match.table.headers.get(self.match.columns.get(name, ""), name)

    def validate(self, rows: pl.DataFrame, columns: Mapping[str, Column]) -> None:
        """Set aside the rows that fail Pandera's checks."""
        for column, fault, positions in failures(rows, columns):
            self.report(rows[positions], column, fault, is_fatal=True)

    def report(
        self,
        rows: pl.DataFrame,
        name: str,
        fault: Message | Mapping[str, Message],
        is_fatal: bool,
        consequence: Message | None = None,
    ) -> None:
        """The `fault` of these rows' cells, or of each text among them."""
        if rows.is_empty():
            return
        if is_fatal:
            self.set_aside.update(rows["index"])
            consequence = Message("cells.set_aside")

        problems = rows.select(
            ROW,
            "city",
            column=self.match.headers_at(name, rows["index"]),
            value=pl.lit(self.text[name].gather(rows["index"]) if name in self.text else None, pl.String),
            severity=pl.lit("error" if is_fatal else "warning"),
            sheet=pl.lit(self.match.table.source.sheet, pl.String),
            check=pl.lit("row_set_aside" if is_fatal else "value"),
        )
        problems = _with_sentences(problems, fault, consequence)
        self.problems.append(pl.concat([problem_table(), problems], how="diagonal_relaxed").cast(PROBLEM_SCHEMA))

    def note(self, name: str, message: Message, check: str = "value") -> None:
        """One warning for a whole column."""
        sheet = self.match.table.source.sheet
        self.problems.append(problem_table([Problem("warning", check, message, sheet=sheet, column=self.header(name))]))

    def ask(self, question: Question) -> None:
        self.questions.append(replace(question, sheet=self.match.table.source.sheet))

    def ask_about_row(self, rows: pl.DataFrame, text: Message) -> None:
        """A question that only a corrected file answers, about the first of `rows`."""
        self.ask(Question(text, row=rows[ROW][0]))

    @staticmethod
    def drop(rows: pl.DataFrame, indexes: set[int]) -> pl.DataFrame:
        return rows.filter(~pl.col("index").is_in(list(indexes))) if indexes else rows


def _with_sentences(
    cells: pl.DataFrame, fault: Message | Mapping[str, Message], result: Message | None
) -> pl.DataFrame:
    """Each distinct fault is worded once, and the cells' texts are put in afterwards, as there may be a million."""
    faults = [fault] if isinstance(fault, Message) else list(dict.fromkeys(fault.values()))
    number = pl.lit(0)
    if not isinstance(fault, Message):
        numbers = {own: n for n, own in enumerate(faults)}
        number = pl.col("value").replace_strict({text: numbers[own] for text, own in fault.items()})

    def sentence(n: int, is_empty: bool) -> Message:
        cell = Message("cells.the_cell") if is_empty else _SLOT
        return Message("cells.fault", cell=cell, fault=faults[n], consequence=result)

    text = pl.col("value").fill_null("")
    escaped = pl.struct(t=text).struct.json_encode().str.strip_prefix('{"t":"').str.strip_suffix('"}')
    cells = cells.with_columns(pl.col("value").str.head(_LONGEST_VALUE), n=number, is_empty=pl.col("value").is_null())
    return (
        with_messages(cells, sentence, "n", "is_empty")
        .with_columns(_filled("message", text), _filled("message_json", escaped))
        .drop("n", "is_empty")
    )


def _filled(column: str, text: pl.Expr) -> pl.Expr:
    parts = pl.col(column).str.splitn(_SLOT, 2).struct
    return pl.concat_str(parts[0], text, parts[1].fill_null("")).alias(column)


def _with_species(match: Match, layout: Layout) -> Match:
    """Even a layout that names its columns does not mean cats to count."""
    if "species" not in match.columns:
        for column, header in match.unread.items():
            if header not in layout.read_as and holds_species(match.table.cells[column]):
                return replace(match, columns=match.columns | {"species": column})
    return match
