"""Change against a year before and against the first comparable month: `changes.csv`."""

from dataclasses import replace

import numpy as np
import polars as pl

from earnotch.estimators.arrays import Flags, Ints, ratio
from earnotch.estimators.ear_notch.change import VERDICTS, Change, Comparison, RouteCounts
from earnotch.estimators.ear_notch.joint.limits import margins
from earnotch.evaluation.ear_notch.joint.figures import JointFit
from earnotch.evaluation.ear_notch.population import Population
from earnotch.evaluation.frames import Columns, Texts, frame, month_texts, place_columns


def change_table(population: Population, routes: RouteCounts) -> pl.DataFrame:
    joint = population.joint
    first = _first_comparable(joint.is_estimated if joint else ~np.isnan(population.fits["all"].abundance.estimate))
    levels = [_changes(population, routes, first.min(axis=0, keepdims=True), is_city=True)]
    if not (joint and joint.is_pooled):
        levels.append(_changes(population, routes, first, is_city=False))
    return frame(population.city.name, "changes", *levels)


def _first_comparable(is_estimated: Flags) -> Ints:
    """Zones by months: the first estimate in the same calendar month. A month with no estimate gives itself."""
    zones, months = is_estimated.shape
    month = np.arange(months)
    by_year = np.pad(is_estimated, ((0, 0), (0, -months % 12))).reshape(zones, -1, 12)
    return np.where(is_estimated, 12 * by_year.argmax(axis=1)[:, month % 12] + month % 12, month)


def _changes(population: Population, routes: RouteCounts, baseline: Ints, is_city: bool) -> Columns:
    """`baseline` is places by months. Each month makes two pairs: with its baseline, then with the year before."""
    city = population.city
    months = np.flatnonzero((baseline < np.arange(baseline.shape[1])).any(axis=0))
    after, is_year_before = np.repeat(months, 2), np.tile([False, True], len(months))
    baseline = baseline[:, after]
    before = np.where(is_year_before, after - 12, baseline)
    by_zone = np.broadcast_to(before, (len(city.zones), len(after)))
    comparison = Comparison(population.fits["all"], by_zone, after, population.survival, is_city)
    change = comparison.change(routes, population.estimation.survival_se)
    if population.joint:
        change = _joint_change(population.joint, change, before, after, is_city)
    cells = place, pair = np.nonzero(~np.isnan(change.ratio) & (is_year_before | (before < after - 12)))
    return (
        {name: values[cells] for name, values in vars(change).items()}
        | place_columns(city, place + (not is_city))
        | {
            "from_month": month_texts(city, before[cells]),
            "to_month": month_texts(city, after[pair]),
            "verdict": Texts(VERDICTS, change.verdict[cells]),
            "is_year_before": is_year_before[pair],
            "is_baseline": before[cells] == baseline[cells],
        }
    )


def _joint_change(joint: JointFit, counted: Change, before: Ints, after: Ints, is_city: bool) -> Change:
    """`counted` lends its counts on routes. `before` is places by pairs of months."""
    posterior, is_estimated = joint.posterior, joint.is_estimated
    zone = np.arange(len(is_estimated))[:, None]
    is_compared = is_estimated[zone, before] & is_estimated[:, after] & (before >= 0)
    change = posterior.log_total(after, is_compared, is_city) - posterior.log_total(before, is_compared, is_city)
    below, above = margins(posterior, change, is_change=True)
    lower, upper = np.exp(change.value - below), np.exp(change.value + above)
    later = posterior.dogs[:, after] * is_estimated[:, after]
    counts = joint.is_counted.cumsum(axis=1)
    parts = np.array([is_compared, later * is_compared, later, (counts[:, after] - counts[zone, before]) * is_compared])
    zones, compared, dogs, counts_between = parts.sum(axis=1, keepdims=True) if is_city else parts

    # A trend that is only carried forward is no finding.
    is_claimed = (counts_between > 0) & ((upper < 1) | (lower > 1))
    # Nor is a fall that new observers may be the whole of.
    for drop in joint.learned:
        if drop.quantity == "unexplained_drop" and drop.first_month is not None and drop.last_month is not None:
            is_claimed &= (lower > 1) | (before >= drop.last_month) | (after <= drop.first_month)
    is_apart = (counted.route_lower > upper) | (counted.route_upper < lower)
    is_explained = (posterior.model.observed.observer >= 0).any()
    is_conflict = (is_claimed & is_apart & ~is_explained) | (joint.contradiction is not None)
    verdict = np.select(
        [is_conflict, ~is_claimed, upper < 1],
        [VERDICTS.index(v) for v in ("conflict", "unclear", "fell")],
        VERDICTS.index("rose"),
    )
    return replace(
        counted,
        ratio=np.exp(change.value),
        lower=lower,
        upper=upper,
        verdict=verdict,
        zones_compared=zones,
        share_compared=ratio(compared, dogs),
    )
