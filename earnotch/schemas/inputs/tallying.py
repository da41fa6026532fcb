"""From each shape of counter or survey to the same tallies."""

import polars as pl

from earnotch.messages import Message
from earnotch.schemas.inputs.kind import Rule
from earnotch.schemas.inputs.sighting_fields import BY_MARK, SEXED, TALLIES

READ_AS_NONE = Message("cells.empty_read_as_none")


def _noted(name: str) -> pl.Expr:
    """A column that never says no or 0 was filled in only for the dogs that had the sign."""
    return pl.col(name).fill_null(pl.when(pl.col(name).cast(pl.Int32).min() > 0).then(False))


def finish_tallies(rows: pl.DataFrame) -> pl.DataFrame:
    """`marked` and `unmarked` become totals. Beside columns by sex, they already are."""
    is_by_sex = pl.any_horizontal(pl.col(*SEXED).is_not_null())
    marked = pl.sum_horizontal("marked_female", "marked_male")
    unmarked = pl.sum_horizontal("unmarked_female", "unmarked_male", "lactating")
    rows = rows.with_columns(
        _noted("lame"),
        _noted("owned"),
        pl.col(*TALLIES[2:]).fill_null(0),
        marked=pl.max_horizontal("marked", marked),
        unmarked=pl.when(is_by_sex)
        .then(pl.max_horizontal("unmarked", unmarked))
        .otherwise(pl.sum_horizontal("unmarked", "lactating")),
        young=pl.lit(None, pl.Int32),
        body_condition=pl.lit(None, pl.String),
        skin_condition=pl.lit(None, pl.Boolean),
    )
    dogs = pl.sum_horizontal("marked", "unmarked", "pups", "unknown")
    return rows.with_columns(
        *(pl.when(pl.col(name) <= dogs).then(name) for name in ("lame", "owned")),
        assessed=pl.when(pl.any_horizontal(pl.col("lame", "owned").is_not_null())).then(dogs).otherwise(0),
    )


UNMARKED_REST = pl.col("seen") - pl.sum_horizontal("marked", "lactating", "pups", "unknown")


def finish_marked_of_seen(rows: pl.DataFrame) -> pl.DataFrame:
    return finish_tallies(rows.with_columns(unmarked=UNMARKED_REST))


# In a table of numbers seen, an empty count is no dog, unless the row describes one.
_IS_DESCRIBED = pl.any_horizontal(pl.col("sex", "age", "body_condition").is_not_null())
_IS_ALWAYS_GIVEN = (pl.col("count").min() == 0) | (pl.col("count").is_null().mean() <= 0.5)
_BLANK_IS_NONE = ~_IS_DESCRIBED & _IS_ALWAYS_GIVEN.fill_null(False) & (pl.col("count").max().fill_null(0) > 1)
_IS_BLANK = pl.col("count").is_null() & (pl.col("count").count() > 0)
BLANK_COUNTS = (
    Rule("count", _IS_BLANK & _BLANK_IS_NONE, READ_AS_NONE, is_fatal=False),
    Rule(
        "count",
        _IS_BLANK & ~_BLANK_IS_NONE & (pl.col("count").min() == 1),
        Message("cells.empty_where_others_give_one"),
        is_fatal=False,
    ),
)


def finish_categories(rows: pl.DataFrame) -> pl.DataFrame:
    given = pl.col("category")
    category = (
        pl.when(pl.col("age") == "pup")
        .then(pl.lit("pup"))
        .when(pl.col("lactating") & given.str.starts_with("unmarked"))
        .then(pl.lit("lactating"))
        .when(given.is_in(["marked", "unmarked"]))
        .then(pl.concat_str(given, "sex", separator=" ", ignore_nulls=True))
        .otherwise(given)
    )
    dogs = pl.col("count").fill_null((~_BLANK_IS_NONE).cast(pl.Int32))

    def tally(*categories: str) -> pl.Expr:
        return pl.when(given.is_in(categories)).then(dogs).otherwise(0)

    is_aged = pl.col("age").is_not_null() & (given != "pup")
    is_assessed = pl.any_horizontal(pl.col("body_condition", "skin_condition", "lame", "owned").is_not_null())
    return rows.with_columns(*map(_noted, ("skin_condition", "lame", "owned")), category=category).with_columns(
        pl.col("lame", "owned") * dogs,
        *(tally(name.replace("_", " ")).alias(name) for name in (*SEXED, "lactating", "unknown")),
        marked=tally("marked", "marked female", "marked male"),
        unmarked=tally("unmarked", "unmarked female", "unmarked male", "lactating"),
        pups=tally("pup"),
        young=pl.when(is_aged).then(dogs * (pl.col("age") == "young")).cast(pl.Int32),
        assessed=pl.when(is_assessed).then(dogs).otherwise(0),
    )


def finish_plain_count(rows: pl.DataFrame) -> pl.DataFrame:
    """Where no dog is notched, nobody looks for notches. The dogs are of unknown status, and still give dogs per km."""
    rest = (pl.col("seen") - pl.sum_horizontal("lactating", "pups")).clip(0)
    rest = rest.fill_null(pl.sum_horizontal("females", "males", "unknown"))
    none = [pl.lit(None, pl.Int32).alias(name) for name in (*BY_MARK, "lactating")]
    return finish_tallies(rows.with_columns(*none, unknown=pl.sum_horizontal(rest, "lactating")))


def finish_dogs(rows: pl.DataFrame) -> pl.DataFrame:
    return finish_categories(rows.with_columns(category=pl.col("marked").fill_null("unknown")))


def finish_condition_only(rows: pl.DataFrame) -> pl.DataFrame:
    """Scores kept apart from the counts add no dogs to them."""
    return finish_categories(rows.with_columns(category=pl.lit(None, pl.String), age=pl.lit(None, pl.String)))
