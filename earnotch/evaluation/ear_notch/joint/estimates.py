"""The joint model's rows of `estimates.csv` and `sensitivity.csv`."""

from functools import partial

import numpy as np
import polars as pl
from scipy.special import expit, logit

from earnotch.estimators.arrays import Floats, Ints, or_zero, ratio, window_totals, with_total
from earnotch.estimators.ear_notch.joint.learned import survival
from earnotch.estimators.estimate import Z_95
from earnotch.evaluation.ear_notch.joint.figures import DogsAndMarks, JointFit
from earnotch.evaluation.ear_notch.population import (
    NO_RELEASES,
    NO_SIGHTINGS,
    PREDICTED,
    STATUSES,
    Population,
    city_status,
    counts_by_group,
    estimate_table,
    group_columns,
)
from earnotch.evaluation.ear_notch.survival import survivals_around
from earnotch.evaluation.frames import Columns, Texts, frame, month_text


def estimate_columns(population: Population, joint: JointFit, group: str) -> Columns:
    city, sightings = population.city, population.sightings
    shape = len(city.zones) + 1, len(city.months)
    window = population.estimation.window_months
    seen, marked = (
        window_totals(sightings.zone, sightings.month, values, sightings.shape, window)
        for values in counts_by_group(sightings)[group]
    )
    seen, marked = (
        np.vstack([(each if joint.is_pooled else each[:-1]).sum(axis=0), each[:-1]]) for each in (seen, marked)
    )
    figures, status = (joint.figures, joint.status) if group == "all" else _of_one_sex(joint, group, seen)
    status = np.vstack([city_status(status[joint.belongs], figures.estimate[1:][joint.belongs]), status])
    cells = slice(1 if joint.is_pooled else None), slice(status.shape[1])

    def whole(values: Floats | Ints, otherwise: Floats | float = np.nan) -> Floats:
        table = np.array(np.broadcast_to(otherwise, shape), dtype=np.float64)
        table[cells] = np.where(np.isnan(values[cells]), table[cells], values[cells])
        return table.ravel()

    lower, upper = whole(figures.lower), whole(figures.upper)
    return {
        "group": group,
        "dogs_seen": seen.ravel(),
        "marked_seen": marked.ravel(),
        "marked_share": whole(_over_every_dog(ratio(marked, seen), figures, status), ratio(marked, seen)),
        "marked_alive": whole(figures.marks, with_total(population.cohorts[group].alive)),
        "estimate": whole(figures.estimate),
        "lower": lower,
        "upper": upper,
        "cv": np.log(upper / lower) / (2 * Z_95),
        "status": Texts(STATUSES, whole(status, NO_SIGHTINGS).astype(np.int64)),
    }


def _over_every_dog(seen: Floats, figures: DogsAndMarks, status: Ints) -> Floats:
    """Teams count where they work, so with zones that are only predicted the city's share is weighted by their dogs."""
    shares = np.full(status.shape, np.nan)
    if (status == PREDICTED).any():
        seen, dogs = seen[:, : status.shape[1]], figures.estimate
        marks = np.nansum(np.where(np.isnan(seen), figures.marks, seen * dogs)[1:], axis=0)
        shares[0] = np.where((status == PREDICTED).any(axis=0) & ~np.isnan(seen[0]), ratio(marks, dogs[0]), np.nan)
    return shares


def by_notches_alone(population: Population, estimates: pl.DataFrame) -> pl.DataFrame:
    """What a survey is checked against must not rest on that survey."""
    if not (population.joint and population.joint.surveys_used):
        return estimates
    joint = population.joint.without_surveys
    return estimate_table(population, partial(estimate_columns, population, joint)) if joint else estimates.clear()


def failed_columns(population: Population, group: str) -> Columns:
    """What was seen, and no estimate."""
    columns = group_columns(population, group)
    return {name: columns[name] for name in ("group", "dogs_seen", "marked_seen", "marked_share")} | {
        "status": "fit_failed"
    }


def _of_one_sex(joint: JointFit, sex: str, seen: Floats) -> tuple[DogsAndMarks, Ints]:
    """The sexes add up to the total. A zone needs sexed counts and sexed marks."""
    every, zones = joint.figures, slice(1) if joint.is_pooled else slice(1, None)
    is_counted = np.cumsum(seen[zones, : joint.status.shape[1]], axis=1) > 0
    lacks = [~joint.is_estimated, ~is_counted, np.isnan(joint.female_marks)]
    # A predicted zone has the sexes of the zones that were counted.
    is_lent = (joint.status == PREDICTED) & ~np.any(lacks, axis=0).all(axis=0)
    lacks = [each & ~is_lent for each in lacks]
    status = np.select(lacks, [joint.status, NO_SIGHTINGS, NO_RELEASES], joint.status)
    is_used = ~np.any(lacks, axis=0)
    share = expit(joint.sexes.value if sex == "female" else -joint.sexes.value)
    of_marks = joint.female_marks if sex == "female" else 1 - joint.female_marks
    of_marks = np.where(np.isnan(of_marks), share[1:], of_marks)
    dogs = or_zero(every.estimate[1:] * share[1:]) * is_used
    marks = np.minimum(or_zero(every.marks[1:] * of_marks), dogs)
    known = np.where(with_total(is_used * 1.0) > 0, 1, np.nan)
    estimate, doubt = with_total(dogs) * known, Z_95 * (1 - share) * np.sqrt(joint.sexes.variance)
    below, above = (np.hypot(np.log(limit / every.estimate), doubt) for limit in (every.lower, every.upper))
    return DogsAndMarks(
        estimate, estimate * np.exp(-below), estimate * np.exp(above), with_total(marks) * known
    ), status


def sensitivity_table(population: Population, joint: JointFit) -> pl.DataFrame:
    """The latest city estimate, had survival been known to be each of several values."""
    posterior, month, city = joint.posterior, joint.latest_month, joint.latest
    learned, odds = survival(posterior), posterior.effect("survival")
    values = survivals_around(learned.estimate)
    slope = odds.covariance(city).item() / odds.sd.item() ** 2
    dogs = joint.figures.estimate[0, month] * np.exp(
        slope * (logit(values.clip(max=0.99)) - logit(min(learned.estimate, 0.99)))
    )
    margin = np.exp(Z_95 * np.sqrt(max(city.sd.item() ** 2 - (slope * odds.sd.item()) ** 2, 0)))
    is_learned = np.isclose(values, learned.estimate)
    columns = {
        "month": month_text(population.city, month),
        "survival": values,
        "estimate": dogs,
        "lower": dogs / margin,
        "upper": dogs * margin,
        "is_setting": is_learned,
        "is_plausible": is_learned | ((values >= learned.lower) & (values <= learned.upper)),
    }
    return frame(population.city.name, "sensitivity", columns)
