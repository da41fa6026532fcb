"""Cohorts and population estimates for one city: `cohorts.csv` and `estimates.csv`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from operator import add
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from earnotch.estimators.arrays import Floats, Ints, last_true, ratio, with_total
from earnotch.estimators.ear_notch.cohorts import Marks, marks_before_day, marks_by_month
from earnotch.estimators.ear_notch.daily import FEWEST_MARKS, Abundance, Sightings, ZoneEstimates, estimate_zones
from earnotch.estimators.ear_notch.hiby2011 import hiby_limits
from earnotch.evaluation.city import City
from earnotch.evaluation.counts import Counts, read_counts
from earnotch.evaluation.ear_notch.marks import Stratum, mean_survival
from earnotch.evaluation.frames import Columns, Texts, frame, month_texts, place_columns
from earnotch.settings.estimation import Estimation

if TYPE_CHECKING:
    from earnotch.evaluation.ear_notch.joint.figures import JointFit

UNZONED = "(no zone)"
STATUSES = (
    "ok",
    "few_replicates",
    "no_marked_seen",
    "no_releases",
    "no_sightings",
    "partial",
    "between_counts",
    "predicted",
)
OK, FEW, NO_MARKED, NO_RELEASES, NO_SIGHTINGS, PARTIAL, BETWEEN, PREDICTED = range(len(STATUSES))

_SEXED = ("marked_female", "marked_male", "unmarked_female", "unmarked_male", "lactating")
_TALLIES = ("marked", "unmarked", *_SEXED, "pups", "unknown")

MOSTLY_SEXED = 0.8
"""By-sex estimates use only marks, and sighting days, of which at least this share has a known sex."""


@dataclass(frozen=True)
class Population:
    """`fits` and `cohorts` are by group: all, female, male. Under `joint` they are those of `daily`."""

    city: City
    estimation: Estimation
    strata: list[Stratum]
    sightings: Counts
    cohorts: dict[str, Marks]
    fits: dict[str, ZoneEstimates]
    joint: "JointFit | None" = None

    @property
    def survival(self) -> float:
        return mean_survival(self.strata)

    @property
    def latest_month(self) -> int:
        """The last month in which a zone has an estimate, or -1."""
        return int(last_true(~np.isnan(self.fits["all"].abundance.estimate).all(axis=0)))


def estimate_population(city: City, estimation: Estimation, layers: list[Stratum]) -> Population:
    sightings, window = read_counts(city, "daily_sightings", _TALLIES), estimation.window_months
    zones = len(city.zones)
    cohorts = _by_group(layers, lambda s: marks_by_month(s.by_zone, s.survival))
    zone, day = (values[sightings.zone < zones] for values in (sightings.zone, sightings.day))
    marks = _by_group(layers, lambda s: marks_before_day(s.daily, s.survival, zone, day))
    fits = {}
    for group, counts in counts_by_group(sightings).items():
        used, observed = _in_zones(sightings, zones, *counts)
        if estimation.method == "hiby2011":
            fits[group] = _at_month_end(observed, cohorts[group], window)
        else:
            fits[group] = estimate_zones(observed, marks[group].take(used), (zones, len(city.months)), window)
    return Population(city, estimation, layers, sightings, cohorts, fits)


def as_in_the_paper(population: Population) -> ZoneEstimates:
    """What `hiby2011` gives for all adults."""
    sightings = population.sightings
    _, observed = _in_zones(sightings, len(population.city.zones), *counts_by_group(sightings)["all"])
    return _at_month_end(observed, population.cohorts["all"], population.estimation.window_months)


def _in_zones(counts: Counts, zones: int, seen: Floats, marked: Floats) -> tuple[Ints, Sightings]:
    """The rows in which dogs were seen. Counts with no zone come last, and no zone's estimate can use them."""
    used, route_zone = np.flatnonzero((seen > 0) & (counts.zone < zones)), counts.route_zone[counts.route_zone < zones]
    zone, month, route = counts.zone[used], counts.month[used], counts.route[used]
    return used, Sightings(zone, month, route, seen[used], marked[used], route_zone)


def _by_group(layers: list[Stratum], survivors: Callable[[Stratum], Marks]) -> dict[str, Marks]:
    """Marks of unknown sex are shared between the sexes. Where they are too many, neither sex has a known number."""
    marks = [survivors(layer) for layer in layers]
    every = reduce(add, marks)
    none = every.scaled(np.zeros(1))
    by_sex = {
        sex: reduce(add, (m for layer, m in zip(layers, marks, strict=True) if layer.sex == sex), none)
        for sex in ("female", "male")
    }
    sexed = ratio(by_sex["female"].alive + by_sex["male"].alive, every.alive)
    factor = np.where(sexed >= MOSTLY_SEXED, ratio(1, sexed), np.where(every.alive > 0, np.nan, 0))
    return {"all": every} | {sex: own.scaled(factor) for sex, own in by_sex.items()}


