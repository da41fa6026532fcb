"""A city's new marks as arrays, in strata that share a sex and a survival rate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from earnotch.estimators.arrays import Floats, Ints, ratio
from earnotch.evaluation.city import City
from earnotch.months import first_day
from earnotch.names import name_key
from earnotch.settings.estimation import SurvivalRule

_SEXES = ("female", "male", None)
_AGES = ("pup", "young", "adult", None)


@dataclass(frozen=True)
class Stratum:
    sex: str | None
    survival: float
    monthly: Floats
    """Zones by months, as recorded. One more row, the last, holds the marks that have no zone."""
    daily: Floats
    """Zones by days from the city's first month, with monthly totals spread and the unzoned marks shared out."""


def month_starts(city: City) -> Ints:
    """The first day of each month, and of the one after the last, counted from the first."""
    months = np.arange(city.months.start, city.months.stop + 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]").astype(np.int64)
    return np.array(days - days[0], dtype=np.int64)


def day_numbers(city: City, dates: pl.Series) -> Ints:
    return (dates.to_numpy() - np.datetime64(first_day(city.months.start))).astype(np.int64)


def survival_of(rules: Sequence[SurvivalRule], default: float, city: str, sex: str | None, age: str | None) -> float:
    """The rule with the most conditions decides; among equals, the first."""
    matching = [
        rule
        for rule in rules
        if rule.sex in (None, sex) and rule.age in (None, age) and name_key(rule.city or city) == name_key(city)
    ]
    best = max(matching, key=lambda rule: len(rule.model_dump(exclude_none=True)), default=None)
    return best.survival if best else default


def strata(
    city: City, survival: float, rules: Sequence[SurvivalRule], marks: pl.DataFrame | None = None
) -> list[Stratum]:
    """At least one stratum. `marks` are rows of `daily_releases`; by default, every new mark."""
    marks = city.mart("daily_releases").filter("is_new_mark") if marks is None else marks
    keys = [(sex, survival_of(rules, survival, city.name, sex, age)) for sex in _SEXES for age in _AGES]
    distinct = list(dict.fromkeys(keys))
    sort = marks.select(pl.col("sex").to_physical().fill_null(2) * 4 + pl.col("age").to_physical().fill_null(3))
    stratum = np.array([distinct.index(key) for key in keys])[sort.to_series().to_numpy()]
    starts, rows = month_starts(city), len(city.zones) + 1
    zone, month = marks["zone"].to_numpy() % rows, marks["month"].to_numpy()
    day, dogs, is_month = day_numbers(city, marks["date"]), marks["dogs"].to_numpy(), marks["is_month"].to_numpy()

    def tabulate(column: Ints, width: int, values: Floats) -> Floats:
        cell = (stratum * rows + zone) * width + column
        return (
            np.bincount(cell, values, len(distinct) * rows * width)
            .reshape(-1, rows, width)
            .astype(np.float64, copy=False)
        )

    monthly = tabulate(month, len(city.months), dogs)
    daily = tabulate(day, int(starts[-1]), dogs * ~is_month)
    lengths = np.diff(starts)
    if is_month.any():
        daily += np.repeat(tabulate(month, len(city.months), dogs * is_month) / lengths, lengths, axis=2)
    if monthly[:, -1].any():
        daily[:, :-1] += daily[:, -1:] * np.repeat(zone_shares(monthly.sum(axis=0)), lengths, axis=1)
    present = [i for i in range(len(distinct)) if monthly[i].any()] or [len(distinct) - 1]
    return [Stratum(*distinct[i], monthly[i], daily[i, :-1]) for i in present]


def zone_shares(monthly: Floats) -> Floats:
    """Where the unzoned marks are taken to be: like that month's zoned ones or, failing those, like all of them."""
    zoned = monthly[:-1]
    overall = np.nan_to_num(ratio(zoned.sum(axis=1, keepdims=True), zoned.sum()))
    return np.where(zoned.sum(axis=0) > 0, ratio(zoned, zoned.sum(axis=0)), overall)
