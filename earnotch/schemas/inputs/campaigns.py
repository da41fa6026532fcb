"""Vaccination campaigns: the register, and the transects that count its collars or paint. Neither holds ear notches."""

import re

import polars as pl

from earnotch.messages import Message
from earnotch.schemas.inputs import common
from earnotch.schemas.inputs.kind import Field, Kind, Rule, Shape
from earnotch.schemas.inputs.survey_fields import DATE, place_fields

# "ward" stands later here than among the zone's headers, so it is the site only where a district is the zone.
_PLACE = (
    *place_fields("district, ward, ward name, ward no, area"),
    Field(
        "site",
        "text",
        "site name, site no, site id, vaccination site, vaccination point, vaccination post, clinic, locality, "
        "neighbourhood, neighborhood, community, colony, shehia, ward, ward name, ward no, village, village name",
    ),
)
_VACCINATED_ON = Field(
    "date", "date", f"vaccination date, date of vaccination, vacc date, {common.DATE_HEADERS}", is_essential=True
)
_MARKED = (
    "dogs with collars, with collars, with collar, collared, collared dogs, dogs collared, marked dogs, dogs marked, "
    "painted"
)
_UNMARKED = (
    "dogs without collars, without collars, without collar, uncollared, not collared, no collar, unmarked dogs, "
    "not marked, unpainted, not painted"
)
_AMONG_MARKED = {
    "confined": "confined dogs, always confined",
    "visiting": "from outside, lives outside, outside area",
    "unowned": "unowned dogs, stray, strays, ownerless, community dogs",
}
_COUNT = pl.col("count")


def _finish_totals(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.with_columns(pl.col("marked").fill_null(_COUNT), pl.col("visiting", "unowned").fill_null(0))


def _finish_dogs(rows: pl.DataFrame) -> pl.DataFrame:
    is_marked, is_visiting = pl.col("marked").fill_null(True), pl.col("visiting").fill_null(False)
    is_local = is_marked & ~is_visiting
    flags = {
        "marked": is_marked,
        "visiting": is_marked & is_visiting,
        "confined": pl.when(pl.col("confined").is_not_null()).then(is_local & pl.col("confined")),
        "unowned": is_local & pl.coalesce("unowned", ~pl.col("owned"), False),
    }
    return rows.with_columns(count=pl.lit(1, pl.Int32), **{name: flag.cast(pl.Int32) for name, flag in flags.items()})


VACCINATIONS = Kind(
    name="vaccinations",
    shapes=(
        Shape(
            (
                _VACCINATED_ON,
                Field(
                    "count",
                    "count",
                    "dogs vaccinated, vaccinated dogs, number vaccinated, no vaccinated, total vaccinated, vaccinated, "
                    "dogs vax, dogs vacc, no of dogs vaccinated, number of dogs, no of dogs, dogs, total",
                    is_essential=True,
                ),
                Field("marked", "count", _MARKED, is_essential=True),
                *(Field(name, "count", synonyms, is_essential=True) for name, synonyms in _AMONG_MARKED.items()),
                *_PLACE,
            ),
            (("date",), ("count",)),
            _finish_totals,
            (
                Rule("marked", pl.col("marked") > _COUNT, Message("cells.more_than_vaccinated")),
                Rule(
                    "count",
                    pl.sum_horizontal(*_AMONG_MARKED) > pl.coalesce("marked", "count"),
                    Message("cells.fewer_marked_than_parts"),
                ),
            ),
            checks={"count": common.filled()},
        ),
        Shape(
            (
                _VACCINATED_ON,
                Field("dog_id", "id", "dog no, dog name, certificate no, tag"),
                Field("marked", "flag", f"{_MARKED}, collar", is_essential=True),
                *(Field(name, "flag", synonyms) for name, synonyms in _AMONG_MARKED.items()),
                Field("owned", "flag", "has owner"),
                common.SEX,
                *_PLACE,
            ),
            (("date",), ("dog_id", "marked", "owned", "confined", "sex")),
            _finish_dogs,
        ),
    ),
    schema=common.record_schema(
        {
            "site": common.text_column(),
            **{name: common.count_column(nullable=name == "confined") for name in ("count", "marked", *_AMONG_MARKED)},
        }
    ),
    template=("date", "zone", "site", "count", "marked", *_AMONG_MARKED),
)

_TRANSECT = (DATE, Field("transect", "text", "transect no, transect id, route, route name, team"), *_PLACE)
_MARKED_SEEN = Field("marked", "count", f"{_MARKED}, vaccinated, vaccinated dogs", is_essential=True)


def _finish_transect_dogs(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.with_columns(marked=pl.col("marked").cast(pl.Int32), unmarked=(~pl.col("marked")).cast(pl.Int32))


TRANSECTS = Kind(
    name="transects",
    shapes=(
        Shape(
            (*_TRANSECT, _MARKED_SEEN, Field("unmarked", "count", f"{_UNMARKED}, unvaccinated", is_essential=True)),
            (("date",), ("marked",), ("unmarked",)),
            lambda rows: rows.with_columns(pl.col("marked", "unmarked").fill_null(0)),
            (
                Rule(
                    "marked",
                    pl.all_horizontal(pl.col("marked", "unmarked").is_null()),
                    Message("cells.both_counts_empty"),
                ),
            ),
        ),
        Shape(
            (
                *_TRANSECT,
                _MARKED_SEEN,
                Field("seen", "count", "dogs seen, total seen, total dogs, total counts, total", is_essential=True),
            ),
            (("date",), ("marked",), ("seen",)),
            lambda rows: rows.with_columns(
                pl.col("marked").fill_null(0), unmarked=pl.col("seen") - pl.col("marked").fill_null(0)
            ),
            (Rule("seen", pl.col("seen") < pl.col("marked"), Message("cells.less_than_marked")),),
            checks={"seen": common.filled()},
        ),
        Shape(
            (*_TRANSECT, Field("marked", "flag", f"{_MARKED}, collar, paint, vaccinated", is_essential=True)),
            (("date",), ("marked",)),
            _finish_transect_dogs,
            suspect=lambda found: re.compile(r"\b(dogs|count|number|n|un\w+|without)\b"),
            checks={"marked": common.filled(Message("cells.mark_not_given"))},
        ),
    ),
    schema=common.record_schema(
        {
            "site": common.text_column(),
            "transect": common.text_column(),
            "marked": common.count_column(),
            "unmarked": common.count_column(),
        }
    ),
    template=("date", "zone", "site", "transect", "marked", "unmarked"),
)
