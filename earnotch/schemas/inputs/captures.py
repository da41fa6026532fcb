"""Capture-recapture studies: a row is a dog's history, one sighting of a known dog, or an occasion's tally."""

from dataclasses import replace

import pandera.polars as pa
import polars as pl

from earnotch.messages import Message
from earnotch.schemas.inputs import common
from earnotch.schemas.inputs.kind import Field, Kind, Rule, Shape, vocabulary
from earnotch.schemas.inputs.survey_fields import DATE, DATE_OR_UNDATED, SURVEY, place_fields

_SHARED = (DATE, SURVEY, *place_fields("study area, area, site, village, ward, block, district"))
_DOG = Field("dog_id", "id", "dog, dog no, dog name, animal id, individual, id, name, tag")
_COUNT = Field("count", "count", "freq, frequency, number of dogs, dogs", is_essential=True)
_OCCASION = Field("occasion", "text", "day, day no, session, visit, sample, t")
_SEEN = Field(
    "seen",
    "count",
    "caught, captured, number captured, number caught, number seen, dogs seen, dogs caught, total seen, total caught, "
    "total captured, captures, total, c, n",
    is_essential=True,
)
_RESIGHTED = "recaptured, recaps, recaptures, number recaptured, resightings, resights, marked seen, seen again, r"
_NEWLY_MARKED = Field("newly_marked", "count", "new marked, new marks, marks added", is_essential=True)
_RETURNED = Field("returned", "count", "retmarks, marked returned, returned marked, released", is_essential=True)
_MARKED_BEFORE = Field("marked_before", "count", "number marked in the population, marks at large, marked, m")

_NOTCHED = "notched, ear notched, notch, ear notch, sterilised, sterilized, neutered"
_UNNOTCHED = "unnotched, not notched, no notch, unsterilised, unsterilized, entire, intact"
_NOTCHES = vocabulary(
    notched=f"{_NOTCHED}, spayed, castrated, {','.join(common.YES)}", unnotched=f"{_UNNOTCHED}, {','.join(common.NO)}"
)
_OF_A_DOG = (common.SEX, Field("notch", "choice", f"{_NOTCHED}, notch status, neuter status, neuter", _NOTCHES))
_GROUPS = {"females": "female", "males": "male", "notched": _NOTCHED, "unnotched": _UNNOTCHED}
_OF_A_TALLY = tuple(Field(name, "count", synonyms) for name, synonyms in _GROUPS.items())

_COLUMNS = {
    "survey": common.text_column(),
    "dog_id": common.text_column(),
    "history": common.text_column(),
    "count": common.count_column(nullable=True),
    "occasion": common.count_column(nullable=True),
    "seen": common.count_column(nullable=True),
    "resighted": common.count_column(nullable=True),
    "newly_marked": pa.Column(pl.Int32, nullable=True),
    "marked_before": common.count_column(nullable=True),
    **{name: common.count_column(nullable=True) for name in _GROUPS},
    "period_dates": common.text_column(),
}


def _finish(rows: pl.DataFrame) -> pl.DataFrame:
    absent = [name for name in _COLUMNS if name not in rows.columns]
    types = {name: pl.String if name in ("dog_id", "history", "period_dates") else pl.Int32 for name in absent}
    return rows.with_columns(DATE_OR_UNDATED, *(pl.lit(None, dtype).alias(name) for name, dtype in types.items()))


def _finish_dogs(rows: pl.DataFrame) -> pl.DataFrame:
    """A dog's sex and notch become the counts that a tally has."""
    sex, notch = pl.col("sex"), pl.col("notch")
    groups = (sex == "female", sex == "male", notch == "notched", notch == "unnotched")
    return _finish(
        rows.with_columns((is_in * pl.col("count")).alias(name) for name, is_in in zip(_GROUPS, groups, strict=True))
    )


_HISTORY = pl.col("history")
_STUDY = ("city", "zone", "survey")
_LENGTH, _IS_VALID = _HISTORY.str.len_chars(), _HISTORY.str.contains(r"^[01. ]+$")
_LONGEST = _LENGTH.filter(_IS_VALID).max().over(_STUDY)
_LOST_ZEROS = _HISTORY.filter(_IS_VALID).str.contains("^1[01]*$").all() & (_LENGTH < _LONGEST)
_USUAL_LENGTH = _LENGTH.filter(_IS_VALID).mode().max().over(_STUDY)


def _finish_histories(rows: pl.DataFrame) -> pl.DataFrame:
    return _finish_dogs(rows.with_columns(_HISTORY.str.pad_start(_LONGEST, "0"), pl.col("count").fill_null(1)))


