"""Exports of KoboToolbox, ODK Central and Epicollect5: submissions with their repeats, less those rejected."""

import re
from dataclasses import dataclass, replace

import polars as pl

from earnotch.messages import Message
from earnotch.messages.errors import RefusedFileError
from earnotch.readers.grid import Table

SUBMISSION = "submission_id"
"""The header under which every row of an export carries the ID of its submission."""

_REJECTED = ["rejected", "not approved", "validation_status_not_approved"]
_LOCATION = r"^(-?\d+\.\d+) (-?\d+\.\d+)( [-\d.]+){0,2}$"
_BOOKKEEPING = re.compile(
    r"_|ec5_|SET-OF-|meta[-/]|Submi(ssion|tter)|Attachments|(accuracy|UTM_\w+)_\d|((PARENT_)?KEY|ReviewState|DeviceID|"
    r"Edits|FormVersion|Status|created_(at|by)|uploaded_at|title|start|end|today|deviceid)$"
)


@dataclass(frozen=True)
class _Tool:
    key: str
    """Joins a table to its repeats."""
    parent_key: str
    identity: tuple[str, ...]
    """Stays the same from one export to the next. The first that is present counts."""
    review: str | None = None


_TOOLS = (
    _Tool("_index", "_parent_index", ("meta/rootUuid", "_uuid"), "_validation_status"),
    _Tool("KEY", "PARENT_KEY", ("KEY",), "ReviewState"),
    _Tool("ec5_uuid", "ec5_branch_owner_uuid", ("ec5_uuid",)),
)


@dataclass(frozen=True)
class Form:
    """A table with the repeats that hang from its rows. One that is no export has none."""

    table: Table
    repeats: tuple["Form", ...] = ()
    key: str = ""
    """The column that its repeats name."""
    parent_key: str = ""
    """In a repeat, the column that names its parent's row."""


def is_bookkeeping(header: str) -> bool:
    """Whether the tool adds this column, rather than the form asking it."""
    return bool(_BOOKKEEPING.match(header))


def bare_name(header: str) -> str:
    """A question's name or label, without its groups or its number."""
    return re.sub(r"^\d+_", "", re.split("/" if " " in header else "[/.:-]", header)[-1]) or header


def answers(table: Table) -> list[str]:
    return [column for column, header in table.headers.items() if not is_bookkeeping(header)]


def forms_in(tables: list[Table]) -> list[Form]:
    tables = [_with_coordinates(table) for table in tables]
    repeats = [(table, tool) for table in tables for tool in _TOOLS if table.find(tool.parent_key)]
    tops = [table for table in tables if not any(table is repeat for repeat, _ in repeats)]
    if repeats and not tops:
        raise RefusedFileError(Message("files.repeats_without_submissions"))
    return [_form(table, repeats) for table in tops]


def _with_coordinates(table: Table) -> Table:
    """Forms keep a location in one cell, as "latitude longitude altitude accuracy"."""
    is_form = any(table.find(header) for tool in _TOOLS for header in (tool.key, tool.parent_key, *tool.identity))
    if not is_form or any(header.lower().endswith("latitude") for header in table.headers.values()):
        return table
    for column in table.headers:
        sample = table.cells[column].drop_nulls().head(20)
        if len(sample) and sample.str.contains(_LOCATION).all():
            table = table.with_column("latitude", pl.col(column).str.extract(_LOCATION, 1))
            return table.with_column("longitude", pl.col(column).str.extract(_LOCATION, 2))
    return table


def _form(table: Table, repeats: list[tuple[Table, _Tool]]) -> Form:
    for tool in _TOOLS:
        identity = [column for column in map(table.find, tool.identity) if column]
        if identity and (tool.key != "KEY" or table.find("SubmissionDate") or repeats):
            own = [repeat for repeat, its_tool in repeats if its_tool is tool]
            return _with_repeats(_accepted(table, identity, tool), own, tool)
    return Form(table)


def _accepted(table: Table, identity: list[str], tool: _Tool) -> Table:
    table = table.with_column(SUBMISSION, pl.coalesce(identity).str.strip_prefix("uuid:"))
    review = table.find(tool.review) if tool.review else None
    is_rejected = pl.col(review).str.to_lowercase().is_in(_REJECTED).fill_null(False) if review else pl.lit(False)
    withdrawn = table.cells.filter(is_rejected)[str(table.find(SUBMISSION))].drop_nulls()
    # A phone on a weak connection can send one submission twice.
    is_first = pl.struct(answers(table)).is_first_distinct() | pl.col(str(table.find(SUBMISSION))).is_null()
    cells = table.cells.filter(~is_rejected).filter(is_first)
    return replace(table, cells=cells, withdrawn=tuple(withdrawn), is_export=True)


def _with_repeats(parent: Table, repeats: list[Table], tool: _Tool) -> Form:
    own = tuple(
        _with_repeats(_filled_in(repeat), [other for other in repeats if other is not repeat], tool)
        for repeat in repeats
        if _belongs_to(repeat, parent, repeats, tool)
    )
    return Form(parent, own, parent.find(tool.key) or "", parent.find(tool.parent_key) or "")


def _filled_in(repeat: Table) -> Table:
    """Adding a repeat and leaving it empty exports a row that is no dog."""
    is_kept = pl.any_horizontal(pl.col(answers(repeat)).is_not_null()) if answers(repeat) else pl.lit(True)
    return replace(repeat, cells=repeat.cells.filter(is_kept), is_export=True)


def _belongs_to(repeat: Table, parent: Table, repeats: list[Table], tool: _Tool) -> bool:
    key, is_top = parent.find(tool.key), not parent.find(tool.parent_key)
    if key is None:
        return False
    if repeat.cells.is_empty():
        return is_top  # Nothing tells whose it is, but its headers still show what the form holds.
    if named := repeat.find("_parent_table_name"):
        # Kobo numbers every sheet from 1, so only the name tells which sheet is meant. It may shorten the main one's.
        names = set(repeat.cells[named].drop_nulls())
        if not is_top:
            return parent.source.sheet in names
        return not any(other.source.sheet in names for other in repeats)
    owners = repeat.cells[str(repeat.find(tool.parent_key))]
    is_of_rejected = is_top and owners.str.strip_prefix("uuid:").is_in(parent.withdrawn).any()
    return bool(is_of_rejected or owners.is_in(parent.cells[key].implode()).any())
