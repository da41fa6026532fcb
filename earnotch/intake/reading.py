"""One file's bytes to a batch of valid records. Nothing is stored."""

import re
from dataclasses import dataclass, replace
from datetime import date
from fnmatch import fnmatchcase

import polars as pl

from earnotch.errors import RefusedFileError, UsageError
from earnotch.intake.places import Gazetteer
from earnotch.names import words
from earnotch.problems import Problem, problem_table
from earnotch.readers.dates import evident_order, read_date
from earnotch.readers.exports import flatten_exports
from earnotch.readers.files import read_grids
from earnotch.readers.grid import ROW, Grid, Table
from earnotch.readers.loggers import read_logger
from earnotch.readers.tables import find_tables
from earnotch.schemas.headers import HeaderScore, Match, explain_mismatch, match_table
from earnotch.schemas.kind import Kind
from earnotch.schemas.kinds import KINDS
from earnotch.schemas.records import Records, parse_records
from earnotch.schemas.suggestion import suggest_layout
from earnotch.schemas.values import Conventions
from earnotch.settings import Settings
from earnotch.settings.inputs import Layout

_SUMMARY_SHEET = re.compile(r"\b(summary|totals?|pivot|dashboard|abstract|сводка|итоги?|सारांश)\b")
_HARMLESS_HEADER = re.compile(
    r"((s|sl|sr|serial) ?(no|number|n)?|no|id|row|index|year|month|day|week|time|notes?|remarks?|comments?|"
    r"colou?r|vet|surgeon|observer|weather|weight( kg)?|total|)"
)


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

    @property
    def rows_kept(self) -> int:
        return self.rows.select(pl.struct("sheet", ROW).rle_id().max() + 1).item() or 0

    @property
    def rows_set_aside(self) -> int:
        return self.problems.filter(pl.col("severity") == "error").n_unique(["sheet", ROW])


class UnrecognisedTableError(RefusedFileError):
    def __init__(self, message: str, suggested_layout: str) -> None:
        super().__init__(message)
        self.suggested_layout = suggested_layout


def require_known_fields(settings: Settings) -> None:
    for number, layout in enumerate(settings.layout, 1):
        folder = layout.files.removeprefix("inbox/").partition("/")[0]
        kinds = [KINDS[folder]] if folder in KINDS else KINDS.values()
        known = list(dict.fromkeys(name for kind in kinds for name in kind.field_names))
        for name in (*layout.columns, *layout.constants, *layout.values):
            if name not in known:
                raise UsageError(f'earnotch.toml: layout #{number} names "{name}". Use {", ".join(known)}.')


def read_batch(content: bytes, file: str, kind: Kind, settings: Settings, places: Gazetteer, today: date) -> Batch:
    """`file` is the path within the inbox, which chooses the layouts."""
    layout = settings.layout_for(file)
    contents = read_grids(content, layout.encoding)
    notes = []
    if contents.assumed_encoding:
        message = f"The text is not UTF-8 and was read as {contents.assumed_encoding}. If names look wrong, set "
        notes.append(Problem("warning", "encoding", f"{message}encoding in a [[layout]]."))
    matches = _match(_tables(contents.grids, kind, layout), kind, layout, file, notes)
    if not layout.columns:
        notes += _unread_columns(matches, kind, file)
    conventions = Conventions(
        today,
        settings.programme.timezone,
        layout.date_order or settings.programme.date_order,
        layout.decimal,
        layout.excel_dates,
    )
    records = _parse(matches, kind, layout, conventions, file)
    needs_boundaries = (records.rows["zone"].is_null() & records.rows["latitude"].is_not_null()).any()
    rows, outside = places.locate(records.rows)
    notes += [
        Problem("warning", "value", "Its coordinates lie outside every zone, so it has no zone.", sheet=sheet, row=row)
        for sheet, row in outside.select("sheet", ROW).iter_rows()
    ]
    problems = pl.concat([problem_table(notes), records.problems])
    cities = {city: places.resolve(city, None)[0] for city in problems["city"].drop_nulls().unique()}
    table = places.place_table(rows)
    is_partly_read = any(note.check == "unread_columns" for note in notes)
    return Batch(
        _with_places(rows, table),
        table,
        problems.with_columns(pl.col("city").replace(cities), file=pl.lit(file)),
        tuple(submission for match in matches for submission in match.table.withdrawn),
        records.settings_used | ({"boundaries"} if needs_boundaries else set()),
        suggest_layout(file, matches[0].table, kind) if is_partly_read else None,
    )


def _tables(grids: list[Grid], kind: Kind, layout: Layout) -> list[Table]:
    if layout.sheets:
        patterns = [pattern.casefold() for pattern in layout.sheets]
        grids = [
            grid for grid in grids if not grid.sheet or any(fnmatchcase(grid.sheet.casefold(), p) for p in patterns)
        ]
    score = HeaderScore(kind, layout)
    tables = [
        table
        for grid in grids
        for table in find_tables(read_logger(grid, layout.date_order) or kind.reshape(grid), score)
    ]
    if not tables:
        raise RefusedFileError(
            "It holds no table" + (" on the sheets that its layout names." if layout.sheets else ".")
        )
    return tables


