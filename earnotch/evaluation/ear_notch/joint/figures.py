"""A city's joint fit, and which of its zones and months it may give a figure for."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from earnotch.estimators.arrays import (
    Flags,
    Floats,
    Ints,
    last_true,
    or_zero,
    ratio,
    tabulate,
    window_totals,
    with_total,
)
from earnotch.estimators.ear_notch.joint.fitting import fit_city
from earnotch.estimators.ear_notch.joint.learned import LearnedQuantity, contradiction, learned_quantities
from earnotch.estimators.ear_notch.joint.limits import margins
from earnotch.estimators.ear_notch.joint.narrowing import by_a_route
from earnotch.estimators.ear_notch.joint.posterior import Posterior
from earnotch.estimators.ear_notch.joint.quantities import Quantity
from earnotch.estimators.ear_notch.joint.records import OtherSurvey, PriorKnowledge, Records
from earnotch.estimators.ear_notch.joint.sexes import SexRatio, sex_ratio
from earnotch.evaluation.ear_notch.joint.statuses import by_notches, has_own_figure, members, with_the_rest
from earnotch.evaluation.ear_notch.population import (
    BETWEEN,
    FEW,
    NO_RELEASES,
    NO_SIGHTINGS,
    OK,
    PREDICTED,
    Population,
    counts_by_group,
)
from earnotch.evaluation.surveys.builder import SurveyEstimate

_MOST_LIFT = 1.25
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
    belongs: Flags
    """For each zone: whether it is part of the city, and not a slip of the pen."""
    registered: Floats
    """Zones by months: the marks alive by the register alone."""
    seen_share: Floats
    """For a zone whose marks the register cannot explain, the share last seen there. Otherwise NaN."""
    by_notches: Ints
    """What `status` would be with no other survey."""
    surveys_used: tuple[SurveyEstimate, ...] = ()

    @cached_property
    def without_surveys(self) -> "JointFit | None":
        """What the ear notches alone give, if anything."""
        if not self.surveys_used:
            return self
        if not has_own_figure(self.by_notches).any():
            return None
        return replace(self, posterior=Posterior(self.posterior.fit, False), status=self.by_notches, surveys_used=())

    @property
    def is_estimated(self) -> Flags:
        return np.isin(self.status, (OK, FEW, BETWEEN, PREDICTED))

    @property
    def is_counted(self) -> Flags:
        observed = self.posterior.model.observed
        counts = tabulate(observed.zone, observed.month, observed.is_zoned, (len(self.status), self.status.shape[1]))
        for survey in self.posterior.surveys:
            counts[survey.zones, survey.month] += 1
        return counts > 0

    @property
    def latest_month(self) -> int:
        return int(last_true(self.is_estimated.any(axis=0)))

    @cached_property
    def latest(self) -> Quantity:
        """Log N of the city in the latest month."""
        month = np.array([self.latest_month])
        return self.posterior.log_total(month, self.is_estimated[:, month], is_city=True)

    @cached_property
    def learned(self) -> list[LearnedQuantity]:
        return learned_quantities(self.posterior)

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
            [margins(posterior, posterior.log_total(months, is_used, is_city)) for is_city in (True, False)], axis=1
        )
        dogs = np.maximum.reduce([posterior.dogs, self.most_seen, self.registered * (self.status == PREDICTED)])
        # Marks that other surveys show to be missing from the register are real, and so are those that observers miss.
        marks = posterior.marks(months).total.reshape(dogs.shape) * np.exp(max(posterior.field.value.item(), 0))
        marks = np.where(np.isnan(self.seen_share), marks, np.maximum(self.seen_share * dogs, self.registered))
        marks = np.clip(marks, 0, dogs)
        estimate, least, alive = with_total(np.array([dogs, self.most_seen, marks]) * is_used)
        known = np.where(with_total(is_used.astype(np.float64)) > 0, 1, np.nan)
        lower = np.maximum(estimate * np.exp(-below), least)
        return DogsAndMarks(estimate * known, lower * known, estimate * np.exp(above) * known, alive * known)


def fit_jointly(
    population: Population,
    records: Records,
    knowledge: PriorKnowledge,
    is_pooled: bool,
    surveys: Callable[[bool], dict[SurveyEstimate, OtherSurvey]],
) -> JointFit | None:
    """None if the counts met no marks of the register's and there is no other survey. Raises FitError.

    `surveys` gives those that can be used, when it is told whether they are all that there is.
    """
    zones, months = records.daily.shape[0], len(records.month_starts) - 1

    def fitted(monthly: Floats) -> Floats:
        return (monthly.sum(axis=0, keepdims=True) if is_pooled else monthly[:zones])[:, :months]

    sightings, cohorts, window = population.sightings, population.cohorts, population.estimation.window_months
    registered = fitted(cohorts["all"].alive)
    notched = by_notches(records, registered, window)
    is_baseline = not np.isin(notched, (OK, FEW)).any()
    used = surveys(is_baseline)
    if is_baseline and not used:
        return None
    belongs = members(population.city, records) | has_own_figure(notched).any(axis=1)
    # Marked dogs in a zone whose releases are missing or misnamed could be explained only by absurd movement.
    is_unexplained = np.isin(notched, (NO_RELEASES, NO_SIGHTINGS)).all(axis=1) | is_baseline
    every, is_kept = records.counts, np.append(~is_unexplained, not is_baseline)[records.counts.zone]
    counts = replace(every, seen=every.seen * is_kept, marked=every.marked * is_kept)
    covered = tuple(
        replace(survey, zones=survey.zones & belongs) for survey in used.values() if belongs[survey.zones].any()
    )
    records = replace(records, counts=counts.take(counts.seen + counts.walks > 0), surveys=covered)
    notched = with_the_rest(notched, replace(records, surveys=()), belongs, window)
    status = with_the_rest(np.where(notched == PREDICTED, NO_RELEASES, notched), records, belongs, window)
    if not has_own_figure(status).any():
        return None
    posterior = Posterior(fit_city(records, knowledge))

    groups = counts_by_group(sightings)
    seen, marked = (
        np.array([fitted(tabulate(sightings.zone, sightings.month, groups[sex][k], sightings.shape)) for sex in _SEXES])
        for k in range(2)
    )
    female, male = (fitted(cohorts[sex].alive) for sex in _SEXES)
    female_marks = ratio(female, female + male)
    most_seen = _most_seen(population, zones, is_pooled)[:, :months]
    sexes = sex_ratio(seen, marked, female_marks)
    seen_share = _last_share_seen(population, fitted)
    seen_share[~is_unexplained] = np.nan
    joint = JointFit(
        posterior,
        is_pooled,
        status,
        most_seen,
        sexes,
        female_marks,
        None if is_baseline else contradiction(posterior),
        belongs,
        registered,
        seen_share,
        notched,
        tuple(used),
    )
    month = joint.latest_month
    dogs, seen = (each[has_own_figure(status)[:, month], month] for each in (posterior.dogs, most_seen))
    # The floor is for chance excesses in small wards. If it makes the figure, the model has not explained the counts.
    is_outrun = np.maximum(dogs, seen).sum() > _MOST_LIFT * dogs.sum()
    return replace(joint, contradiction="too_many_seen") if is_outrun else joint


def _last_share_seen(population: Population, fitted: Callable[[Floats], Floats]) -> Floats:
    """Zones by months: in the latest window with a count, and 0 before any."""
    sightings, window = population.sightings, population.estimation.window_months
    seen, marked = (
        fitted(window_totals(sightings.zone, sightings.month, values, sightings.shape, window))
        for values in counts_by_group(sightings)["all"]
    )
    latest = np.maximum.accumulate((seen > 0) * np.arange(seen.shape[1]), axis=1)
    return np.take_along_axis(or_zero(ratio(marked, seen)), latest, axis=1)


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
