"""Totals for years, quarters and ranges of days, spread over their months."""

from collections.abc import Iterator
from datetime import date, timedelta

import polars as pl

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.schemas.inputs.kind import Kind
from earnotch.schemas.inputs.lexicon import translated
from earnotch.sheets.records.field_texts import FieldTexts

LAST_DAY = "last_day"
"""The column that is filled for the rows that are periods."""
_TOTAL = frozenset(translated("total, totals, subtotal", "headers"))
_LONGEST_COUNT = 45
"""The days over which dogs may have been counted, and the count still have one date."""
_PIECES = {"date": pl.Date, LAST_DAY: pl.Date, "day": pl.Date, "whole": pl.Boolean, "before": pl.Int64, "by": pl.Int64}
_DAYS = (pl.col(LAST_DAY) - pl.col("date")).dt.total_days() + 1


def dated_midway(sheet: FieldTexts, rows: pl.DataFrame) -> pl.DataFrame:
    """For kinds whose records cannot be shared out."""
    sheet.report(rows.filter(_DAYS > _LONGEST_COUNT), "date", Message("cells.period_too_long"), True)
    return rows.with_columns(date=pl.col("date") + pl.duration(days=(_DAYS // 2).fill_null(0)))


def spread(records: pl.DataFrame, kind: Kind) -> pl.DataFrame:
    """Each month takes its share by days. Rounding the running total, not each share, keeps every total exact."""
    is_period = pl.col(LAST_DAY).is_not_null()
    periods = records.filter(is_period)
    spans = periods.select("date", LAST_DAY).unique().iter_rows()
    pieces = pl.DataFrame([piece for span in spans for piece in _pieces(*span)], schema=_PIECES, orient="row")

    def share(name: str) -> pl.Expr:
        by, before = (
            (2 * pl.col(name).cast(pl.Int64) * pl.col(days) + _DAYS) // (2 * _DAYS) for days in ("by", "before")
        )
        return (by - before).cast(pl.Int32).alias(name)

    shared = periods.join(pieces, on=["date", LAST_DAY], maintain_order="left_right").with_columns(
        *map(share, kind.spread), date="day", is_month="whole"
    )
    if "dog_id" in shared.columns:
        shared = shared.filter(pl.col("dog_id").is_null() | (pl.col(kind.spread[0]) > 0))
    return pl.concat([records.filter(~is_period), shared.select(records.columns)]).sort("index", maintain_order=True)


def _pieces(first: date, last: date) -> Iterator[tuple[date, date, date, bool, int, int]]:
    """A whole month is a monthly total, and part of one is dated midway."""
    start = first
    while start <= last:
        month_end = (start.replace(day=28) + timedelta(4)).replace(day=1) - timedelta(1)
        end = min(month_end, last)
        is_whole = start.day == 1 and end == month_end
        day = start if is_whole else start + (end - start) // 2
        yield first, last, day, is_whole, (start - first).days, (end - first).days + 1
        start = end + timedelta(1)


def without_summaries(sheet: FieldTexts, records: pl.DataFrame, kind: Kind) -> pl.DataFrame:
    """A year's or a month's row that stands beside the rows within it must not count them again."""
    texts = sheet.text["date"]
    labels = [text for text in texts.unique().drop_nulls() if not _TOTAL.isdisjoint(words(text).split())]
    last = pl.coalesce(LAST_DAY, pl.when("is_month").then(pl.col("date").dt.month_end()), "date")
    who = ["city", "zone", *([kind.issuer] if kind.issuer else [])]
    cells = records.select("index", "date", *who, dogs=kind.dogs, last=last).with_columns(
        is_labelled=texts.is_in(labels).gather(records["index"]), is_wide=pl.col("zone").is_null()
    )
    # Of two rows, only the one of higher rank can be the other's total.
    days = (pl.col("last") - pl.col("date")).dt.total_days()
    rank = 4 * ((days + 3) // 30) + 2 * pl.col("is_labelled") + pl.col("is_wide")
    cells = cells.with_columns(days=days, rank=pl.when(days >= 27).then(rank).otherwise(0))
    longer = cells.filter(pl.col("rank") > pl.col("rank").min()).sort("rank", "date", maintain_order=True)
    for (first, end, rank), outer in longer.group_by("date", "last", "rank", maintain_order=True):
        inner = cells.filter(pl.col("date") >= first, pl.col("last") <= end, pl.col("rank") < rank)
        if inner.is_empty():
            continue
        named = [name for name in who if outer[name].count()]
        totals = outer.group_by(*named, "rank").agg("index", pl.sum("dogs"), pl.first("days", "is_labelled"))
        within = inner.group_by(*named, rank=pl.lit(rank, pl.Int64)).agg(within=pl.sum("dogs"))
        both = totals.join(within, on=[*named, "rank"], nulls_equal=True).filter(pl.col("within") > 0)
        # A month may have a total for part of its work and days for the rest.
        is_other = pl.col("dogs") != pl.col("within")
        both = both.filter(pl.col("dogs") > 0, ~is_other | pl.col("is_labelled") | (pl.col("days") > 45))
        for indexes, dogs, parts in both.filter(is_other).sort("dogs").select("index", "dogs", "within").tail(1).rows():
            text = Message("questions.period_beside_its_parts", dogs=dogs, parts=parts)
            sheet.ask_about_row(records.filter(pl.col("index") == indexes[0]), text)
        summaries = {index for indexes in both["index"] for index in indexes}
        records, cells = sheet.drop(records, summaries), sheet.drop(cells, summaries)
    return records
