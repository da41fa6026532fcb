"""What is said of a file as a whole: unread columns, assumptions, and too many rows set aside."""

from collections.abc import Iterator

import polars as pl

from earnotch.messages import Message, quoted
from earnotch.messages.problems import Problem
from earnotch.readers.grid import ROW
from earnotch.sheets.gathering import match_of
from earnotch.sheets.opening import OpenFile
from earnotch.sheets.shaping.accounting import unread_columns
from earnotch.sheets.shaping.draft import Draft

_MANY_ROWS = 5


def worth_naming(draft: Draft) -> list[str]:
    return [] if draft.layout.columns else unread_columns(draft, match_of(draft))


def unread_note(unread: list[tuple[Draft, list[str]]]) -> Iterator[Problem]:
    if headers := dict.fromkeys(quoted(draft.header(column)) for draft, columns in unread for column in columns):
        message = Message("sheets.columns_not_read", headers=headers)
        yield Problem("warning", "unread_columns", message)


def assumptions(opened: OpenFile, settings_used: set[str]) -> Iterator[Problem]:
    if encoding := opened.contents.assumed_encoding:
        message = Message("sheets.encoding_assumed", encoding=encoding)
        yield Problem("warning", "encoding", message)
    if "timezone" in settings_used and not opened.settings.programme.timezone:
        message = Message("sheets.no_time_zone")
        yield Problem("warning", "no_timezone", message)


def mostly_set_aside(rows: pl.DataFrame, problems: pl.DataFrame) -> list[Problem]:
    set_aside = count_set_aside(problems)
    if set_aside <= rows.height or (rows.height and set_aside < _MANY_ROWS):
        return []
    message = Message("sheets.mostly_set_aside", rows=set_aside)
    return [Problem("blocking", "mostly_set_aside", message)]


def count_set_aside(problems: pl.DataFrame) -> int:
    return problems.height and problems.filter(pl.col("severity") == "error").n_unique(["sheet", ROW])