def _numbered(rows: pl.DataFrame) -> pl.DataFrame:
    """Occasions go by the number in their name, else by date, else by the order in which the file gives them."""
    if rows["occasion"].count():
        number = rows["occasion"].str.extract(r"^\D*(\d{1,6})\D*$").cast(pl.Int32, strict=False)
        order = pl.col("row").min().over("occasion").rank("dense").cast(pl.Int32)
        return rows.with_columns(occasion=order if number.has_nulls() else number)
    order = pl.int_range(1, pl.len() + 1, dtype=pl.Int32).over(_STUDY)
    return rows.with_columns(occasion=pl.when(pl.col("date").is_null()).then(order))


def _finish_tallies(rows: pl.DataFrame) -> pl.DataFrame:
    rows = rows.with_columns(pl.col("resighted").fill_null(0))
    if rows["survey"].n_unique() == rows.height > 1:
        # A "survey" that changes with every row numbers the occasions, unless each row is a two-day study.
        day = rows.row(0, named=True)
        if not day["resighted"] and day["marked_before"] in (None, 0, day["seen"]):
            rows = rows.with_columns(survey=pl.lit(None, pl.String))
    unmarked = pl.coalesce("returned", "seen") - pl.col("resighted")
    return _finish(_numbered(rows).with_columns(pl.col("newly_marked").fill_null(unmarked)))


def _finish_marked_and_unmarked(rows: pl.DataFrame) -> pl.DataFrame:
    seen = pl.sum_horizontal("resighted", "unmarked")
    return _finish_tallies(rows.with_columns(seen=seen, marked_before=pl.lit(None, pl.Int32)))


def _finish_sightings(rows: pl.DataFrame) -> pl.DataFrame:
    return _finish_dogs(_numbered(rows).with_columns(count=pl.col("detected").fill_null(True).cast(pl.Int32)))


_LOST_DATE = Rule("date", pl.col("date").is_null() & pl.col("date").is_not_null().any(), Message("cells.empty"))

CAPTURES = Kind(
    name="captures",
    shapes=(
        Shape(
            (
                Field("history", "id", "ch, capture history, encounter history, eh", is_essential=True),
                _DOG,
                replace(_COUNT, bounds=(0, 10_000)),
                Field("period_dates", "text", longest=2000),
                *_OF_A_DOG,
                *_SHARED,
            ),
            (("history",),),
            _finish_histories,
            (
                Rule("history", ~_IS_VALID.fill_null(False), Message("cells.not_a_history")),
                Rule(
                    "history",
                    _IS_VALID & _LOST_ZEROS,
                    Message("cells.history_lost_zeros"),
                    is_fatal=False,
                ),
                Rule(
                    "history",
                    _IS_VALID & (_LENGTH != _USUAL_LENGTH) & ~_LOST_ZEROS.any().over(_STUDY),
                    Message("cells.history_of_other_length"),
                ),
            ),
        ),
        Shape(
            (
                _OCCASION,
                _SEEN,
                Field("resighted", "count", _RESIGHTED, is_essential=True),
                _NEWLY_MARKED,
                _RETURNED,
                _MARKED_BEFORE,
                *_OF_A_TALLY,
                *_SHARED,
            ),
            (("seen",), ("resighted",)),
            _finish_tallies,
            (
                _LOST_DATE,
                Rule("resighted", pl.col("resighted") > pl.col("seen"), Message("cells.more_than_seen")),
            ),
            checks={"seen": common.filled()},
        ),
        Shape(
            (
                _OCCASION,
                Field("resighted", "count", f"{_RESIGHTED}, marked, marked dogs", is_essential=True),
                Field("unmarked", "count", "unmarked dogs, new, new dogs, unmarked seen", is_essential=True),
                _NEWLY_MARKED,
                _RETURNED,
                *_OF_A_TALLY,
                *_SHARED,
            ),
            (("resighted",), ("unmarked",)),
            _finish_marked_and_unmarked,
            (_LOST_DATE,),
            checks={"unmarked": common.filled()},
        ),
        Shape(
            (
                _DOG,
                _OCCASION,
                Field("detected", "flag", "seen, sighted, present", is_essential=True),
                *_OF_A_DOG,
                *_SHARED,
            ),
            (("dog_id",), ("date", "occasion")),
            _finish_sightings,
            (
                _LOST_DATE,
                Rule("occasion", pl.col("occasion").is_null() & pl.col("date").is_null(), Message("cells.empty")),
            ),
            checks={"dog_id": common.filled(Message("cells.dog_not_named"))},
        ),
    ),
    schema=common.record_schema(_COLUMNS),
    template=("date", "zone", "survey", "dog_id", "sex", "notched"),
    internal=(*Kind.internal, *_GROUPS, "period_dates"),
)
