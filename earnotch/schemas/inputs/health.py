"""Bites and rabies cases, as a health department reports them for a period or lists them by the patient or the test."""

import re
from dataclasses import replace

import polars as pl

from earnotch.messages import Message
from earnotch.schemas.inputs import common
from earnotch.schemas.inputs.kind import Field, Kind, Rule, Shape, vocabulary

_COUNTS = {
    "bites": ",".join(
        f"{number}{bites}{reported}"
        for bites in ("dog bites", "bites", "dog bite cases", "bite cases", "dog bite", "animal bites")
        for number in ("", "no of ", "number of ", "total ")
        for reported in ("", " reported")
    ),
    "human_rabies": "human rabies cases, human cases, rabies deaths, human rabies deaths",
    "dog_rabies": "dog rabies cases, canine rabies, rabid dogs, animal rabies, rabies, rabies cases",
}
_BITTEN_ON = (
    "date of bite, bite date, date bitten, date of exposure, exposure date, date of incident, incident date, "
    "date of onset, date reported, date of reporting, date of visit, visit date"
)
_OF_A_BITE = (
    Field("patient", "text", "patient name, patient id, patient no, name, victim, opd no, case id, case no"),
    Field("patient_sex", "text", "sex, gender"),
    Field("patient_age", "text", "age, age group"),
    Field("wound", "text", "bite site, site of bite, bite category, category of bite, exposure category, category"),
)
_ABOUT_TOTALS = re.compile(r"\b(cases|count|total|number of|no of|bites|persons|patients)\b")


def _finish_bites(rows: pl.DataFrame) -> pl.DataFrame:
    none = pl.lit(None, pl.Int32)
    return rows.with_columns(bites=pl.lit(1, pl.Int32), human_rabies=none, dog_rabies=none)


def _finish_tests(rows: pl.DataFrame) -> pl.DataFrame:
    none = pl.lit(None, pl.Int32)
    return rows.with_columns(bites=none, human_rabies=none, dog_rabies=(pl.col("result") == "positive").cast(pl.Int32))


_DAY = Field("date", "date", f"{_BITTEN_ON}, {common.DATE_HEADERS}", is_essential=True)
_RESULT = Field(
    "result", "choice", "test result, lab result", vocabulary(positive="pos", negative="neg"), is_essential=True
)
_BITES = Shape(
    (_DAY, *_OF_A_BITE, *common.PLACE_FIELDS),
    (("date",), tuple(field.name for field in _OF_A_BITE)),
    _finish_bites,
    suspect=lambda found: _ABOUT_TOTALS,
)

HEALTH = Kind(
    name="health",
    shapes=(
        Shape(
            (
                Field(
                    "date", "date", f"{_BITTEN_ON}, {common.DATE_HEADERS}, {common.PERIOD_HEADERS}", is_essential=True
                ),
                *(Field(name, "count", synonyms) for name, synonyms in _COUNTS.items()),
                *common.PLACE_FIELDS,
            ),
            (("date",), tuple(_COUNTS)),
            lambda rows: rows,
            (Rule("bites", pl.all_horizontal(pl.col(*_COUNTS).is_null()), Message("cells.all_counts_empty")),),
        ),
        _BITES,
        Shape(
            (_DAY, _RESULT, *common.PLACE_FIELDS),
            (("date",), ("result",)),
            _finish_tests,
            suspect=lambda found: _ABOUT_TOTALS,
            checks={"result": common.filled()},
        ),
        replace(_BITES, needs=(("date",), ("species", "zone")), suspect=lambda found: re.compile("")),
    ),
    schema=common.record_schema({name: common.count_column(nullable=True) for name in _COUNTS}),
    template=("date", "zone", *_COUNTS),
    spread=tuple(_COUNTS),
    counted=pl.col("bites").fill_null(0),
    unit="bites",
)
