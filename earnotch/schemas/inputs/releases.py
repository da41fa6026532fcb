"""Clinic records: a row is a dog, a day's total or a month's."""

import re

import pandera.polars as pa
import polars as pl

from earnotch.messages import Message
from earnotch.schemas.inputs import common
from earnotch.schemas.inputs.kind import Field, Kind, Rule, Shape, vocabulary

PROCEDURES = vocabulary(
    sterilised="sterilized, sterilisation, sterilization, spay, spayed, neuter, neutered, castrated, castration, "
    "yes, y, done, "
    "spay neuter, ovh, ohe, ovariohysterectomy, abc, abc arv, cnvr, operated, surgery, sterilised and vaccinated, "
    "spay arv, neuter arv, sterilized and vaccinated, sterilised vaccinated, sterilized vaccinated",
    vaccinated="vaccination, vaccinated only, vaccination only, vaccine only, vacc, vax, arv, arv only",
    recaptured="recapture, re capture, re captured, recatch, re catch, recaught, re caught, "
    "already notched, already marked, already operated, "
    "already sterilised, already sterilized, already spayed, already neutered, revaccinated, re vaccinated, "
    "revaccination, booster",
)
OUTCOMES = vocabulary(
    released="release, returned, discharged, alive, ok, healthy, recovered, done, completed, rtf, return to field, tnr",
    died="dead, death, deceased, expired, doa, died in surgery, died post op",
    euthanised="euthanized, euthanasia, euth, pts, put to sleep, put down",
    adopted="adoption, rehomed, re homed, homed",
    held="kept, retained, not released, in kennel, in shelter, sheltered, under treatment, admitted",
)

_STERILISED = ", ".join(
    f"dogs {done}, {done} dogs, no of dogs {done}, number of dogs {done}, number {done}, total {done}"
    for done in ("sterilised", "sterilized", "operated", "neutered")
)
_SURGERIES = "sterilisations, sterilizations, surgeries, no of surgeries, no of sterilisations, no of sterilizations"

_FIELDS = (
    Field(
        "date",
        "date",
        "date of release, release date, released on, date released, date out, discharge date, date of discharge, "
        f"{common.DATE_HEADERS}, released, discharged, date of surgery, surgery date, date of operation, "
        "operation date, date of sterilisation, date of sterilization, sterilisation date, sterilization date, "
        f"camp date, {common.PERIOD_HEADERS}",
        is_essential=True,
    ),
    Field(
        "count",
        "count",
        "dogs released, number released, no released, total released, no of dogs released, number of dogs released, "
        f"releases, released, {_STERILISED}, {_SURGERIES}, number of dogs, no of dogs, dog count, dogs, total dogs, "
        "total, quantity, qty, n",
        is_essential=True,
    ),
    Field(
        "dog_id",
        "id",
        "dog no, dog number, animal id, tag, tag no, tag number, tag id, ear tag, tattoo, tattoo no, microchip, "
        "microchip no, chip, chip no",
    ),
    Field("clinic", "text", "clinic name, centre, center, abc centre, abc center, hospital, facility"),
    Field(
        "caught_on",
        "date",
        "date caught, caught, catch date, date of catch, date of catching, capture date, date of capture, "
        "date in, admission date, date of admission",
    ),
    common.SEX,
    common.AGE,
    Field(
        "procedure",
        "choice",
        "operation, surgery, treatment, intervention, procedure type",
        PROCEDURES,
        if_unreadable=Message("cells.counted_as_sterilised"),
        reads_phrases=True,
        includes={"sterilised": "vaccinated"},
        decides_count=True,
    ),
    Field(
        "outcome",
        "choice",
        "fate, result, disposition, status",
        OUTCOMES,
        if_unreadable=Message("cells.counted_as_released"),
        reads_phrases=True,
        decides_count=True,
    ),
    Field(
        "tattoo_year",
        "count",
        "year of tattoo, year tattooed, year on tattoo, year of first release, first release year, "
        "year first released, year notched, notch year",
        bounds=(0, 2100),
    ),
    Field("pregnant", "flag", "pregnancy, is pregnant"),
    Field("caught", "count", "dogs caught, number caught, no caught, total caught, no of dogs caught"),
    Field("died", "count", "deaths, dogs died, dead"),
    Field("kept", "count", "held, retained, dogs kept, adopted"),
    *common.PLACE_FIELDS,
)
_BY_SEX = (
    Field(
        "females", "count", "female, females released, female dogs, bitches, f", is_essential=True, allows_missing=True
    ),
    Field("males", "count", "male, males released, male dogs, m", is_essential=True, allows_missing=True),
)


def _suspect(found: set[str]) -> re.Pattern[str] | None:
    """With nothing to show that a row is one dog, an unread column of numbers may be the count."""
    if found & {"count", "dog_id"}:
        return None
    return re.compile(r"\b(dogs|total|count|qty)\b") if found & {"sex", "age"} else re.compile("")


_YEAR = pl.col("date").dt.year()
_TATTOO = pl.col("tattoo_year") + 2000 * (pl.col("tattoo_year") < 100).cast(pl.Int32)
_IS_POSSIBLE_TATTOO = _TATTOO.is_between(_YEAR - 20, _YEAR)


