"""Yearly survival from periods of one or more days, months apart (Pollock 1982; Kendall et al. 1997).

A dog stays alive and in the area with chance S a year. In each period it is about with chance a, and is then seen on
each day with that period's chance. With one day a period this is the Cormack-Jolly-Seber model. The likelihood is that
of each history, given the period in which it begins.

Dogs that are seldom seen pass for dead. So the upper limit is that of a second fit, in which each dog adds its own log
odds of being seen, which are normal.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from earnotch.estimators.arrays import Floats, Ints
from earnotch.estimators.capture.histories import Histories, first_and_last, history_matrix
from earnotch.estimators.capture.two_samples import ENOUGH_RESIGHTINGS
from earnotch.estimators.estimate import Z_95, CheckedEstimate, Estimate, raised, require
from earnotch.messages import Message

_SURVIVAL_BOUNDS = 1e-4, 1.0
_PERIOD_SD, _DOG_SD = 1.0, 1.5
"""Loose priors on how far the log odds differ between periods and between dogs, which thin records cannot tell."""
_STEP = 1e-6


@dataclass(frozen=True)
class SurvivalEstimate(CheckedEstimate):
    """The share of dogs alive and still in the area a year later. A dog that leaves for good counts as dead."""

    monthly: Estimate
    detection: float
    """The chance that a dog is seen on a day, if it is about."""
    dogs_seen: int
    resighted: int
    """Dogs seen in more than one period."""


def robust_design(histories: Histories, days: Sequence[int], months: Sequence[float]) -> SurvivalEstimate:
    """The histories run through periods of these numbers of `days`, which lie at these `months` from any start."""
    seen = history_matrix(histories)
    require(min(days, default=0) > 0 and sum(days) == seen.shape[1], Message("calculators.days_unlike_history"))
    sightings = np.add.reduceat(seen.astype(np.int64), np.cumsum(days) - days, axis=1)
    return survival_of(sightings, np.broadcast_to(days, sightings.shape), months)


def survival_of(sightings: Ints, days: Ints, months: Sequence[float]) -> SurvivalEstimate:
    """For each dog and period, the days on which it was seen and on which it was looked for."""
    periods = sightings.shape[1]
    require(len(months) == periods, Message("calculators.dates_unlike_periods", periods=periods, dates=len(months)))
    require((np.diff(months) > 0).all(), Message("calculators.periods_out_of_order"))
    message = Message("calculators.too_few_periods")
    require(periods > 2 or (periods == 2 and days[:, 1].max(initial=0) > 1), message, "too_few_occasions")
    resighted = int(((sightings > 0).sum(axis=1) > 1).sum())
    require(resighted, Message("calculators.none_seen_across_periods"), "no_resightings")
    is_seen = sightings.any(axis=1)
    even, uneven = (_Fit(sightings[is_seen], days[is_seen], np.diff(months) / 12, nodes) for nodes in (1, 9))
    best = float(even.best[0])
    lower, upper = even.limit(_SURVIVAL_BOUNDS[0]), max(fit.limit(_SURVIVAL_BOUNDS[1]) for fit in (even, uneven))
    return SurvivalEstimate(
        best,
        lower,
        upper,
        Estimate(*(value ** (1 / 12) for value in (best, lower, upper))),
        float(np.mean(1 / (1 + np.exp(-even.best[3:])))),
        int(is_seen.sum()),
        resighted,
        cautions=raised(
            few_resightings=resighted < ENOUGH_RESIGHTINGS, seldom_seen=even.least - uneven.least > Z_95**2 / 2
        ),
    )


class _Fit:
    """Its parameters are S, a, the SD between dogs, and each period's log odds. With one node all dogs are alike."""

    def __init__(self, sightings: Ints, days: Ints, years: Floats, nodes: int) -> None:
        rows, self.dogs = np.unique(np.hstack([sightings, days]), axis=0, return_counts=True)
        self.seen, self.days = np.hsplit(rows, 2)
        self.first, self.last = first_and_last(self.seen > 0)
        self.years = years
        self.nodes, self.weights = np.polynomial.hermite_e.hermegauss(nodes)
        # Being away cannot be told from being missed in single days, nor from death in two periods.
        self.least_about = 0.05 if days.max() > 1 and len(years) > 1 else 1
        self.best, self.least = self._minimise(np.array([0.5, 0.8, 0.5, *[-0.5] * days.shape[1]]))

    def limit(self, end: float) -> float:
        """The profile-likelihood limit on S, on the side of `end`."""
        from scipy.optimize import brentq

        @cache
        def excess(survival: float) -> float:
            return self._minimise(self.best, survival)[1] - self.least - Z_95**2 / 2

        return float(brentq(excess, self.best[0], end, xtol=2e-3)) if excess(end) > 0 else end

    def _minimise(self, start: Floats, survival: float | None = None) -> tuple[Floats, float]:
        from scipy.optimize import Bounds, minimize

        def with_slopes(parameters: Floats) -> tuple[float, Floats]:
            values = self._misfit(parameters - _STEP * np.eye(len(start) + 1, len(start), -1))
            return float(values[0]), (values[0] - values[1:]) / _STEP

        held = _SURVIVAL_BOUNDS if survival is None else (survival, survival)
        bounds = np.array([held, (self.least_about, 1), (0.05, 4), *[(-7, 7)] * (len(start) - 3)])
        found = minimize(
            with_slopes, np.clip(start, *bounds.T), jac=True, bounds=Bounds(*bounds.T), options={"ftol": 1e-8}
        )
        return found.x, float(found.fun)

    def _misfit(self, parameters: Floats) -> Floats:
        """The negative penalised log likelihood of each row. Arrays are by that row, the dog's own odds and the dog."""
        survival, about, spread = parameters.T[:3, :, None, None]
        odds = parameters[:, 3:]
        later = whole = np.ones((len(parameters), len(self.nodes), len(self.dogs)))
        noticed = whole
        for period in reversed(range(odds.shape[1])):
            logit = odds[:, period, None, None] + spread * self.nodes[:, None]
            missed = np.exp(-self.days[:, period] * np.logaddexp(0, logit))
            chance, is_first = np.exp(self.seen[:, period] * logit) * missed, self.first == period
            whole, noticed = np.where(is_first, chance * later, whole), np.where(is_first, 1 - missed, noticed)
            if period:
                staying = survival ** self.years[period - 1]
                shown = about * chance + (1 - about) * (self.seen[:, period] == 0)
                later = staying * shown * later + (1 - staying) * (self.last < period)
        logs = np.log(self.weights @ whole + 1e-300) - np.log(self.weights @ noticed)
        penalty = odds.var(axis=1) * odds.shape[1] / _PERIOD_SD**2 + (parameters[:, 2] / _DOG_SD) ** 2
        return np.asarray(penalty / 2 - logs @ self.dogs)
