"""One sentence that says what was read from a file, and one warning for what many cells of a column share."""

import calendar
from datetime import date

import polars as pl

from earnotch.messages.problems import PROBLEM_SCHEMA
from earnotch.schemas.inputs.common import UNDATED
from earnotch.schemas.inputs.kind import Kind
from earnotch.sheets.shaping.phrasing import listed

_UNITS = {"health": "bite"}
_FEW = 2
_EXAMPLES = 3


def receipt(rows: pl.DataFrame, places: pl.DataFrame, kind: Kind, set_aside: int, agrees: bool | None) -> str:
    """As in: 510 dogs, January to November 2026, 3 zones; agrees with the file's own total."""
    dated = pl.col("date").filter(pl.col("date") != UNDATED)
    dogs, first, last = rows.select(dogs=kind.dogs.sum(), first=dated.min(), last=dated.max()).row(0)
    zones, cities = (
        len({key for key in places.select("city_key", "zone_key").rows() if key[1]}),
        places["city_key"].n_unique(),
    )
    what = [_counted(dogs or 0, _UNITS.get(kind.name, "dog")), first and _span(first, last)]
    what += [zones and _counted(zones, "zone"), cities > 1 and f"{cities} cities"]
    others = rows["count"].sum() - dogs if "outcome" in rows.columns and rows.height else 0
    remarks = [", ".join(filter(None, what))]
    remarks += [f"{others:,} more not released or not newly notched"] * bool(others)
    remarks += [f"{_counted(set_aside, 'row')} set aside"] * bool(set_aside)
    remarks += [f"{'agrees' if agrees else 'does not agree'} with the file's own total"] * (agrees is not None)
    return "; ".join(remarks) + "."


def _counted(number: int, unit: str) -> str:
    return f"{number:,} {unit}{'s' * (number != 1)}"


def _span(first: date, last: date) -> str:
    start, end = (f"{calendar.month_name[day.month]} {day.year}" for day in (first, last))
    return end if start == end else f"{start.removesuffix(f' {last.year}')} to {end}"


def grouped(problems: pl.DataFrame, severity: str = "warning") -> pl.DataFrame:
    """Where several cells of a column have the same fault, the first stands for them all."""
    if problems.height <= _FEW:
        return problems
    opening = pl.col("value").fill_null("The cell") + " "
    fault = pl.col("message").str.strip_prefix(opening).str.replace(r"(\. |[:(]).*", "")
    is_cell = (pl.col("severity") == severity) & pl.col("row").is_not_null()
    key = ["file", "city", "column", "check", "fault"]
    cells = problems.with_row_index("order").with_columns(fault=pl.when(is_cell).then(fault))
    is_many = pl.col("fault").is_not_null() & (pl.len().over(key) > _FEW)
    others = pl.col("value").drop_nulls().unique(maintain_order=True).slice(1, _EXAMPLES).str.head(30)
    merged = (
        cells.filter(is_many)
        .group_by(key, maintain_order=True)
        .agg(
            pl.exclude(key).first(),
            more=pl.len() - 1,
            others=others,
            rows=pl.col("row").slice(1, _EXAMPLES).cast(pl.String),
        )
    )
    if merged.is_empty():
        return problems
    messages = [
        f"{message} The same goes for {more:,} more rows ({', '.join(rows)}{', ...' * (more > len(rows))})"
        + (f", with {listed(texts)}." if texts else ".")
        for message, more, texts, rows in merged.select("message", "more", "others", "rows").iter_rows()
    ]
    parts = [cells.filter(~is_many), merged.with_columns(message=pl.Series(messages))]
    return pl.concat(part.select("order", *PROBLEM_SCHEMA) for part in parts).sort("order").drop("order")
