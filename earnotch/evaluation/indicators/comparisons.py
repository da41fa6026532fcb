"""Tests between years, sources, zones and cities: `comparisons.csv` and `city_comparisons.csv`."""

from collections import ChainMap
from collections.abc import Iterator
from dataclasses import replace
from typing import cast

import numpy as np
import polars as pl

from earnotch.core.months import month_label
from earnotch.estimators.arrays import Flags, Floats, Ints, last_true, or_zero, ratio, tabulate, window_totals
from earnotch.estimators.counts.replicates import Ratio, clustered_ratio, p_value, ratio_of_rows, welch_test
from earnotch.evaluation.city import ReadOnlyTables, Tables
from earnotch.evaluation.ear_notch.population import Population
from earnotch.evaluation.frames import Columns, Texts, frame, month_text, month_texts
from earnotch.evaluation.indicators.clinic import HEALTH_COUNTS
from earnotch.evaluation.indicators.street import Measures, condition_ratios

_WELFARE = ("thin_share", "skin_condition_share", "lame_share")
_AFFECTED_BY_TREATMENT = ("lactating_share", "pup_share", "dogs_per_km", *_WELFARE)
_FEWEST_PAIRED_MONTHS = 3


def comparison_table(population: Population, measures: Measures, health: pl.DataFrame) -> pl.DataFrame:
    return frame(
        population.city.name,
        "comparisons",
        *_lactating_years(population, measures.ratios["lactating_share"]),
        *_teams_vs_surveys(population),
        *_treated_vs_unreached(population, measures),
        *_notched_vs_unnotched(population),
        *_health_years(health),
    )


def _outcome(a: Floats, b: Floats, p: Floats) -> Columns:
    verdict = Texts(("unclear", "higher", "lower"), np.where(p < 0.05, np.where(a > b, 1, 2), 0))
    return {"value_a": a, "value_b": b, "p_value": p, "verdict": verdict}


def _tested(a: Ratio, b: Ratio) -> Columns:
    return _outcome(a.value, b.value, welch_test(*((side.value, side.variance, side.replicates) for side in (a, b))))


def _lactating_years(population: Population, lactating: Ratio) -> Iterator[Columns]:
    """The latest month against the same calendar month of each earlier year, the nearest first."""
    month = int(last_true(lactating.bottom[0] > 0))
    earlier = np.arange(month - 12, -1, -12)
    earlier = earlier[lactating.bottom[0, earlier] > 0]
    latest = month_text(population.city, month)
    names = {"comparison": "lactating_years", "indicator": "lactating_share", "month": latest, "a": latest}
    now, then = lactating.take((0, np.full(len(earlier), month))), lactating.take((0, earlier))
    yield names | {"b": month_texts(population.city, earlier)} | _tested(now, then)


def _teams_vs_surveys(population: Population) -> Iterator[Columns]:
    """In the last window with both, and the zones that have both. The teams' zones get the surveys' weights."""
    counts, window = population.sightings, population.estimation.window_months
    seen, marked = counts.total("marked", "unmarked"), counts.total("marked")
    sources = ~counts.is_survey, counts.is_survey
    teams, surveys = (window_totals(counts.zone, counts.month, seen * x, counts.shape, window) for x in sources)
    month = int(last_true((teams * surveys > 0).any(axis=0)))
    if month < 0:
        return
    teams, surveys = teams[:, month], surveys[:, month] * (teams[:, month] > 0)
    rows = np.flatnonzero((counts.month <= month) & (counts.month > month - window))
    zone = counts.zone[rows]
    design = replace(counts, zone=zone, month=np.zeros_like(zone), route=counts.route[rows], shape=(len(teams), 1))
    scale = or_zero(ratio(surveys, teams) * teams[surveys > 0].sum() / surveys.sum())
    weights = sources[0][rows] * scale[zone], sources[1][rows] * (surveys > 0)[zone]
    a, b = (clustered_ratio(design, marked[rows] * weight, seen[rows] * weight, 1) for weight in weights)
    names = {"comparison": "teams_vs_surveys", "indicator": "marked_share", "a": "teams", "b": "surveys"}
    city = 0, np.array([0])
    yield names | {"month": month_text(population.city, month)} | _tested(a.take(city), b.take(city))


