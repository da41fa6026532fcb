"""Dogs seen by catching teams (counters) and on street surveys, as tallies or a row a dog."""

import re
from dataclasses import replace

import pandera.polars as pa
import polars as pl

from earnotch.messages import Message
from earnotch.schemas.inputs import common, tallying
from earnotch.schemas.inputs.kind import Field, Kind, Rule, Shape
from earnotch.schemas.inputs.sighting_fields import (
    ALL_DOGS,
    BODY_CONDITION,
    BY_MARK,
    BY_SEX,
    CATEGORY,
    DATE,
    DOG_FIELDS,
    IS_MARKED,
    NAMED_DOGS,
    SEEN,
    SEXED,
    TALLIES,
    TALLY_FIELDS,
)

_NOTHING_COUNTED = Rule(
    "marked", pl.all_horizontal(pl.col(*TALLIES).is_null()), Message("cells.all_counts_in_row_empty")
)


def _forgotten(total: str, other: str) -> Rule:
    """Many write nothing for none, so a blank stands out only in a column that is nearly full."""
    is_odd = pl.col(total).is_null() & (pl.col(total).is_null().mean() <= 0.1)
    is_alone = pl.col(other).is_not_null() & pl.all_horizontal(pl.col(*SEXED).is_null())
    return Rule(total, is_odd & is_alone, tallying.READ_AS_NONE, is_fatal=False)


_TALLY_RULES = (
    _NOTHING_COUNTED,
    _forgotten("marked", "unmarked"),
    _forgotten("unmarked", "marked"),
    *(
        Rule(
            total,
            pl.col(total).is_between(1, pl.sum_horizontal(f"{total}_female", f"{total}_male") - 1),
            Message("cells.less_than_marked_sexes" if total == "marked" else "cells.less_than_unmarked_sexes"),
        )
        for total in ("marked", "unmarked")
    ),
)
_ABOUT_MARKS = re.compile(r"notch|\b(un)?mark|\b(fe)?males?\b|steril|neuter|entire|intact|spay|castrat|bitch")


def _suspect_beside_tallies(found: set[str]) -> re.Pattern[str] | None:
    """Where one sex of a tally is missing, any unread column of numbers may be it."""
    has_sex = {total: [f"{total}_{sex}" in found for sex in ("female", "male")] for total in ("marked", "unmarked")}
    if any(total not in found and not all(sexes) for total, sexes in has_sex.items()):
        return re.compile("")
    return None if {"marked", "unmarked"} <= found or set(SEXED) <= found else _ABOUT_MARKS


def _sightings(name: str, fields: tuple[Field, ...], columns: dict[str, pa.Column]) -> Kind:
    shared = (DATE, *fields, *common.PLACE_FIELDS)
    marked, unmarked = ("marked", "marked_female", "marked_male"), ("unmarked", "unmarked_female", "unmarked_male")
    of_seen = Shape(
        (*shared, *TALLY_FIELDS, SEEN),
        (("date",), ("marked",), ("seen",)),
        tallying.finish_marked_of_seen,
        (Rule("seen", tallying.UNMARKED_REST < 0, Message("cells.less_than_parts")),),
        checks={"seen": common.filled()},
    )
    of_any_dog = [field for field in TALLY_FIELDS if field.name not in BY_MARK]
    is_empty = pl.all_horizontal(pl.col("seen", "unknown", "females", "males").is_null())
    plain = Shape(
        (*shared, *of_any_dog, ALL_DOGS, *BY_SEX),
        (("date",), ("seen", "unknown", "females"), (fields[0].name, "km")),
        tallying.finish_plain_count,
        (Rule("seen", is_empty, tallying.READ_AS_NONE, is_fatal=False),),
        lambda found: re.compile(""),
    )
    return Kind(
        name=name,
        shapes=(
            Shape(
                (*shared, *TALLY_FIELDS),
                (("date",), marked, unmarked),
                tallying.finish_tallies,
                _TALLY_RULES,
                _suspect_beside_tallies,
            ),
            of_seen,
            Shape(
                (*shared, IS_MARKED, *DOG_FIELDS),
                (("date",), ("marked",)),
                tallying.finish_dogs,
                tallying.BLANK_COUNTS,
                suspect=lambda found: re.compile(r"\b(un|not|non|no) ?(notch|mark)|entire|intact"),
            ),
            Shape(
                (*shared, CATEGORY, *DOG_FIELDS),
                (("date",), ("category",)),
                tallying.finish_categories,
                tallying.BLANK_COUNTS,
                checks={"category": common.filled(Message("cells.no_category"))},
            ),
            Shape(
                (*shared, *DOG_FIELDS),
                (("date",), ("body_condition", "skin_condition")),
                tallying.finish_condition_only,
            ),
            replace(of_seen, fields=(*shared, *TALLY_FIELDS, ALL_DOGS)),
            plain,
            # With no route or team, "Total" or "Male" could as well be a clinic's.
            replace(plain, fields=(*shared, *of_any_dog, NAMED_DOGS, *BY_SEX), needs=(("date",), ("seen",))),
        ),
        schema=common.record_schema(
            {
                **columns,
                **{tally: common.count_column() for tally in TALLIES},
                "young": common.count_column(nullable=True),
                "body_condition": common.choice_column(BODY_CONDITION),
                "skin_condition": pa.Column(pl.Boolean, nullable=True),
                "lame": common.count_column(nullable=True),
                "owned": common.count_column(nullable=True),
                "assessed": common.count_column(),
            }
        ),
        template=("date", "zone", *columns, *TALLIES[2:]),
        issuer=fields[0].name,
        counted=pl.sum_horizontal("marked", "unmarked", "pups", "unknown"),
        internal=(*Kind.internal, "young", "body_condition", "skin_condition", "lame", "owned", "assessed"),
    )


COUNTERS = _sightings(
    "counters",
    (Field("team", "text", "team name, team no, team id, catching team, vehicle, van"),),
    {"team": common.text_column()},
)
SURVEYS = _sightings(
    "surveys",
    (
        Field("route", "text", "route name, route no, route number, route id, transect, track"),
        Field("survey_id", "text", "survey, survey no, survey number"),
        Field("km", "number", "distance km, length km, route km, route length km, kilometres", bounds=(0.01, 1000)),
        Field(
            "observer",
            "text",
            "observers, observer name, surveyor, surveyors, counted by, enumerator, survey team, team",
        ),
        Field("time_of_day", "text", "start time, time started, survey time, time of survey, shift, time"),
        Field("weather", "text", "weather conditions"),
        Field("worked", "flag", "worked route, cnr, cnvr, intervention, intervention route, programme area"),
    ),
    {
        "route": common.text_column(),
        "survey_id": common.text_column(),
        "km": pa.Column(pl.Float64, nullable=True),
        **{name: common.text_column() for name in ("observer", "time_of_day", "weather")},
        "worked": pa.Column(pl.Boolean, nullable=True),
    },
)
