"""Fields, words and columns that several kinds of record share."""

from datetime import date

import pandera.polars as pa
import polars as pl

from earnotch.core.months import FIRST_YEAR
from earnotch.messages import Message
from earnotch.schemas.inputs.kind import Field, vocabulary
from earnotch.schemas.inputs.lexicon import translated

UNDATED = date(FIRST_YEAR, 1, 1)
"""Stands for no date, in kinds that need none."""

MISSING = translated("na, n a, nan, null, none, not available, not recorded, not applicable, missing", "values")
UNKNOWN = translated("unknown, unk, u, not known, not sure, unsure, dont know, don t know, unset", "values")
YES = translated("yes, y, true, t, 1, 1 0", "values")
NO = translated("no, n, false, f, 0, 0 0, nil", "values")

SEXES = vocabulary(
    female="f, fem, females, bitch, bitches, girl, spayed, unspayed, fs, fn, fe, fi, sf, f s, f n, f e, f spayed",
    male="m, males, boy, castrated, uncastrated, mn, mc, me, mi, nm, cm, m n, m c, m e, m neutered",
)
AGES = vocabulary(
    pup="p, pups, puppy, puppies",
    young="y, juvenile, juv, subadult, sub adult, adolescent, young adult",
    adult="a, adults, old, senior, mature",
)

SEX = Field("sex", "choice", "gender, dog sex, sex of dog, animal sex, m f, male female", SEXES, reads_phrases=True)
AGE = Field(
    "age",
    "choice",
    "age group, age class, age category, dog age, approx age, estimated age, age in years, age years, age yrs, "
    "age in months, age months",
    AGES,
    months_below={"pup": 4, "young": 12, "adult": float("inf")},
)
SPECIES = Field(
    "species",
    "choice",
    "animal species, animal type, type of animal, kind of animal, species name, dog or cat, cat or dog, dog cat, "
    "cat dog, d c, c d, biting animal",
    dict.fromkeys(translated("dog", "values"), "dog")
    | dict.fromkeys(translated("other animal, cat", "values"), "other"),
    if_unreadable=Message("cells.counted_as_dog"),
    reads_phrases=True,
    decides_count=True,
)

DATE_HEADERS = (
    "date, day, dated, date time, datetime, month, year month, month year, today, timestamp, time stamp, start, "
    "created at"
)
PERIOD_HEADERS = "period, dates, camp dates, date range, quarter, financial year, fiscal year, fy, year"

PLACE_FIELDS = (
    Field("city", "text", "city name, town, municipality, ulb"),
    Field(
        "zone",
        "text",
        "zone name, zone no, zone number, release zone, ward, ward no, ward name, ward number, area, area name, "
        "sector, district, locality",
    ),
    Field("latitude", "number", "lat, gps latitude, location latitude", bounds=(-90, 90)),
    Field("longitude", "number", "lon, long, lng, gps longitude, location longitude", bounds=(-180, 180)),
    Field("record_id", "id", "uuid, entry id"),
    Field("submission_id", "id"),
    SPECIES,
)


def filled(fault: Message | None = None) -> pa.Check:
    error = (fault or Message("cells.empty")).to_json()
    return pa.Check(lambda data: data.lazyframe.select(pl.col(data.key).is_not_null()), error=error, ignore_na=False)


def count_column(nullable: bool = False) -> pa.Column:
    return pa.Column(pl.Int32, pa.Check.ge(0, error=Message("cells.below_zero").to_json()), nullable=nullable)


def text_column() -> pa.Column:
    return pa.Column(pl.String, nullable=True)


def choice_column(choices: dict[str, str], nullable: bool = True) -> pa.Column:
    return pa.Column(pl.String, pa.Check.isin(sorted(set(choices.values()))), nullable=nullable)


def record_schema(columns: dict[str, pa.Column]) -> pa.DataFrameSchema:
    """`columns`, between those that every record has."""
    is_recent = pa.Check.ge(date(FIRST_YEAR, 1, 1), error=Message("cells.too_early", year=FIRST_YEAR).to_json())
    return pa.DataFrameSchema(
        {
            "date": pa.Column(pl.Date, is_recent),
            "city": text_column(),
            "zone": text_column(),
            **columns,
            "record_id": text_column(),
            "submission_id": text_column(),
            "is_month": pa.Column(pl.Boolean),
        }
    )
