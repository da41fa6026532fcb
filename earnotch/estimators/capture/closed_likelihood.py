"""Closed-population models M0, Mt and Mb by maximum likelihood (Otis et al. 1978).

Each is written in f0, the dogs never seen, with the chances of being seen profiled out. f0 need not be whole, as in
Program MARK.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from earnotch.estimators.arrays import Flags
from earnotch.estimators.capture.histories import first_and_last
from earnotch.estimators.estimate import Z_95, log_limits, require
from earnotch.messages import Message

Trials = Callable[[float], list[tuple[float, float]]]
"""For a population size, the (successes, trials) behind each of a model's chances."""

_MOST_UNSEEN_PER_DOG = 1e4


@dataclass(frozen=True)
class Fit:
    unseen: float
    variance: float
    aic: float = math.nan
    given_limits: tuple[float, float] | None = None

    @property
    def limits(self) -> tuple[float, float]:
        """On the dogs unseen: those given, or log-normal ones (Chao 1987). With none unseen, the upper is NaN."""
        if self.given_limits:
            return self.given_limits
        if self.variance > 0 and self.unseen > 1e-9:
            return log_limits(self.unseen, math.sqrt(math.log1p(self.variance / self.unseen**2)))
        return 0, math.nan


def constant(seen: Flags) -> Fit:
    """M0: one chance for every dog and occasion."""
    sightings = float(seen.sum())
    return _maximise(len(seen), lambda size: [(sightings, seen.shape[1] * size)])


def by_time(seen: Flags) -> Fit:
    """Mt: a chance for each occasion."""
    caught = seen.sum(axis=0).tolist()
    return _maximise(len(seen), lambda size: [(dogs, size) for dogs in caught])


def by_behaviour(seen: Flags) -> Fit:
    """Mb: one chance until a dog is first seen, and another afterwards."""
    dogs, occasions = seen.shape
    at_large = float((occasions - 1 - first_and_last(seen)[0]).sum())
    again = float(seen.sum()) - dogs
    return _maximise(dogs, lambda size: [(dogs, occasions * size - at_large), (again, at_large)])


def _maximise(dogs: int, trials: Trials) -> Fit:
    from scipy.optimize import brentq, minimize_scalar
    from scipy.special import polygamma

    def log_likelihood(unseen: float) -> float:
        chances = (
            part * math.log(part / whole)
            for successes, whole in trials(dogs + unseen)
            for part in (successes, whole - successes)
            if part > 0
        )
        return math.lgamma(dogs + unseen + 1) - math.lgamma(unseen + 1) + sum(chances)

    ceiling = dogs * _MOST_UNSEEN_PER_DOG
    found = minimize_scalar(
        lambda x: -log_likelihood(math.expm1(x)), bounds=(0, math.log1p(ceiling)), options={"xatol": 1e-8}
    )
    unseen, best = math.expm1(found.x), -float(found.fun)
    message = Message("surveys.no_decline")
    require(best > log_likelihood(ceiling) + 1e-4, message, "no_decline")
    aic = 2 * (len(trials(dogs)) + 1) - 2 * best

    def excess(more: float) -> float:
        return log_likelihood(more) - best + Z_95**2 / 2

    if unseen < 2:
        # Too few are unseen for a variance to give limits, so the profile likelihood does.
        return Fit(unseen, 0, aic, (0, float(brentq(excess, unseen, ceiling)) if excess(ceiling) < 0 else math.inf))
    size = dogs + unseen
    (successes, whole), (_, next_whole) = np.array(trials(size)).T, np.array(trials(size + 1)).T
    grows = next_whole > whole
    curvature = ((next_whole - whole) ** 2 * successes)[grows] / (whole * (whole - successes))[grows]
    information = float(polygamma(1, unseen + 1) - polygamma(1, size + 1) - curvature.sum())
    require(information > 0, message, "no_decline")
    return Fit(unseen, 1 / information, aic)
