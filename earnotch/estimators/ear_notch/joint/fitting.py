"""Gauss-Newton steps on the penalised quasi-likelihood, with the priors' spreads revised between them."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from earnotch.estimators.arrays import Floats, Ints
from earnotch.estimators.ear_notch.joint.hierarchy import Hierarchy
from earnotch.estimators.ear_notch.joint.model import Expected, Model
from earnotch.estimators.ear_notch.joint.nested import Nesting, Solution
from earnotch.estimators.ear_notch.joint.noise import Noise
from earnotch.estimators.ear_notch.joint.observations import ROUTE_SHARE
from earnotch.estimators.ear_notch.joint.priors import PRIORS
from earnotch.estimators.ear_notch.joint.records import PriorKnowledge, Records

_LEARNING = range(2, 24)
"""The steps after which spreads are revised. They then stay put, so that the fit cannot circle for ever."""
_FEWEST_STEPS, _MOST_STEPS = 7, 80
_LONGEST_STEP, _SLOWEST = 0.7, 0.2
_SETTLED, _CITY_SETTLED, _ZONES_SETTLED = 0.05, 0.25, 1.0
"""In standard errors, for the parameter that moved most. After half of the steps the last two are enough, so that one
zone which rocks about a kink does not cost the city its figure."""


class FitError(ArithmeticError):
    """The steps did not settle."""


@dataclass(frozen=True)
class Fit:
    model: Model
    priors: Hierarchy
    noise: Noise
    theta: Floats
    solution: Solution
    expected: Expected
    variance: Floats
    """Of each observation."""
    steps: int


def fit_city(records: Records, knowledge: PriorKnowledge) -> Fit:
    """There must be a count, or another survey."""
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            return _fit(Model(records, knowledge))
    except (np.linalg.LinAlgError, FloatingPointError) as error:
        raise FitError(str(error)) from error


def _fit(model: Model) -> Fit:
    layout, at = model.layout, model.layout.at
    priors, theta = _first_guess(model)
    noise, nesting = Noise(model), _nesting(model)
    is_curved = np.ones(layout.size, dtype=bool)
    for name in ("zone_marks", "half_year"):
        is_curved[at[name]] = False
    previous, pace = np.zeros(layout.size), 1.0
    for number in range(_MOST_STEPS):
        expected = model.expect(theta, priors.series_variance)
        parts = noise.parts(expected)
        variance = parts.sum(axis=0) * noise.doubt
        weight = variance**-0.5
        upper, own, residual = (
            expected.upper * weight[:, None],
            expected.own * weight[:, None],
            expected.residual * weight,
        )
        precision, pull = 1 / priors.variance, (priors.mean - theta) / priors.variance
        _add_recaptures(model, theta, precision, pull)
        solution = nesting.solve(upper, own, residual, precision, pull)
        step = solution.step
        moved = step / np.sqrt(solution.variance)
        if _is_settled(np.abs(moved), layout.city, number):
            solution = priors.sudden.in_place_of_the_working_priors(solution)
            return Fit(model, priors, noise, theta, solution, expected, variance, number)
        if number in _LEARNING:
            change = np.vecdot(upper, step[layout.upper][model.observed.zone])
            change += np.vecdot(own, step[layout.series][model.observed.series])
            noise.learn(parts, (residual - change) / weight, solution.fitted_variance)
            priors.learn(theta, solution)
        is_swinging = moved @ previous < -0.5 * previous @ previous
        pace, previous = max(pace / 2, _SLOWEST) if is_swinging else min(1.3 * pace, 1), moved
        theta = theta + step * min(pace, _LONGEST_STEP / max(np.abs(step[is_curved]).max(), 1e-9))
    raise FitError(f"no convergence in {_MOST_STEPS} steps")


def _nesting(model: Model) -> Nesting:
    observed, is_share = model.observed, ~model.is_count
    # Only routes can show the teams' bias. The bend of the odds would seem to, but real teams follow no such curve.
    unlearned = [] if (observed.kind == ROUTE_SHARE).any() else list(model.layout.at["teams"])
    zones, seen = len(np.unique(observed.zone[is_share])), observed.size[is_share].sum()
    weight = min(max(PRIORS.most_zones.mean / max(zones, 1), PRIORS.most_seen.mean / max(seen, 1)), 1)
    return Nesting(model.layout, observed.zone, observed.first_rows, PRIORS.zone_level.sd**2, unlearned, weight)


def _is_settled(moved: Floats, city: Ints, steps: int) -> bool:
    if steps < _FEWEST_STEPS:
        return False
    if 2 * steps < _MOST_STEPS:
        return bool(moved.max() < _SETTLED)
    return bool(moved[city].max() < _CITY_SETTLED and moved.max() < _ZONES_SETTLED)


def _add_recaptures(model: Model, theta: Floats, precision: Floats, pull: Floats) -> None:
    at = model.layout.at["survival"]
    survival = expit(theta[at])
    for rate, se in model.records.death_rates:
        slope = (survival - 1) / se
        precision[at] += slope**2
        pull[at] += slope * (rate + np.log(survival)) / se


def _first_guess(model: Model) -> tuple[Hierarchy, Floats]:
    """Each zone's marks over its marked share, and each route's dogs over that."""
    observed, layout, at = model.observed, model.layout, model.layout.at
    theta = Hierarchy(model, np.ones(model.zones)).mean
    is_share = ~model.is_count
    exposure = np.bincount(
        observed.zone, is_share * observed.size * model.marks(theta, model.counted).total, model.zones
    )
    marked = np.bincount(observed.zone, is_share * observed.found, model.zones)
    usual = (exposure.sum() + 10) / (marked.sum() + 1) / np.mean(exposure > 0).clip(0.5)
    if not marked.any() and (surveys := model.records.surveys):
        usual = np.mean([np.exp(survey.log_dogs) / survey.zones.sum() for survey in surveys])
    dogs = np.where(exposure > 0, (exposure + usual) / (marked + 1), usual)
    priors = Hierarchy(model, dogs)
    theta = priors.mean.copy()
    theta[at["zone_level"][exposure > 0, 0]] = np.log(dogs[exposure > 0]) - theta[at["level"]]
    dogs = np.exp(theta[at["zone_level"][:, 0]] + theta[at["level"]])
    first = observed.first_rows
    reach = np.add.reduceat(observed.found, first) / np.add.reduceat(observed.size * dogs[observed.zone], first)
    counted = layout.series[model.is_count[first], 0]
    theta[counted] = priors.mean[counted] = np.log(reach[model.is_count[first]])
    return priors, theta
