"""A city's joint fit, and which of its zones and months it may give a figure for."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from earnotch.estimators.arrays import Flags, Floats, Ints, last_true, ratio, tabulate, with_total
from earnotch.estimators.ear_notch.daily import FEWEST_MARKS
from earnotch.estimators.ear_notch.joint.fitting import fit_city
from earnotch.estimators.ear_notch.joint.learned import contradiction
from earnotch.estimators.ear_notch.joint.narrowing import by_a_route
from earnotch.estimators.ear_notch.joint.posterior import Posterior, Quantity
from earnotch.estimators.ear_notch.joint.records import ANYWHERE, PriorKnowledge, Records
from earnotch.estimators.ear_notch.joint.sexes import SexRatio, sex_ratio
from earnotch.evaluation.ear_notch.joint.inputs import MONTHS_AHEAD
from earnotch.evaluation.ear_notch.population import (
    BETWEEN,
    FEW,
    NO_MARKED,
    NO_RELEASES,
    NO_SIGHTINGS,
    OK,
    Population,
    counts_by_group,
)

_MOST_LIFT = 1.25
_STRAY = 0.05
_SEXES = ("female", "male")


@dataclass(frozen=True)
class DogsAndMarks:
    """The city and then its zones, by months. NaN where there is no figure."""

    estimate: Floats
    lower: Floats
    upper: Floats
    marks: Floats


@dataclass(frozen=True)
class JointFit:
    """Its arrays stop `MONTHS_AHEAD` after the last count. With `is_pooled` they have one zone, the whole city."""

    posterior: Posterior
    is_pooled: bool
    status: Ints
    """Zones by months: positions in STATUSES."""
    most_seen: Floats
    """Zones by months: the most adults seen on one count in the window."""
    sexes: SexRatio
    female_marks: Floats
    """Zones by months: the share of marks that is female, or NaN."""
    contradiction: str | None

    @property
    def is_estimated(self) -> Flags:
        return np.isin(self.status, (OK, FEW, BETWEEN))

    @property
    def is_counted(self) -> Flags:
        observed = self.posterior.model.observed
        return tabulate(observed.zone, observed.month, observed.is_zoned, (len(self.status), self.status.shape[1])) > 0

    @property
    def latest_month(self) -> int:
        return int(last_true(self.is_estimated.any(axis=0)))

    @cached_property
    def latest(self) -> Quantity:
        """Log N of the city in the latest month."""
        month = np.array([self.latest_month])
        return self.posterior.log_total(month, self.is_estimated[:, month], is_city=True)

    @cached_property
    def route_gain(self) -> Floats:
        """For each zone, the share by which one more route there narrows the city's range."""
        gains = by_a_route(self.posterior, self.latest, self.latest_month)
        return np.where(self.is_estimated[:, self.latest_month], gains, np.nan)

    @cached_property
    def figures(self) -> DogsAndMarks:
        return self.figures_over(self.is_estimated)

    def figures_over(self, is_used: Flags) -> DogsAndMarks:
        """No zone has fewer dogs than one count saw, or more marks than dogs."""
        posterior, months = self.posterior, np.arange(is_used.shape[1])
        below, above = np.concatenate(
            [posterior.margins(posterior.log_total(months, is_used, is_city)) for is_city in (True, False)], axis=1
        )
        dogs = np.maximum(posterior.dogs, self.most_seen)
        marks = np.clip(posterior.marks(months).total.reshape(dogs.shape), 0, dogs)
        estimate, least, alive = with_total(np.array([dogs, self.most_seen, marks]) * is_used)
        known = np.where(with_total(is_used.astype(np.float64)) > 0, 1, np.nan)
        lower = np.maximum(estimate * np.exp(-below), least)
        return DogsAndMarks(estimate * known, lower * known, estimate * np.exp(above) * known, alive * known)


