"""A projection's initial state, and the rates under which the city's past work gives the trend that it has had."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, logit, softmax

from earnotch.estimators.arrays import Floats
from earnotch.estimators.projection.draws import standard_draws
from earnotch.estimators.projection.two_sexes import Dogs, Rates

DRAWS = 200
PAST_MONTHS = 72

_TREND_MONTHS = 24
_STEP_MONTHS = 6
_FASTEST_TREND = 0.2
_FEWEST_ARRIVALS = 0.05
"""No city is closed, so none is emptied."""
_STREETS = np.array([[0.6, 0.005, 0.015], [0.2, 0.08, 0.07], [0.2, -0.05, 0.05]])
"""The chance, mean and SD of the yearly growth of streets that are settled, growing, and being cleaned up."""
_PASSING_SD = 0.005
"""The part of two years' trend that is good or bad years, and does not last."""
_TURNING_SD = 0.03
"""How far the growth to come may differ from the past's."""


@dataclass(frozen=True)
class InitialState:
    """The last two axes are places and draws, after any for sexes."""

    adults: Floats
    marked: Floats
    sterilised: Floats
    survival: Floats
    trend: Floats
    """The change in log adults, a year."""
    past: Floats
    """Places by the last `PAST_MONTHS`: the central number of sterilised females."""

    def total(self) -> "InitialState":
        adults, marked, sterilised = (x.sum(axis=1, keepdims=True) for x in (self.adults, self.marked, self.sterilised))
        return InitialState(adults, marked, sterilised, self.survival, self.trend, self.past.sum(axis=0, keepdims=True))


@dataclass(frozen=True)
class Assumptions:
    """What no programme's records measure. A value for each draw."""

    crowding: Floats
    """With 1% fewer dogs, new adults are this many per cent more."""
    arrivals: Floats
    """The share of new adults that would come from outside, or be abandoned, if no female were sterilised."""
    uncatchable: Floats
    growth: Floats
    """Of the number that the streets feed, a year."""


def assumptions_for(city: InitialState, uncatchable: float) -> Assumptions:
    """A trend is the effect of the work, plus the growth of the streets, plus what passes.

    Draws of crowding and arrivals are weighed by how well they give the city's trend. So a city that fell fast is
    taken to have weak crowding, and one that stayed level to have strong. An unclear trend gives little growth.
    """
    errors = standard_draws(4, DRAWS, seed=1)

    def assuming(crowding: Floats, arrivals: Floats) -> Assumptions:
        shyness = expit(logit(uncatchable) + 0.5 * errors[2])
        # Where dogs come and go freely, they also fill any room quickly.
        openness = _FEWEST_ARRIVALS + (1 - _FEWEST_ARRIVALS) * expit(logit(0.1) + 1.4 * crowding + 0.9 * arrivals)
        return Assumptions(1.7 * np.exp(0.8 * crowding), openness, shyness, np.zeros(1))

    trend, noise = np.clip(city.trend[0], -_FASTEST_TREND, _FASTEST_TREND), city.trend.var() + _PASSING_SD**2
    without, slope = (x[1:] for x in _trend_by_growth(city, assuming(*errors[:2])))
    # A fall too steep for any draw says no more about them than the steepest that they give.
    fit, *_ = _growth_from(max(trend, without.min()) - without, slope, noise)
    weights = softmax(fit)
    picked = np.searchsorted(weights.cumsum(), (np.arange(DRAWS) + 0.5) / DRAWS)
    assumed = assuming(*(np.append(weights @ error[1:], error[1:][picked]) for error in errors[:2]))
    without, slope = _trend_by_growth(city, assumed)
    _, growth, sd = _growth_from(trend - without, slope, noise)
    return replace(assumed, growth=growth + np.hypot(sd, _TURNING_SD) * errors[3])


def _growth_from(excess: Floats, slope: Floats, noise: float) -> tuple[Floats, Floats, Floats]:
    """The log likelihood of the trend that the work leaves unexplained, and the growth's mean and SD given it."""
    chance, mean, sd = _STREETS.T[..., None]
    variance, surprise = (slope * sd) ** 2 + noise, excess - slope * mean
    fits = np.log(chance) - (surprise**2 / variance + np.log(variance)) / 2
    shares, means = softmax(fits, axis=0), mean + slope * sd**2 / variance * surprise
    growth = (shares * means).sum(axis=0)
    spread = (shares * (sd**2 * noise / variance + (means - growth) ** 2)).sum(axis=0)
    return np.logaddexp.reduce(fits), growth, np.sqrt(spread)


def calibrate(initial: InitialState, assumed: Assumptions) -> tuple[Dogs, Rates]:
    """Today's dogs, with as much room around them as the past work has left."""
    adults, (states, rates) = initial.adults.sum(axis=0), _replay_past(initial, assumed)
    scale = adults / states[-1].adults
    return Dogs(adults, initial.marked, initial.sterilised, states[-1].mothers * scale), replace(rates, capacity=scale)


def _trend_by_growth(city: InitialState, assumed: Assumptions) -> tuple[Floats, Floats]:
    """The model's trend with no growth, and its slope on the growth, in which it is all but linear."""
    states, _ = _replay_past(city, replace(assumed, growth=np.array([[0], [0.1]])))
    changes = np.log(states[-1].adults / states[-1 - _TREND_MONTHS // _STEP_MONTHS].adults)
    without, at_a_tenth = changes * 12 / _TREND_MONTHS
    return without, np.maximum((at_a_tenth - without) / 0.1, 0.25)


def _replay_past(initial: InitialState, assumed: Assumptions) -> tuple[list[Dogs], Rates]:
    """The past, from full streets, with the shares of females that were sterilised. Today's K is 1."""
    sexes, hazard = initial.adults / initial.adults.sum(axis=0), -np.log(initial.survival)
    rates = Rates(
        hazard,
        births=hazard * (1 - assumed.arrivals) / sexes[0],
        arrivals=hazard * assumed.arrivals,
        crowding=assumed.crowding,
        capacity=np.ones(1),
        growth=assumed.growth,
        sexes=sexes,
        catchable=np.maximum(1 - assumed.uncatchable, initial.marked / initial.adults),
    )
    females = initial.adults[0, :, :1] * np.exp(initial.trend[0] * np.arange(1 - PAST_MONTHS, 1) / 12)
    shares = np.minimum(initial.past / females, 1).reshape(len(females), -1, _STEP_MONTHS).mean(axis=2)
    full, none = rates.capacity_in(-PAST_MONTHS / 12), np.zeros(1)
    states = [Dogs(full, none, none, full * sexes[0])]
    for share, month in zip(shares.T, range(-PAST_MONTHS, 0, _STEP_MONTHS), strict=True):
        dogs = replace(states[-1], sterilised=(share[:, None] * sexes[0] * states[-1].adults)[None])
        states.append(dogs.aged(rates, month / 12, _STEP_MONTHS / 12))
    return states, rates