def counts_by_group(sightings: Counts) -> dict[str, tuple[Floats, Floats]]:
    """Dogs seen and marked dogs seen."""
    seen = sightings.total("marked", "unmarked")
    females = sightings.total("marked_female", "unmarked_female", "lactating")
    males = sightings.total("marked_male", "unmarked_male")
    is_sexed = females + males >= MOSTLY_SEXED * seen
    return {
        "all": (seen, sightings.total("marked")),
        "female": (females * is_sexed, sightings.total("marked_female") * is_sexed),
        "male": (males * is_sexed, sightings.total("marked_male") * is_sexed),
    }


def _at_month_end(sightings: Sightings, cohorts: Marks, window: int) -> ZoneEstimates:
    """The paper's way: with one mark per sighting the fit gives 1/p and CV(p), and r(m) then scales it."""
    ones, zeros = np.ones(len(sightings.seen)), np.zeros(len(sightings.seen))
    fit = estimate_zones(sightings, Marks(ones, zeros, zeros), cohorts.alive.shape, window)
    estimate = fit.abundance.estimate * np.where(cohorts.alive > FEWEST_MARKS, cohorts.alive, np.nan)
    abundance = replace(fit.abundance, estimate=estimate, gradient=ratio(cohorts.slope, cohorts.alive))
    return replace(fit, abundance=abundance, marked_alive=cohorts.alive)


def cohort_table(population: Population) -> pl.DataFrame:
    city, layers = population.city, population.strata
    released = sum((layer.monthly for layer in layers), np.zeros(1))
    alive = reduce(add, (marks_by_month(layer.monthly, layer.survival) for layer in layers)).alive
    zones = (*city.zones, UNZONED) if released[-1].any() else city.zones
    cells = zone, month = tuple(np.indices((len(zones), len(city.months))).reshape(2, -1))
    keys = {"zone": Texts(zones, zone), "month": month_texts(city, month)}
    return frame(city.name, "cohorts", keys | {"released": released[cells], "marked_alive": alive[cells]})


def estimate_table(population: Population, columns_of: Callable[[str], Columns]) -> pl.DataFrame:
    """`columns_of` gives a group's columns, for the city and then each zone, month by month."""
    city = population.city
    place, month = np.indices((len(city.zones) + 1, len(city.months))).reshape(2, -1)
    keys = place_columns(city, place) | {"month": month_texts(city, month)}
    return frame(city.name, "estimates", *(keys | columns_of(group) for group in population.fits))


def group_columns(population: Population, group: str) -> Columns:
    fit = population.fits[group]
    alive = np.where(fit.seen > 0, fit.marked_alive, population.cohorts[group].alive)
    seen, marked, alive = (with_total(zones).ravel() for zones in (fit.seen, fit.marked, alive))
    parts = zip(vars(fit.abundance.total()).values(), vars(fit.abundance).values(), strict=True)
    abundance = Abundance(*(np.append(city, zones) for city, zones in parts))
    lower, upper, cv = limits(abundance, population.estimation)
    status = zone_status(fit)
    return {
        "group": group,
        "dogs_seen": seen,
        "marked_seen": marked,
        "marked_share": ratio(marked, seen),
        "marked_alive": alive,
        "estimate": abundance.estimate,
        "lower": lower,
        "upper": upper,
        "cv": cv,
        "status": Texts(STATUSES, np.append(city_status(status, fit.abundance.estimate), status)),
    }


def zone_status(fit: ZoneEstimates) -> Ints:
    """Zones by months: positions in STATUSES."""
    reasons = [fit.seen == 0, ~(fit.marked_alive > FEWEST_MARKS), fit.marked == 0, fit.is_borrowed]
    return np.select(reasons, [NO_SIGHTINGS, NO_RELEASES, NO_MARKED, FEW])


def limits(abundance: Abundance, estimation: Estimation) -> tuple[Floats, Floats, Floats]:
    """Lower limits, upper limits and CVs by the method in the settings."""
    if estimation.method == "hiby2011":
        lower, upper, cv = hiby_limits(abundance, estimation.survival, estimation.survival_se)
    else:
        (lower, upper), cv = (
            abundance.limits(estimation.survival_se),
            np.sqrt(abundance.variance(estimation.survival_se)),
        )
    return lower, upper, np.where(np.isnan(abundance.estimate), np.nan, cv)


def city_status(status: Ints, estimate: Floats) -> Ints:
    """With no zone estimated, the city takes the reason of the zone that came nearest."""
    is_estimated = (status <= FEW) | (status >= BETWEEN)
    is_mostly_thin = 2 * np.nansum(estimate * (status == FEW), axis=0) > np.nansum(estimate, axis=0)
    reasons = [~is_estimated.any(axis=0), ~is_estimated.all(axis=0), (status >= BETWEEN).all(axis=0), is_mostly_thin]
    return np.select(reasons, [status.min(axis=0), PARTIAL, BETWEEN, FEW], OK)
