"""Dogs taken off the streets for good, as when a court or a council orders it."""

import polars as pl

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.schemas.inputs import common
from earnotch.schemas.inputs.kind import Field, Kind, Rule, Shape, vocabulary

REASONS = vocabulary(
    adopted="adoption, adoptions, rehomed, re homed, homed",
    sheltered="shelter, impounded, pound, kept, held, court order",
    relocated="relocation, moved, transferred, transfer",
    euthanised="euthanized, euthanasia, culled, cull, killed, put down, put to sleep",
    other="",
)
_FIELDS = (
    Field(
        "date",
        "date",
        f"date removed, date of removal, removal date, {common.DATE_HEADERS}, {common.PERIOD_HEADERS}",
        is_essential=True,
    ),
    Field(
        "count",
        "count",
        "dogs removed, number removed, no removed, removed, total removed, dogs impounded, impounded, number of dogs, "
        "no of dogs, dogs, total dogs, total",
        is_essential=True,
    ),
    Field("marked", "count", "notched, ear notched, of which notched, notched dogs, marked dogs, sterilised"),
    Field("reason", "text", "why, cause, reason for removal, purpose"),
    *common.PLACE_FIELDS,
)
_RULES = (Rule("count", pl.col("count") < pl.col("marked"), Message("cells.less_than_marked")),)


def _finish(rows: pl.DataFrame) -> pl.DataFrame:
    """A reason may be any text. Those that are known get one spelling, since adoptions may be in the register too."""
    known = {text: REASONS.get(words(text), text) for text in rows["reason"].unique().drop_nulls()}
    return rows.with_columns(pl.col("reason").replace(known))


REMOVALS = Kind(
    name="removals",
    shapes=(Shape(_FIELDS, (("date",), ("count",)), _finish, _RULES, checks={"count": common.filled()}),),
    schema=common.record_schema(
        {"count": common.count_column(), "marked": common.count_column(nullable=True), "reason": common.text_column()}
    ),
    template=("date", "zone", "count", "marked", "reason"),
    spread=("count", "marked"),
)