def _treated_vs_unreached(population: Population, measures: Measures) -> Iterator[Columns]:
    """In the last window with counts in both. Whole zones are treated or not, so the zones are the replicates."""
    is_reached = population.cohorts["all"].alive > 0
    window, months = population.estimation.window_months, is_reached.shape[1]
    is_treated = np.pad(is_reached, ((0, 0), (window, 0)))[:, :months]
    for name in _AFFECTED_BY_TREATMENT:
        if found := measures.ratios.get(name):
            top, bottom = found.top[1:-1], found.bottom[1:-1]
            sides: list[Flags] = [side & (bottom > 0) for side in (is_treated, ~is_reached)]
            month = int(last_true(sides[0].any(axis=0) & sides[1].any(axis=0)))
            if month >= 0:
                taken = [side[:, [month]] for side in sides]
                a, b = (ratio_of_rows(top[:, [month]] * x, bottom[:, [month]] * x, found.is_share) for x in taken)
                names = {"comparison": "treated_vs_unreached", "indicator": name, "a": "treated", "b": "unreached"}
                yield names | {"month": month_text(population.city, month)} | _tested(a, b)


def _notched_vs_unnotched(population: Population) -> Iterator[Columns]:
    """In the last window in which adults of both sorts were assessed."""
    city, rows = population.city, population.city.marts["daily_condition"]
    if not rows["is_marked"].count():
        return
    notched, unnotched = (
        condition_ratios(
            replace(city, marts={"daily_condition": rows.filter(is_marked=side)}), population.estimation.window_months
        )
        for side in (True, False)
    )
    for name in _WELFARE:
        if (a := notched.get(name)) and (b := unnotched.get(name)):
            month = int(last_true(a.bottom[0] * b.bottom[0] > 0))
            # The windows after the last count hold less and less of it.
            month = min(month, int(rows["month"].to_numpy().max()) - city.months.start)
            if month >= 0:
                names = {"comparison": "notched_vs_unnotched", "indicator": name, "a": "notched", "b": "unnotched"}
                cell = 0, np.array([month])
                yield names | {"month": month_text(city, month)} | _tested(a.take(cell), b.take(cell))


def _month_numbers(labels: pl.Series) -> Ints:
    return np.array(labels.to_list(), dtype="datetime64[M]").astype(np.int64)


def _health_years(health: pl.DataFrame) -> Iterator[Columns]:
    """The last twelve months against the twelve before, paired by calendar month so that the seasons cancel."""
    months = _month_numbers(health["month"])
    for name in HEALTH_COUNTS:
        reported = {int(m): count for m, count in zip(months, health[name].to_list(), strict=True) if count is not None}
        last = max(reported, default=0)
        paired = [m for m in range(last - 11, last + 1) if m in reported and m - 12 in reported]
        if len(paired) >= _FEWEST_PAIRED_MONTHS:
            now, then = (np.array([[reported[m - lag] for m in paired]], dtype=np.float64) for lag in (0, 12))
            a, b = now.sum(axis=1), then.sum(axis=1)
            variance = np.maximum(len(paired) * (now - then).var(ddof=1), np.maximum(a + b, 1))
            spans = (f"{month_label(paired[0] - lag)}/{month_label(paired[-1] - lag)}" for lag in (0, 12))
            names = {"comparison": "health_years", "indicator": name, "month": month_label(paired[-1])}
            outcome = _outcome(a, b, p_value(a - b, variance, np.array(len(paired) - 1.0)))
            yield names | dict(zip("ab", spans, strict=True)) | outcome


def with_city_comparisons(cities: dict[str, ReadOnlyTables]) -> dict[str, ReadOnlyTables]:
    """Adds `city_comparisons`: each city's lactating share against every other's, in the last month both know.

    That table names other cities, so it must stay out of anything sent to one city's readers.
    """
    if not (names := list(cities)):
        return {}
    is_wanted = (pl.col("indicator") == "lactating_share") & (pl.col("level") == "city")
    rows = pl.concat(tables["indicators"] for tables in cities.values()).filter(is_wanted)
    months, column = np.unique(rows["month"].to_numpy(), return_inverse=True)
    row = rows["city"].cast(pl.Enum(names)).to_physical().to_numpy().astype(np.int64)
    value, se, replicates = (
        tabulate(row, column, rows[name].to_numpy(), (len(names), len(months)))
        for name in ("value", "se", "replicates")
    )

    def against_others(own: int) -> pl.DataFrame:
        month = last_true((replicates > 0) & (replicates[own] > 0))
        others = np.flatnonzero((month >= 0) & (np.arange(len(names)) != own))
        month = month[others]
        a, b = ((value[city, month], se[city, month] ** 2, replicates[city, month]) for city in (own, others))
        labels = {"comparison": "lactating_cities", "indicator": "lactating_share", "a": names[own]}
        columns = (
            labels
            | {"month": Texts(months.tolist(), month), "b": Texts(names, others)}
            | _outcome(a[0], b[0], welch_test(a, b))
        )
        return frame(names[own], "city_comparisons", columns)

    added = ({"city_comparisons": against_others(own)} for own in range(len(names)))
    return {name: ChainMap(own, cast(Tables, cities[name])) for name, own in zip(names, added, strict=True)}
