"""What the street counts show besides the number of dogs: `indicators.csv`, `effort.csv` and `routes.csv`."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.special import chdtri

from earnotch.core.names import name_key, natural_order
from earnotch.estimators.arrays import Floats, Ints, last_true, or_zero, ratio, sum_rows, with_total
from earnotch.estimators.counts.replicates import Ratio, clustered_ratio
from earnotch.estimators.ear_notch.cohorts import marks_by_month
from earnotch.evaluation.city import City
from earnotch.evaluation.counts import Counts, read_counts, route_counts
from earnotch.evaluation.ear_notch.population import MOSTLY_SEXED, Population, counts_by_group
from earnotch.evaluation.frames import Columns, Texts, frame, month_texts, place_columns

_CONDITION = {
    "young_share": ("young", "aged"),
    "thin_share": ("thin", "scored"),
    "skin_condition_share": ("skin_condition", "skin_checked"),
    "lame_share": ("lame", "gait_checked"),
    "owned_share": ("owned", "owner_checked"),
}
_PER_SURVEY = ("dogs", "adults", "marked")


@dataclass(frozen=True)
class Measures:
    """Ratios have a row for the city, one for each zone and one for the counts that have none."""

    ratios: dict[str, Ratio]
    marked_by_sex: dict[str, Ratio]


def lactating_counts(sightings: Counts) -> tuple[Floats, Floats]:
    """Lactating females and all unmarked females, in the counts that tell them apart."""
    females = sightings.total("unmarked_female", "lactating")
    is_sexed = females + sightings.total("unmarked_male") >= MOSTLY_SEXED * sightings.total("unmarked")
    is_known = is_sexed & sightings.records("lactating") & sightings.records("unmarked_female")
    return sightings.total("lactating") * is_known, females * is_known


def measure(population: Population, surveys: Counts) -> Measures:
    sightings, window = population.sightings, population.estimation.window_months
    groups = counts_by_group(sightings)
    (adults, marked), (females, _), (males, _) = groups.values()
    pups, has_pups = sightings.total("pups"), sightings.records("pups")
    has_both_sexes = sightings.records("unmarked_male") & sightings.records("unmarked_female")
    shares = {
        "marked_share": (marked, adults),
        "lactating_share": lactating_counts(sightings),
        "pup_share": (pups, (adults + pups + sightings.total("unknown")) * has_pups),
        "male_share": (males * has_both_sexes, (females + males) * has_both_sexes),
    }
    ratios = {name: clustered_ratio(sightings, *counts, window) for name, counts in shares.items()}

    dogs, km, once = surveys.total("dogs"), or_zero(surveys.columns["km"]), np.ones(len(surveys.day))
    rates = {
        "dogs_per_km": (dogs * (km > 0), km),
        "dogs_per_survey": (dogs, once),
        "adults_per_survey": (surveys.total("adults"), once),
    }
    ratios |= {name: clustered_ratio(surveys, y, x, window, False) for name, (y, x) in rates.items() if x.any()}

    if population.city.marts["daily_condition"].height:
        ratios |= condition_ratios(population.city, window)
    by_sex = {sex: clustered_ratio(sightings, *groups[sex][::-1], window) for sex in ("female", "male")}
    return Measures(ratios, by_sex)


def condition_ratios(city: City, window: int) -> dict[str, Ratio]:
    counts, ratios = read_counts(city, "daily_condition", [name for pair in _CONDITION.values() for name in pair]), {}
    for name, (found, assessed) in _CONDITION.items():
        # An age column that only ever says pup or adult does not show that no dog was young.
        checked = counts.total(assessed) * (counts.records(found) | (name != "young_share"))
        if checked.any():
            ratios[name] = clustered_ratio(counts, counts.total(found), checked, window)
    return ratios


def indicator_table(population: Population, measures: Measures, surveys: Counts) -> pl.DataFrame:
    marked, sterilised = measures.ratios["marked_share"], _sterilised_fraction(population, None)
    parts = [_rows(population, name, found) for name, found in measures.ratios.items()]
    parts[1:1] = [
        _rows(population, "sterilised_share", marked, sterilised),
        *(
            _rows(population, f"sterilised_share_{sex}", found, _sterilised_fraction(population, sex))
            for sex, found in measures.marked_by_sex.items()
        ),
        _rows(population, "vaccinated_only_share", marked, 1 - sterilised),
    ]
    return frame(population.city.name, "indicators", *parts, _day_to_day(population, surveys))


def _sterilised_fraction(population: Population, sex: str | None) -> Floats:
    """Of the surviving marks, by the register, since in the street a notch looks the same either way.

    The city and then each zone, by months. A zone with no marks of its own takes the city's.
    """
    layers = population.strata
    if any((layer.sterilised < layer.by_zone).any() for layer in layers):
        layers = [layer for layer in layers if sex in (None, layer.sex)]
        none = np.zeros_like(population.cohorts["all"].alive)
        sterilised = sum((marks_by_month(layer.sterilised, layer.survival).alive for layer in layers), none)
        marks = sum((marks_by_month(layer.by_zone, layer.survival).alive for layer in layers), none)
        # Where too few records give the sex, neither sex has a known fraction.
        marks += 0 * population.cohorts[sex or "all"].alive
    else:
        sterilised = marks = population.cohorts["all"].alive
    sterilised, marks = with_total(sterilised), with_total(marks)
    return np.minimum(np.where(marks == 0, ratio(sterilised[0], marks[0]), ratio(sterilised, marks)), 1)


def _cells(value: Floats, zones: int) -> tuple[Ints, Ints]:
    """The city in every month; the zones in the last month known and the same calendar month of earlier years."""
    is_known = ~np.isnan(value[: zones + 1])
    is_known[1:] &= (np.arange(value.shape[1]) - last_true(is_known[1:].any(axis=0))) % 12 == 0
    rows, months = np.nonzero(is_known)
    return rows, months


def _keys(population: Population, name: str, cells: tuple[Ints, Ints]) -> Columns:
    city = population.city
    return place_columns(city, cells[0]) | {"month": month_texts(city, cells[1]), "indicator": name}


def _rows(population: Population, name: str, found: Ratio, fraction: Floats | None = None) -> Columns:
    zones = len(population.city.zones)
    value = found.value[: zones + 1] * (1 if fraction is None else fraction)
    cells = _cells(value, zones)
    found, scale = found.take(cells), 1 if fraction is None else fraction[cells]
    lower, upper = found.limits()
    return _keys(population, name, cells) | {
        "value": value[cells],
        "lower": lower * scale,
        "upper": upper * scale,
        "n": found.bottom if found.is_share else found.top,
        "replicates": found.replicates,
        "se": np.sqrt(found.variance) * scale,
    }


def _day_to_day(population: Population, surveys: Counts) -> Columns:
    """The coefficient of variation between surveys of one route, pooled over routes, with chi-square limits."""
    routes = route_counts(surveys, "dogs", population.estimation.window_months)
    relative = ratio(routes.variance, routes.mean**2)
    is_repeated = ~np.isnan(relative)
    freedom = (routes.surveys - 1) * is_repeated
    terms = np.stack([freedom * or_zero(relative), freedom, is_repeated, routes.mean * routes.surveys * is_repeated])
    totals = with_total(sum_rows(terms, routes.zone, surveys.shape[0]))
    cells = _cells(ratio(totals[0], totals[1]), len(population.city.zones))
    squares, freedom, repeated, dogs = (total[cells] for total in totals)
    distinct, position = np.unique(freedom, return_inverse=True)
    return _keys(population, "day_to_day_cv", cells) | {
        "value": np.sqrt(squares / freedom),
        "lower": np.sqrt(squares / chdtri(distinct, 0.025)[position]),
        "upper": np.sqrt(squares / chdtri(distinct, 0.975)[position]),
        "n": dogs,
        "replicates": freedom + repeated,
    }


def effort_table(population: Population) -> pl.DataFrame:
    """The sightings that the estimates could use, month by month."""
    city, sightings = population.city, population.sightings
    month = np.arange(len(city.months))
    seen = sightings.total("marked", "unmarked") * (sightings.zone < len(city.zones))
    dogs, team_days, route_days = (
        np.bincount(sightings.month, values, len(month))
        for values in (seen, (seen > 0) & (sightings.route < 0), (seen > 0) & (sightings.route >= 0))
    )
    counted = np.flatnonzero(dogs)
    first = np.searchsorted(counted, month - population.estimation.window_months, side="right")
    stop = np.searchsorted(counted, month, side="right")
    counted_from, counted_to = (np.append(counted, -1)[np.where(first < stop, end, -1)] for end in (first, stop - 1))
    columns = {
        "month": month_texts(city, month),
        "dogs_seen": dogs,
        "team_days": team_days,
        "route_days": route_days,
        "counted_from": month_texts(city, counted_from),
        "counted_to": month_texts(city, counted_to),
    }
    return frame(city.name, "effort", columns)


def route_table(city: City) -> pl.DataFrame:
    rows = city.mart("survey_effort").drop_nulls("route")
    if rows.is_empty():
        return frame(city.name, "routes")
    spellings = sorted(rows["route"].unique())
    names = {name_key(name): name for name in reversed(spellings)}
    numbers = {key: number for number, key in enumerate(sorted(names, key=lambda key: natural_order(names[key])))}
    route = pl.col("route").replace_strict({name: numbers[name_key(name)] for name in spellings})
    surveys = pl.struct("date", "observer").n_unique()
    months = rows.group_by("zone", route, "month").agg(pl.col(_PER_SURVEY).sum() / surveys, surveys=surveys)
    found = {column.name: column.to_numpy() for column in months.sort("zone", "route", "month")}
    labels = {
        "zone": None if city.is_pooled else Texts((*city.zones, None), found["zone"]),
        "route": Texts([names[key] for key in numbers], found["route"]),
        "month": month_texts(city, found["month"]),
    }
    return frame(city.name, "routes", found | labels)
