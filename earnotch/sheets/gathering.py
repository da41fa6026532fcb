"""The records of all the tables in a file that can be read."""

from dataclasses import replace

import polars as pl

from earnotch.messages import Message
from earnotch.messages.problems import row_warnings
from earnotch.messages.questions import Question, UnansweredError
from earnotch.schemas.inputs.kind import Kind
from earnotch.sheets.opening import OpenFile
from earnotch.sheets.reconciling.findings import Part
from earnotch.sheets.records.parsing import parse_records
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.headers import Match
from earnotch.sheets.shaping.suggestion import why_unrecognised
from earnotch.values.dates import evident_order, read_date
from earnotch.values.parsed import Conventions

_MOST_QUESTIONS = 10


def readable(drafts: list[Draft]) -> list[Draft]:
    """A sheet of notes, or of dates alone, is no register if the file has a fuller one."""
    matched = [draft for draft in drafts if draft.match]
    full = [draft for draft in matched if len(match_of(draft).columns) > 1 or draft.layout.sheets]
    has_records = any(not (draft.is_summary or draft.lists_losses or draft.cells.is_empty()) for draft in full)
    if not has_records and (
        doubts := [doubt for draft in drafts for doubt in draft.doubts if not (full and draft.is_summary)]
    ):
        raise UnansweredError(*distinct(doubts))
    if not matched:
        raise UnansweredError(why_unrecognised(max(drafts, key=lambda draft: draft.cells.height)))
    for draft in matched if any(not draft.is_summary for draft in full) else ():
        draft.match = draft.match if draft in full else None
    return [draft for draft in matched if draft.match]


def match_of(draft: Draft) -> Match:
    assert draft.match
    return draft.match


def distinct(questions: list[Question]) -> tuple[Question, ...]:
    """Twelve sheets of one form raise one question."""
    first = {(question.text, repr(question.choices)): question for question in reversed(questions)}
    return tuple(reversed(first.values()))[:_MOST_QUESTIONS]


def parse_tables(opened: OpenFile, drafts: list[Draft]) -> list[Part]:
    file_context = opened.file_context
    conventions = Conventions.of(opened.settings, file_context.layout, file_context.today)
    if conventions.date_order is None and len(drafts) > 1:
        conventions = replace(conventions, date_order=_shared_order([match_of(draft) for draft in drafts]))
    parts = []
    for draft in drafts:
        source = draft.table.source
        own = replace(conventions, decimal=conventions.decimal or source.decimal, is_workbook=source.is_workbook)
        records = parse_records(match_of(draft), file_context.kind, file_context.layout, own, file_context.file)
        rows = records.rows.with_columns(sheet=pl.lit(source.sheet, pl.String))
        parts.append(Part(draft, replace(records, rows=rows)))
    return parts


def _shared_order(matches: list[Match]) -> str | None:
    """A date column that runs on over several sheets is one column."""
    texts = (match.table.cells[match.columns["date"]] for match in matches if "date" in match.columns)
    return evident_order(read_date(text) for column in texts for text in column.unique().drop_nulls())


def joined(parts: list[Part], kind: Kind) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows and problems of all the tables. Of the rows that share an ID the last counts, as within one table."""
    if len(parts) == 1:
        return parts[0].records.rows, parts[0].records.problems
    problems = [part.records.problems for part in parts]
    joined = pl.concat(part.records.rows.with_columns(table=pl.lit(number)) for number, part in enumerate(parts))
    key = ["city", "record_id", *([kind.issuer] if kind.issuer else [])]
    is_earlier = pl.col("record_id").is_not_null() & (pl.col("table") < pl.max("table").over(key))
    if joined["record_id"].count():
        message = Message("sheets.record_in_later_table")
        problems.append(row_warnings(joined.filter(is_earlier), message))
        joined = joined.filter(~is_earlier)
    return joined.drop("table"), pl.concat(problems)
