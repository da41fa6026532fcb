"""Block counts: a row is a block, with its count if it was in the sample."""

import pandera.polars as pa
import polars as pl

from earnotch.messages import Message
from earnotch.schemas.inputs import common
from earnotch.schemas.inputs.kind import Field, Kind, Rule, Shape
from earnotch.schemas.inputs.survey_fields import DATE, DATE_OR_UNDATED, STRATUM, SURVEY, place_fields

COVARIATES = {
    "people": "population, human population, residents, humans",
    "households": "houses, number of households, dwellings",
    "street_km": "street length, street length km, road km, road length, km",
    "covariate": "covariate 1, other covariate",
}
UNCOUNTED_IN_A_FULL_LIST = 0.25
"""A file with at least this share of its counts empty lists every block, and not just the sample."""
_PARTS = {
    "males": "male, male dogs",
    "females": "female, female dogs",
    "lactating": "lactating females",
    "pups": "puppies",
    "unknown": "unknown sex",
}
_WRITTEN = pl.col("dogs").fill_null(
    pl.when(pl.any_horizontal(pl.col(*_PARTS).is_not_null())).then(pl.sum_horizontal(*_PARTS))
)
# A zero beside a block that was not drawn only fills the cell.
_DOGS = pl.when(pl.col("selected").ne_missing(False) | (_WRITTEN > 0)).then(_WRITTEN)
_SEEMS_DRAWN = pl.col("selected").fill_null(_DOGS.is_null().mean() < UNCOUNTED_IN_A_FULL_LIST)


def _finish(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.with_columns(DATE_OR_UNDATED, dogs=_DOGS)


BLOCKS = Kind(
    name="blocks",
    shapes=(
        Shape(
            (
                DATE,
                SURVEY,
                STRATUM,
                Field("block", "text", "block no, block number, block id, block name, ward, ward no, ward name, id"),
                Field(
                    "dogs",
                    "count",
                    "dogs counted, number of dogs counted, dogs seen, total dogs, number of dogs, no of dogs, "
                    "dog count, count, total",
                    is_essential=True,
                    allows_missing=True,
                ),
                *(
                    Field(name, "count", synonyms, is_essential=True, allows_missing=True)
                    for name, synonyms in _PARTS.items()
                ),
                Field("selected", "flag", "sampled, in sample"),
                Field("total_blocks", "count", "blocks, number of blocks, blocks in stratum", bounds=(1, 1_000_000)),
                *(Field(name, "number", synonyms, bounds=(0, 1e9)) for name, synonyms in COVARIATES.items()),
                Field("km2", "number", "area km2, sq km, area sq km, square km, area in km2", bounds=(1e-4, 1e7)),
                *place_fields("district"),
            ),
            (("dogs", "males"), ("dogs", "females")),
            _finish,
            (
                Rule(
                    "date",
                    pl.col("date").is_null() & _DOGS.is_not_null() & pl.col("date").is_not_null().any(),
                    Message("cells.empty_though_counted"),
                ),
                Rule(
                    "dogs",
                    _DOGS.is_null() & _SEEMS_DRAWN,
                    Message("cells.block_not_counted"),
                    is_fatal=False,
                ),
            ),
        ),
    ),
    schema=common.record_schema(
        {
            "survey": common.text_column(),
            "stratum": common.text_column(),
            "block": common.text_column(),
            "dogs": common.count_column(nullable=True),
            "total_blocks": common.count_column(nullable=True),
            **{name: pa.Column(pl.Float64, nullable=True) for name in (*COVARIATES, "km2")},
        }
    ),
    template=("date", "survey", "stratum", "block", "dogs", "total_blocks", "people"),
    internal=(*Kind.internal, "km2"),
)
