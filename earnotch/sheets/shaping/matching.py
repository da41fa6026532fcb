"""Choosing the tables and columns of a file that hold a kind of record."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fnmatch import fnmatchcase

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.messages.errors import RefusedFileError
from earnotch.messages.questions import UnansweredError
from earnotch.readers.grid import Grid, Table
from earnotch.schemas.inputs.kind import Kind
from earnotch.settings.inputs import Layout
from earnotch.sheets.shaping import topics
from earnotch.sheets.shaping.accounting import account_for_columns
from earnotch.sheets.shaping.cell_text import is_date
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.file_context import FileContext
from earnotch.sheets.shaping.folders import doubt_folder
from earnotch.sheets.shaping.forms import doubt_tallies, tables_to_read
from earnotch.sheets.shaping.headers import HeaderScore, Match, match_table
from earnotch.sheets.shaping.history_forms import with_history_column
from earnotch.sheets.shaping.instructions import require_filters_apply
from earnotch.sheets.shaping.labelling import apply_labels
from earnotch.sheets.shaping.loggers import read_logger
from earnotch.sheets.shaping.running_totals import read_running_totals
from earnotch.sheets.shaping.tables import RawTable, find_tables
from earnotch.sheets.shaping.tidying import tidy
from earnotch.sheets.shaping.unlabelled_totals import shared_total_labels

_MAY_RUN = ("count", "females", "males", "bites")


def tables_in(grids: list[Grid], kind: Kind, layout: Layout) -> list[RawTable]:
    score = HeaderScore(kind, layout)
    tables = [
        table
        for grid in grids
        if not grid.sheet
        or (_is_among(grid.sheet, layout.sheets or ("*",)) and not _is_among(grid.sheet, layout.skip_sheets))
        for table in find_tables(
            read_logger(grid, layout.date_order, layout.constants.get("category")) or _reshaped(grid, kind), score
        )
    ]
    if not tables:
        is_chosen = layout.sheets or layout.skip_sheets
        raise RefusedFileError(Message("files.no_table_on_chosen_sheets" if is_chosen else "files.no_table"))
    return tables


def _is_among(sheet: str, patterns: tuple[str, ...]) -> bool:
    return any(sheet == pattern or fnmatchcase(sheet.casefold(), pattern.casefold()) for pattern in patterns)


def _reshaped(grid: Grid, kind: Kind) -> Grid:
    """Capture histories come in forms that are no table of fields."""
    return with_history_column(grid) if "history" in kind.field_names else grid


def form_of(table: RawTable) -> tuple[str, ...]:
    """Its headers without months, years or days, which change from one file of a form to the next."""
    names = (name for levels in table.levels.values() for name in levels)
    return tuple(dict.fromkeys(name for name in names if words(name) and not name.isdecimal() and not is_date(name)))


def shape_tables(tables: list[RawTable], file_context: FileContext) -> list[Draft]:
    """A draft of each table. It has a `match` if it can be read, and may have `doubts` that keep it from being read."""
    readings = tables_to_read(list(tables), file_context.kind, file_context.layout)
    drafts = _tidied(readings, file_context)
    if labels := shared_total_labels(drafts):
        drafts = _tidied(readings, replace(file_context, total_labels=labels))
    sound = [draft for draft in drafts if not draft.doubts and not draft.cells.is_empty() and _matched(draft)]
    in_file = {topic for draft in sound for topic in topics.topics_of(draft)}
    for draft in sound:
        topics.apply_topics(draft, in_file)
    apply_labels([draft for draft in sound if not (draft.cells.is_empty() or draft.is_summary or draft.lists_losses)])
    for draft in drafts:
        if not draft.doubts and (match := _matched(draft)):
            with _noting_doubts(draft):
                _account(draft, match)
    return drafts


def _tidied(tables: list[Table], file_context: FileContext) -> list[Draft]:
    drafts = [Draft(table, file_context) for table in tables]
    require_filters_apply(drafts)
    for draft in drafts:
        with _noting_doubts(draft):
            tidy(draft, is_only_table=len(drafts) == 1)
    return drafts


def _matched(draft: Draft) -> Match | None:
    return match_table(draft.table, draft.levels, draft.kind, draft.layout, draft.pinned, draft.spent)


def _account(draft: Draft, match: Match) -> None:
    if not draft.cells.is_empty():
        doubt_folder(draft, match)
        doubt_tallies(draft)
        account_for_columns(draft, match)
        read_running_totals(
            draft, [match.columns[name] for name in _MAY_RUN if name in match.columns and draft.kind.spread]
        )
    draft.match = Match(draft.table, match.shape, match.columns)


@contextmanager
def _noting_doubts(draft: Draft) -> Iterator[None]:
    try:
        yield
    except UnansweredError as error:
        draft.doubts = error.questions
