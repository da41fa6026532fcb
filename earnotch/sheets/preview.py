"""Reading one file as a run would, from anywhere, without storing it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from earnotch.messages import Message
from earnotch.messages.errors import RefusedFileError
from earnotch.messages.problems import Problem, file_refused, problem_table
from earnotch.messages.questions import Question, UnansweredError
from earnotch.readers import limits
from earnotch.readers.files import read_grids
from earnotch.schemas.inputs.common import UNDATED
from earnotch.schemas.inputs.kind import Kind
from earnotch.settings import Settings
from earnotch.settings.inputs import Layout, Programme
from earnotch.settings.workspace import Workspace
from earnotch.sheets.guessing import likeliest_kind
from earnotch.sheets.marking import MarkedSheet, marked_sheets
from earnotch.sheets.opening import OpenFile, open_file
from earnotch.sheets.reading import Batch, read_open, refusing_faults, require_known_fields
from earnotch.sheets.shaping.marks import marks_of
from earnotch.sheets.shaping.suggestion import suggest_layout
from earnotch.values.places import Gazetteer
from earnotch.values.spelling import Usage, misspelt_cities, misspelt_zones

_NO_CITY = "?"


@dataclass(frozen=True)
class Preview:
    """`records` has the kind's canonical columns, and `problems` those of problems.csv."""

    file: str
    records: pl.DataFrame
    problems: pl.DataFrame
    questions: tuple[Question, ...]
    batch: Batch | None
    refusal_message: Message | None
    opened: OpenFile | None

    @property
    def receipt_message(self) -> Message:
        return self.batch.receipt if self.batch else Message("sheets.nothing_read")

    @property
    def receipt(self) -> str:
        return str(self.receipt_message)

    @property
    def refusal(self) -> str | None:
        return None if self.refusal_message is None else str(self.refusal_message)

    @property
    def dogs(self) -> int:
        return self.batch.dogs if self.batch else 0

    @property
    def form(self) -> tuple[str, ...]:
        return self.opened.form if self.opened else ()

    @property
    def layout(self) -> Layout:
        return self.opened.file_context.layout if self.opened else Layout(files="*")

    @property
    def suggested_layout(self) -> str | None:
        if self.batch:
            return self.batch.suggested_layout
        with suppress(RefusedFileError), refusing_faults():
            if self.opened and self.questions:
                draft = max(self.opened.shape(), key=lambda draft: draft.cells.height)
                return suggest_layout(draft) if draft.unknown_columns and not draft.match else None
        return None

    def sheets(self, most_rows: int = 200) -> list[MarkedSheet]:
        """The file's first rows, with what became of each cell."""
        if not self.opened:
            return []
        marks = self.batch.marks if self.batch else ()
        with suppress(RefusedFileError), refusing_faults():
            marks = marks or tuple(mark for draft in self.opened.shape() for mark in marks_of(draft, True))
        return marked_sheets(self.opened.contents.grids, marks, self.problems, most_rows)


def settings_of(workspace: Workspace | None) -> Settings:
    return workspace.settings if workspace else Settings(programme=Programme(name=_NO_CITY, city=_NO_CITY))


def preview(content: bytes, file: str, kind: Kind, workspace: Workspace | None) -> Preview:
    """`file` is the path that it would have within the inbox. A refusal is reported, not raised."""
    settings, opened = settings_of(workspace), None
    require_known_fields(settings)
    places = Gazetteer(settings, workspace)
    try:
        with refusing_faults():
            contents = read_grids(content, settings.layout_for(file).encoding)
            opened = open_file(contents, file, kind, settings, places, settings.programme.today())
            batch = read_open(opened)
    except RefusedFileError as error:
        records = pl.DataFrame(schema={column: pl.String for column in kind.columns if column not in kind.internal})
        refusal = file_refused(error.message, file)
        questions = error.questions if isinstance(error, UnansweredError) else ()
        return Preview(file, records, problem_table([refusal]), questions, None, error.message, opened)
    batch = replace(batch, problems=pl.concat([problem_table(_spellings(batch, places, file)), batch.problems]))
    return Preview(file, _canonical(batch, kind), batch.problems, batch.questions, batch, None, opened)


def preview_path(path: Path, kind: Kind, workspace: Workspace | None) -> Preview:
    limits.require_size(path.stat().st_size)
    file = f"{kind.name}/{path.name}"
    if workspace and path.resolve().is_relative_to(workspace.inbox):
        file = path.resolve().relative_to(workspace.inbox).as_posix()
    return preview(path.read_bytes(), file, kind, workspace)


def batch_of(path: Path, kind: Kind, workspace: Workspace | None) -> Batch:
    seen = preview_path(path, kind, workspace)
    if seen.batch is None:
        raise RefusedFileError(seen.refusal_message or seen.receipt_message)
    return seen.batch


def _canonical(batch: Batch, kind: Kind) -> pl.DataFrame:
    named = batch.places.select(city=pl.col("city_name").replace(_NO_CITY, None), zone="zone_name")
    day = pl.col("date").replace(UNDATED, None).dt.strftime("%Y-%m-%d")
    records = batch.rows.hstack(named[batch.rows["spelling"]]).with_columns(
        date=pl.when("is_month").then(day.str.head(7)).otherwise(day)
    )
    return records.select(column for column in kind.columns if column not in kind.internal)


def _spellings(batch: Batch, places: Gazetteer, file: str) -> Iterator[Problem]:
    def usages(rows: pl.DataFrame, name: str) -> list[Usage]:
        used = rows.drop_nulls(name).group_by(name).agg(pl.sum("rows"), pl.first("sheet", "row"))
        return [Usage(name, size, file, sheet, row) for name, size, sheet, row in used.iter_rows()]

    yield from misspelt_cities(usages(batch.places, "city_name"), places.cities())
    for (city,), rows in batch.places.group_by("city_name", maintain_order=True):
        yield from misspelt_zones(city, usages(rows, "zone_name"), places.zones(city))


def guess_kind(content: bytes, name: str, workspace: Workspace | None) -> str | None:
    """The kind of record that the file fits best, if any."""
    settings = settings_of(workspace)
    with suppress(RefusedFileError), refusing_faults():
        return likeliest_kind(content, name, settings, Gazetteer(settings, workspace))
    return None
