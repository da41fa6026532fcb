"""One file's bytes to a batch of valid records. Nothing is stored."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date

import polars as pl

from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, RefusedFileError, UsageError
from earnotch.messages.problems import problem_table, row_warnings
from earnotch.messages.questions import Choice, Question, UnansweredError
from earnotch.readers.files import read_grids
from earnotch.readers.grid import ROW
from earnotch.schemas.inputs.kind import Kind
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.settings import Settings
from earnotch.settings.inputs import DATE_PARTS, NOTHING, Layout
from earnotch.sheets.file_notes import assumptions, count_set_aside, mostly_set_aside, unread_note, worth_naming
from earnotch.sheets.gathering import distinct, joined, parse_tables, readable
from earnotch.sheets.opening import OpenFile, open_file
from earnotch.sheets.receipts import grouped, receipt
from earnotch.sheets.reconciling.own_totals import reconcile
from earnotch.sheets.shaping.marks import Mark, marks_of
from earnotch.sheets.shaping.suggestion import suggest_layout
from earnotch.values.places import Gazetteer

_MOST_CELLS_REREAD = 2_000_000


@dataclass(frozen=True)
class Batch:
    """`rows` has the kind's columns with `sheet` and `row`, and `spelling`, a position in `places`."""

    rows: pl.DataFrame
    places: pl.DataFrame
    problems: pl.DataFrame
    withdrawn: tuple[str, ...]
    settings_used: set[str]
    """Which of `date_order`, `timezone` and `boundaries` could change the records."""
    suggested_layout: str | None
    dogs: int
    receipt: Message
    agrees: bool | None
    """Whether what was read agrees with the file's own totals, if it has any."""
    questions: tuple[Question, ...]
    """They are among the `problems` too."""
    layout: Layout
    marks: tuple[Mark, ...]

    @property
    def rows_kept(self) -> int:
        return self.rows.select(pl.struct("sheet", ROW).rle_id().max() + 1).item() or 0

    @property
    def rows_set_aside(self) -> int:
        return count_set_aside(self.problems)


def require_known_fields(settings: Settings) -> None:
    for number, layout in enumerate(settings.layout, 1):
        folder = layout.files.removeprefix("inbox/").partition("/")[0]
        kinds = [KINDS[folder]] if folder in KINDS else KINDS.values()
        known = list(dict.fromkeys([*(name for kind in kinds for name in kind.field_names), *DATE_PARTS]))
        told = (name for name in layout.read_as.values() if name != NOTHING)
        for name in (*layout.columns, *layout.constants, *layout.values, *told):
            if name not in known:
                raise UsageError(Message("settings.unknown_layout_field", number=number, name=name, known=known))


def read_batch(content: bytes, file: str, kind: Kind, settings: Settings, places: Gazetteer, today: date) -> Batch:
    """`file` is the path within the inbox, which chooses the layouts."""
    with refusing_faults():
        contents = read_grids(content, settings.layout_for(file).encoding)
        return read_open(open_file(contents, file, kind, settings, places, today))


@contextmanager
def refusing_faults() -> Iterator[None]:
    """One file that trips a parser must not stop the others."""
    try:
        yield
    except (EarnotchError, MemoryError):
        raise
    except (Exception, pl.exceptions.PanicException) as error:
        reason = f"{type(error).__name__}: {error}".splitlines()[0]
        raise RefusedFileError(Message("files.unreadable", reason=reason)) from error


def read_open(opened: OpenFile) -> Batch:
    try:
        batch = _read(opened)
    except UnansweredError as error:
        raise UnansweredError(*_with_dogs(opened, error.questions)) from None
    if not batch.questions:
        return batch
    questions = _with_dogs(opened, batch.questions)
    asked = problem_table(replace(question.problem(), file=opened.file_context.file) for question in questions)
    return replace(batch, questions=questions, problems=pl.concat([asked, batch.problems]))


def _with_dogs(opened: OpenFile, questions: tuple[Question, ...]) -> tuple[Question, ...]:
    """What each choice would give is found by reading the file again that way."""

    def tried(choice: Choice) -> Choice:
        try:
            return replace(choice, dogs=_read(opened.amended(choice.layout)).dogs)
        except RefusedFileError:
            return choice

    cells = sum(table.cells.height * table.cells.width for table in opened.tables)
    affordable = 3 if cells < _MOST_CELLS_REREAD and len(opened.tables) < 50 else int(cells < 10 * _MOST_CELLS_REREAD)
    return tuple(
        replace(question, choices=tuple(map(tried, question.choices))) if number < affordable else question
        for number, question in enumerate(questions)
    )


def _read(opened: OpenFile) -> Batch:
    file_context, places = opened.file_context, opened.places
    drafts = opened.shape()
    found = reconcile(parse_tables(opened, readable(drafts)), [draft for draft in drafts if not draft.match])
    counted = [part.draft for part in found.counted]
    rows, problems = joined(found.counted, file_context.kind)
    used = {name for part in found.counted for name in part.records.settings_used}
    needs_boundaries = (rows["zone"].is_null() & rows["latitude"].is_not_null()).any()
    rows, outside = places.locate(rows)
    unread = [(draft, columns) for draft in counted if (columns := worth_naming(draft))]
    notes = [
        *found.notes,
        *(note for draft in drafts if draft.match for note in draft.notes),
        *unread_note(unread),
        *assumptions(opened, used),
        *mostly_set_aside(rows, problems),
    ]
    unplaced = row_warnings(outside, Message("sheets.outside_every_zone"))
    problems = pl.concat([problem_table(notes), problems, unplaced])
    cities = {city: places.resolve(city, None)[0] for city in problems["city"].drop_nulls().unique()}
    table = places.place_table(rows)
    agrees = all(found.agreements) if found.agreements else None
    questions = [
        *(q for part in found.counted for q in (*part.draft.questions, *part.records.questions)),
        *found.questions,
    ]
    return Batch(
        _with_places(rows, table),
        table,
        grouped(problems.with_columns(pl.col("city").replace(cities), file=pl.lit(file_context.file))),
        tuple(submission for draft in counted for submission in draft.table.withdrawn),
        used | ({"boundaries"} if needs_boundaries else set()),
        suggest_layout(unread[0][0]) if unread else None,
        int(rows.select(file_context.kind.dogs.sum()).item() or 0),
        receipt(rows, table, file_context.kind, count_set_aside(problems), agrees),
        agrees,
        distinct(questions),
        file_context.layout,
        tuple(mark for draft in drafts for mark in marks_of(draft, draft in counted)),
    )


def _with_places(rows: pl.DataFrame, places: pl.DataFrame) -> pl.DataFrame:
    if places["city"].n_unique() == 1 and not places["zone"].has_nulls():
        spelling = rows["zone"].cast(pl.Enum(places["zone"])).to_physical().cast(pl.UInt32)  # Quicker than a join.
        placed = rows.with_columns(spelling=spelling)
    else:
        spellings = places.select("city", "zone").with_row_index("spelling")
        placed = rows.join(spellings, on=["city", "zone"], nulls_equal=True, maintain_order="left")
    return placed.drop("city", "zone", "latitude", "longitude")