def _with_tattoos(rows: pl.DataFrame) -> pl.DataFrame:
    """A dog that comes in tattooed is a recapture. Some registers note the tattoo that each new dog is given too."""
    year = pl.col("tattoo_year")
    notes_new_tattoos = (year == _YEAR).fill_null(False).mean() > 0.5
    if_older = pl.when(year < _YEAR).then(pl.col("procedure").ne_missing("sterilised"))
    is_recapture = if_older.otherwise(year.is_not_null() & pl.col("procedure").is_null() & ~notes_new_tattoos)
    return rows.with_columns(tattoo_year=pl.when(_IS_POSSIBLE_TATTOO).then(_TATTOO)).with_columns(
        procedure=pl.when(is_recapture).then(pl.lit("recaptured")).otherwise("procedure")
    )


def _finish(rows: pl.DataFrame) -> pl.DataFrame:
    """A day's total may carry its deaths and kept dogs beside it; each becomes a record of its own."""
    if rows["tattoo_year"].count():
        rows = _with_tattoos(rows)
    rows = rows.with_columns(
        pl.col("count").fill_null(1),
        pl.col("procedure").fill_null("sterilised"),
        pl.col("outcome").fill_null("released"),
        pl.when(pl.col("count").fill_null(1) == 1).then("dog_id").alias("dog_id"),
    )
    others = [
        rows.filter(pl.col(column) > 0).with_columns(
            count=column, outcome=pl.lit(outcome), caught=pl.lit(None, pl.Int32), dog_id=pl.lit(None, pl.String)
        )
        for column, outcome in (("died", "died"), ("kept", "held"))
        if rows[column].sum()
    ]
    return pl.concat([rows, *others]).sort("row", maintain_order=True) if others else rows


def _finish_by_sex(rows: pl.DataFrame) -> pl.DataFrame:
    females, males = pl.col("females").fill_null(0), pl.col("males").fill_null(0)
    once = [pl.lit(None, pl.Int32).alias(column) for column in ("caught", "died", "kept")]
    parts = [
        rows.with_columns(*once, count=females, sex=pl.lit("female")).filter(pl.col("count") > 0),
        rows.with_columns(*once, count=males, sex=pl.lit("male")).filter(pl.col("count") > 0),
        rows.with_columns(count=(pl.col("count") - females - males).fill_null(0), sex=pl.lit(None, pl.String)).filter(
            pl.any_horizontal(pl.col("count", "caught", "died", "kept") > 0) | (females + males == 0)
        ),
    ]
    return _finish(pl.concat(parts).sort("row", maintain_order=True))


_RULES = (
    Rule(
        "dog_id",
        pl.col("dog_id").is_not_null() & (pl.col("count") > 1),
        Message("cells.one_id_for_several"),
        is_fatal=False,
    ),
    Rule(
        "caught_on",
        (pl.col("caught_on") > pl.col("date")) & ~pl.col("is_month"),
        Message("cells.caught_after_release"),
        is_fatal=False,
    ),
    Rule(
        "tattoo_year",
        ~_IS_POSSIBLE_TATTOO,
        Message("cells.impossible_tattoo"),
        is_fatal=False,
    ),
)
_IS_BLANK_TOTAL = pl.col("count").is_null() & (pl.col("count").max() > 1)
_IS_NO_DOG = pl.all_horizontal(pl.col("dog_id", "sex", "age").is_null()) & (pl.col("count").is_null().mean() < 0.1)
_BLANK_TOTALS = (
    Rule("count", _IS_BLANK_TOTAL & _IS_NO_DOG, Message("cells.empty_among_totals")),
    Rule(
        "count",
        _IS_BLANK_TOTAL & ~_IS_NO_DOG,
        Message("cells.empty_counted_as_one"),
        is_fatal=False,
    ),
)
_SEXES_EXCEED_TOTAL = Rule(
    "count", pl.col("count") < pl.sum_horizontal("females", "males"), Message("cells.less_than_sexes")
)

RELEASES = Kind(
    name="releases",
    shapes=(
        Shape(
            (*_FIELDS, *_BY_SEX),
            (("date",), ("females",), ("males",)),
            _finish_by_sex,
            (*_RULES, _SEXES_EXCEED_TOTAL),
        ),
        Shape(_FIELDS, (("date",),), _finish, (*_RULES, *_BLANK_TOTALS), _suspect),
    ),
    schema=common.record_schema(
        {
            "count": common.count_column(),
            "dog_id": common.text_column(),
            "clinic": common.text_column(),
            "caught_on": pa.Column(pl.Date, nullable=True),
            "sex": common.choice_column(common.SEXES),
            "age": common.choice_column(common.AGES),
            "procedure": common.choice_column(PROCEDURES, nullable=False),
            "outcome": common.choice_column(OUTCOMES, nullable=False),
            "pregnant": pa.Column(pl.Boolean, nullable=True),
            "caught": common.count_column(nullable=True),
            "tattoo_year": common.count_column(nullable=True),
        }
    ),
    template=("date", "zone", "dog_id", "sex", "age", "procedure", "outcome", "pregnant", "caught_on", "clinic"),
    identities=(("record_id",), ("dog_id", "date")),
    issuer="clinic",
    spread=("count", "caught"),
    counted=pl.when(pl.col("outcome") == "released").then("count").otherwise(0),
    internal=(*Kind.internal, "caught", "tattoo_year"),
)