def fit_jointly(
    population: Population, records: Records, knowledge: PriorKnowledge, is_pooled: bool
) -> JointFit | None:
    """None if the counts met no marks of the register's. Raises FitError."""
    zones, months = records.daily.shape[0], len(records.month_starts) - 1

    def fitted(monthly: Floats) -> Floats:
        return (monthly.sum(axis=0, keepdims=True) if is_pooled else monthly[:zones])[:, :months]

    sightings, cohorts = population.sightings, population.cohorts
    status = _status(records, fitted(cohorts["all"].alive), population.estimation.window_months)
    # Marked dogs in a zone whose releases are missing or misnamed could be explained only by absurd movement.
    left_out = np.flatnonzero(np.isin(status, (NO_RELEASES, NO_SIGHTINGS)).all(axis=1))
    counts = records.counts.take(~np.isin(records.counts.zone, left_out))
    if not np.isin(status, (OK, FEW)).any():
        return None
    posterior = Posterior(fit_city(replace(records, counts=counts), knowledge))

    groups = counts_by_group(sightings)
    seen, marked = (
        np.array([fitted(tabulate(sightings.zone, sightings.month, groups[sex][k], sightings.shape)) for sex in _SEXES])
        for k in range(2)
    )
    female, male = (fitted(cohorts[sex].alive) for sex in _SEXES)
    female_marks = ratio(female, female + male)
    most_seen = _most_seen(population, zones, is_pooled)[:, :months]
    sexes = sex_ratio(seen, marked, female_marks)
    joint = JointFit(posterior, is_pooled, status, most_seen, sexes, female_marks, contradiction(posterior))
    month = joint.latest_month
    dogs, seen = (each[joint.is_estimated[:, month], month] for each in (posterior.dogs, most_seen))
    # The floor is for chance excesses in small wards. If it makes the figure, the model has not explained the counts.
    is_outrun = np.maximum(dogs, seen).sum() > _MOST_LIFT * dogs.sum()
    return replace(joint, contradiction="too_many_seen") if is_outrun else joint


def _status(records: Records, alive: Floats, window: int) -> Ints:
    """A zone's size is known once a count has met its marks. Routes carry that back to their own first survey."""
    counts, month = records.counts.take(records.counts.zone != ANYWHERE), np.arange(alive.shape[1])
    cells = counts.zone, records.month_of(counts.day)
    has_marks = (np.cumsum(records.daily, axis=1) - records.daily)[counts.zone, counts.day] > 0
    has_marks &= alive[cells] > FEWEST_MARKS
    sightings, met, marked, walked = (
        np.cumsum(tabulate(*cells, values, alive.shape), axis=1)
        for values in (counts.seen > 0, has_marks * counts.seen, has_marks * counts.marked, counts.adults)
    )
    most_marked, released = np.zeros(len(alive)), records.daily.sum(axis=1)
    np.maximum.at(most_marked, counts.zone, counts.marked)
    # A few stray records under a zone's name are not its register.
    met *= ((2 * released >= most_marked) | (released >= _STRAY * released.max()))[:, None]
    last = np.maximum.accumulate(np.where(np.diff(sightings, prepend=0) > 0, month, -(10**6)), axis=1)
    reasons = {
        NO_SIGHTINGS: (sightings == 0) | (month - last.max(axis=0) > MONTHS_AHEAD),
        NO_RELEASES: np.where(walked > 0, met[:, -1:], met) == 0,
        NO_MARKED: marked[:, -1:] == 0,
        BETWEEN: month - last >= window,
        FEW: sightings[:, -1:] == 1,
    }
    return np.select(np.broadcast_arrays(*reasons.values()), list(reasons), OK)


def _most_seen(population: Population, zones: int, is_pooled: bool) -> Floats:
    """Only single walks and teams' days count, since any longer total may hold a dog twice."""
    city = population.city
    most = np.zeros((len(city.zones) + 1, len(city.months)))
    teams, walks = city.mart("daily_sightings"), city.mart("route_walks")
    by_team = (teams["marked"].to_numpy() + teams["unmarked"].to_numpy()) * ~teams["is_survey"].to_numpy()
    for rows, dogs in ((teams, by_team), (walks, walks["adults"].to_numpy() / walks["walks"].to_numpy())):
        np.maximum.at(most, (rows["zone"].to_numpy(), rows["month"].to_numpy()), dogs * ~rows["is_month"].to_numpy())
    window = population.estimation.window_months
    most = sliding_window_view(np.pad(most, ((0, 0), (window - 1, 0))), window, axis=1).max(axis=2)
    return np.asarray(most.max(axis=0, keepdims=True) if is_pooled else most[:zones])
