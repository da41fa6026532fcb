"""Household surveys: a row is a household that was approached, whether or not it answered or has dogs."""

import pandera.polars as pa
import polars as pl

from earnotch.messages import Message
from earnotch.schemas.inputs import common, questionnaire
from earnotch.schemas.inputs.kind import Field, Kind, Rule, Shape, vocabulary
from earnotch.schemas.inputs.survey_fields import DATE, DATE_OR_UNDATED, STRATUM, SURVEY, place_fields

_RESPONSES = vocabulary(
    yes=f"{','.join(common.YES)}, agreed, responded, answered, completed, complete, consented",
    no=f"{','.join(common.NO)}, refused, declined, absent, nobody home, no one home, not home, not at home, no answer",
)
_OF_DOGS = {
    "roaming": "roaming dogs, dogs roaming, free roaming, free roaming dogs, unconfined, unconfined dogs, roam",
    "confined": "confined dogs, dogs confined",
    "vaccinated": "vaccinated dogs, dogs vaccinated, vacc dogs",
    "marked": "marked dogs, dogs marked, collared, collared dogs, dogs with collars",
    "sterilised": "sterilised dogs, dogs sterilised, sterilized, sterilized dogs, neutered, neutered dogs",
    "female_dogs": "bitches",
    "outside": "dogs outside, dogs outside now, roaming now, dogs on the street",
}
_AS_GIVEN = tuple(field.name for field in (*questionnaire.OF_EACH, *questionnaire.OF_HOUSEHOLD))
_MORE_COUNTS = ("sterilised", "female_dogs", "outside", *questionnaire.PAST_YEAR)
_DOGS = pl.col("dogs")
_IS_SILENT = pl.col("responded").eq_missing("no")
_HAS_NONE = pl.col("owns_dogs").eq_missing(False)
_YEAR_AGO, _LOST = pl.col("dogs_year_ago"), pl.sum_horizontal("died", "gone")


def _finish(rows: pl.DataFrame) -> pl.DataFrame:
    dogs = pl.coalesce(_DOGS, questionnaire.DOGS_DESCRIBED, pl.when(_HAS_NONE).then(0)).cast(pl.Int32)
    rows = rows.with_columns(DATE_OR_UNDATED, dogs=pl.when(~_IS_SILENT).then(dogs))
    rows = rows.with_columns(
        pl.when(pl.col(name) <= _DOGS).then(name).otherwise(questionnaire.dogs_that_are(name)) for name in _OF_DOGS
    )
    roaming = pl.col("roaming").fill_null(_DOGS - pl.col("confined"))
    rows = rows.with_columns(
        # A dog that is out on its own roams, whatever its owner said.
        roaming=pl.when(roaming < pl.col("outside")).then("outside").otherwise(roaming),
        outside=pl.col("outside").fill_null(pl.when(roaming == 0, pl.col("outside").count() > 0).then(0)),
        responded=_DOGS.is_not_null(),
    )
    return _with_past_year(rows)


def _with_past_year(rows: pl.DataFrame) -> pl.DataFrame:
    def written(name: str, is_none: pl.Expr) -> pl.Expr:
        """A column with no zero in it was filled in only where there was something to write."""
        column = pl.col(name)
        return column.fill_null(pl.when(column.count() > 0, is_none.fill_null(column.min() > 0)).then(0))

    unasked = pl.lit(None, pl.Boolean)
    rows = rows.with_columns(
        written("died", pl.when(_YEAR_AGO == 0).then(True)),
        written("pups_born", pl.col("litters") == 0),
        written("acquired", pl.when(_DOGS == 0).then(True)),
        written("litters", unasked),
        written("bites", unasked),
    )
    year_ago = _YEAR_AGO.fill_null(pl.when(pl.col("acquired") <= _DOGS).then(_DOGS - pl.col("acquired") + _LOST))
    return rows.with_columns(
        dogs_year_ago=pl.when(pl.col("died").is_not_null(), year_ago >= _LOST).then(year_ago),
        gone=pl.col("gone").fill_null(pl.when(pl.col("died").is_not_null()).then(0)),
    )