def _match(tables: list[Table], kind: Kind, layout: Layout, file: str, notes: list[Problem]) -> list[Match]:
    """The tables that hold this kind of record. Every other table is accounted for in `notes`."""
    matches, others = [], []
    for readings in flatten_exports(tables):
        readings = readings if kind.reads_repeats else readings[-1:]
        found = [match for table in readings if (match := match_table(table, kind, layout))]
        if found:
            # A repeat is read only if it adds to what its parent says: a repeat of photographs does not.
            matches.append(max(reversed(found), key=lambda match: len(match.columns)))
        else:
            others.append(readings[0])
    if not matches:
        table = max(others, key=lambda table: table.cells.height)
        raise UnrecognisedTableError(explain_mismatch(table, kind, layout), suggest_layout(file, table, kind))
    detailed = [match for match in matches if len(match.columns) > 1 and not _is_summary(match.table)]
    if detailed and not layout.sheets:
        others += [match.table for match in matches if not any(match is kept for kept in detailed)]
        matches = detailed
    for table in others:
        may_hold_records = _has_dates(table) and not _is_summary(table)
        notes.append(
            Problem(
                "blocking" if may_hold_records else "warning",
                "sheet_not_read",
                f"This table was not read, as it does not look like {kind.name}. If it is, give it the same "
                "headers as the others; if not, name the sheets to read in a [[layout]].",
                sheet=table.source.sheet,
            )
        )
    return matches


def _is_summary(table: Table) -> bool:
    return bool(_SUMMARY_SHEET.search(words(table.source.sheet or "")))


def _has_dates(table: Table) -> bool:
    is_date = pl.all().str.contains(r"^\d{1,4}[/.-]\w{1,3}[/.-]\d\d")
    return bool(table.cells.drop(ROW).select(pl.any_horizontal(is_date).any()).item())


def _unread_columns(matches: list[Match], kind: Kind, file: str) -> list[Problem]:
    unread: dict[str, None] = {}
    for match in matches:
        suspect = match.shape.suspect(set(match.columns))
        for column, header in match.unread.items():
            values = match.table.cells[column].drop_nulls()
            is_harmless = _HARMLESS_HEADER.fullmatch(words(header)) or header.startswith("_")
            if is_harmless or values.is_empty():
                continue
            if suspect and suspect.search(words(header)) and _holds_counts(values) and not match.table.is_export:
                raise UnrecognisedTableError(
                    f'The column "{header}" was not recognised and may hold numbers of dogs. Say which columns to '
                    'read in a [[layout]]; "earnotch check" prints one to start from.',
                    suggest_layout(file, match.table, kind),
                )
            if not match.table.is_export:
                unread[f'"{header}"'] = None
    message = f"These columns were not recognised, so not read: {', '.join(unread)}. A [[layout]] can map them."
    return [Problem("warning", "unread_columns", message)] if unread else []


def _holds_counts(values: pl.Series) -> bool:
    numbers = values.head(200).str.replace_all(",", "").cast(pl.Int64, strict=False).drop_nulls()
    is_serial = len(numbers) > 2 and (numbers.diff() == 1).all()
    return len(numbers) * 2 > min(len(values), 200) and (numbers > 1).any() and not is_serial


def _parse(matches: list[Match], kind: Kind, layout: Layout, conventions: Conventions, file: str) -> Records:
    if conventions.date_order is None and len(matches) > 1:
        conventions = replace(conventions, date_order=_shared_order(matches))
    rows, problems, used = [], [], set[str]()
    for match in matches:
        source = match.table.source
        own = replace(conventions, decimal=conventions.decimal or source.decimal, is_workbook=source.is_workbook)
        records = parse_records(match, kind, layout, own, file)
        rows.append(records.rows.with_columns(sheet=pl.lit(source.sheet, pl.String)))
        problems.append(records.problems)
        used |= records.settings_used
    return Records(pl.concat(rows), pl.concat(problems), used)


def _shared_order(matches: list[Match]) -> str | None:
    """A date column that runs on over several sheets is one column."""
    texts = (match.table.cells[match.columns["date"]] for match in matches if "date" in match.columns)
    return evident_order(read_date(text) for column in texts for text in column.unique().drop_nulls())


def _with_places(rows: pl.DataFrame, places: pl.DataFrame) -> pl.DataFrame:
    spellings = places.select("city", "zone").with_row_index("spelling")
    joined = rows.join(spellings, on=["city", "zone"], nulls_equal=True, maintain_order="left")
    return joined.drop("city", "zone", "latitude", "longitude")
