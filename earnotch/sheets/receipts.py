"""One sentence that says what was read from a file, and one warning for what many cells of a column share."""

from datetime import date

import polars as pl

from earnotch.messages import Message, listed, sentences
from earnotch.messages.problems import PROBLEM_SCHEMA, with_messages
from earnotch.schemas.inputs.common import UNDATED
from earnotch.schemas.inputs.kind import Kind

_FEW = 2
_EXAMPLES = 3


def receipt(rows: pl.DataFrame, places: pl.DataFrame, kind: Kind, set_aside: int, agrees: bool | None) -> Message:
    """As in: 510 dogs, January to November 2026, 3 zones; agrees with the file's own total."""
    dated = pl.col("date").filter(pl.col("date") != UNDATED)
    dogs, first, last = rows.select(dogs=kind.dogs.sum(), first=dated.min(), last=dated.max()).row(0)
    zones = len({key for key in places.select("city_key", "zone_key").rows() if key[1]})
    cities = places["city_key"].n_unique()
    others = rows["count"].sum() - dogs if "outcome" in rows.columns and rows.height else 0
    contents = [
        counted(kind, dogs or 0),
        _span(first, last) if first else None,
        Message("sheets.zones", n=zones) if zones else None,
        Message("sheets.cities", n=cities) if cities > 1 else None,
    ]
    clauses = [
        Message("sheets.contents", parts=contents),
        Message("sheets.not_newly_notched", dogs=others) if others else None,
        Message("sheets.rows_set_aside", n=set_aside) if set_aside else None,
        None if agrees is None else Message("sheets.agrees" if agrees else "sheets.disagrees"),
    ]
    return Message("sheets.receipt", clauses=clauses)


def counted(kind: Kind, number: int) -> Message:
    return Message("sheets.bites" if kind.unit == "bites" else "sheets.dogs", n=number)


def _span(first: date, last: date) -> Message:
    if first.year != last.year:
        return Message("sheets.months", first=first, last=last)
    if first.month != last.month:
        return Message("sheets.months_of_a_year", first=first, last=last)
    return Message("sheets.month", month=last)


def grouped(problems: pl.DataFrame, severity: str = "warning") -> pl.DataFrame:
    """Where several cells of a column have the same fault, the first stands for them all."""
    if problems.height <= _FEW:
        return problems
    stored = pl.col("message_json")
    fault = pl.coalesce(stored.str.json_path_match("$.values.fault.id"), stored)
    is_cell = (pl.col("severity") == severity) & pl.col("row").is_not_null()
    key = ["file", "city", "column", "check", "fault"]
    cells = problems.with_row_index("order").with_columns(fault=pl.when(is_cell).then(fault))
    is_many = pl.col("fault").is_not_null() & (pl.len().over(key) > _FEW)
    others = pl.col("value").drop_nulls().unique(maintain_order=True).slice(1, _EXAMPLES).str.head(30)
    merged = (
        cells.filter(is_many)
        .group_by(key, maintain_order=True)
        .agg(pl.exclude(key).first(), more=pl.len() - 1, others=others, rows=pl.col("row").slice(1, _EXAMPLES))
    )
    if merged.is_empty():
        return problems
    parts = [
        cells.filter(~is_many),
        with_messages(merged, _for_many, "message_json", "message", "more", "others", "rows"),
    ]
    return pl.concat(part.select("order", *PROBLEM_SCHEMA) for part in parts).sort("order").drop("order")


def _for_many(stored: str, english: str, more: int, texts: list[str], rows: list[int]) -> Message:
    shown = [*rows, *["..."] * (more > len(rows))]
    rest = Message("cells.more_rows_with" if texts else "cells.more_rows", more=more, rows=shown, texts=listed(texts))
    return sentences(Message.from_json(stored, english), rest)