HOUSEHOLDS = Kind(
    name="households",
    shapes=(
        Shape(
            (
                DATE,
                SURVEY,
                STRATUM,
                Field("cluster", "text", "cluster id, cluster no, psu, enumeration area, village, block"),
                Field("household_id", "id", "household, household no, household number, hh id, hh, house no"),
                Field("responded", "choice", "consent, response, consent given", _RESPONSES, is_essential=True),
                Field(
                    "people",
                    "count",
                    "number of people, people in household, household size, hh size, residents, persons, humans, "
                    "humans total, members",
                    bounds=(0, 1000),
                ),
                Field("owns_dogs", "flag", "owns dog, own dogs, has dogs, has dog, dog owner"),
                Field(
                    "dogs",
                    "count",
                    "dogs owned, owned dogs, number of dogs, no of dogs, total dogs, dogs total, dog count",
                    is_essential=True,
                    allows_missing=True,
                    bounds=(0, 1000),
                ),
                *(Field(name, "count", synonyms) for name, synonyms in _OF_DOGS.items()),
                Field(
                    "barrier",
                    "text",
                    "barriers, barrier to vaccination, reason not vaccinated, why not vaccinated, each barrier, "
                    "each reason not vaccinated, each why not vaccinated",
                    longest=questionnaire.LONGEST_ANSWERS,
                ),
                *(
                    Field(name, "count", synonyms, bounds=(0, 1000))
                    for name, synonyms in questionnaire.PAST_YEAR.items()
                ),
                Field("acquired", "count", "dogs acquired, new dogs", bounds=(0, 1000)),
                *(field for field, _, _ in questionnaire.COUNTED.values()),
                *questionnaire.OF_EACH,
                *questionnaire.OF_HOUSEHOLD,
                Field("interviewer", "text", "interviewer name, enumerator"),
                Field("weight", "number", "sampling weight, sample weight", is_essential=True, bounds=(1e-6, 1e9)),
                *place_fields("district, ward, ward no, ward name, area"),
            ),
            (("dogs", "owns_dogs"), ("dogs", "dog_vaccinated", "dog_roaming", "dog_sex")),
            _finish,
            (
                Rule("date", pl.col("date").is_null() & pl.col("date").is_not_null().any(), Message("cells.empty")),
                Rule(
                    "weight", pl.col("weight").is_null() & pl.col("weight").is_not_null().any(), Message("cells.empty")
                ),
                Rule(
                    "dogs",
                    _DOGS.is_null() & questionnaire.DOGS_DESCRIBED.is_null() & ~_IS_SILENT & ~_HAS_NONE,
                    Message("cells.household_did_not_answer"),
                    is_fatal=False,
                ),
                *(Rule(name, pl.col(name) > _DOGS, Message("cells.more_than_owned"), False) for name in _OF_DOGS),
                Rule(
                    "dogs_year_ago",
                    _LOST > _YEAR_AGO,
                    Message("cells.fewer_than_lost"),
                    is_fatal=False,
                ),
                *questionnaire.UNKNOWN_ANSWERS,
                Rule(
                    "household_id",
                    pl.col("household_id").is_not_null()
                    & ~pl.struct(
                        "date", "city", "zone", "survey", "stratum", "cluster", "household_id"
                    ).is_first_distinct(),
                    Message("cells.household_twice"),
                ),
            ),
        ),
    ),
    schema=common.record_schema(
        {
            **{name: common.text_column() for name in ("survey", "stratum", "cluster", "household_id")},
            "responded": pa.Column(pl.Boolean),
            **{
                name: common.count_column(nullable=True)
                for name in ("people", "dogs", "roaming", "vaccinated", "marked", *_MORE_COUNTS)
            },
            **{name: common.text_column() for name in (*_AS_GIVEN, "interviewer")},
            "barrier": common.text_column(),
            "weight": pa.Column(pl.Float64, nullable=True),
        }
    ),
    template=("date", "zone", "stratum", "cluster", "responded", "people", "dogs", "roaming", "vaccinated", "barrier"),
    internal=(*Kind.internal, *_MORE_COUNTS, *_AS_GIVEN, "interviewer"),
    reads_repeats=False,
)
