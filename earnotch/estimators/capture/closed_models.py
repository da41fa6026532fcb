"""Closed-population estimates from capture histories, with tests of their assumptions."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from earnotch.estimators.arrays import Flags
from earnotch.estimators.capture import closed_heterogeneity, closed_jackknife, closed_likelihood
from earnotch.estimators.capture.histories import Histories, first_and_last, history_matrix
from earnotch.estimators.capture.two_samples import ENOUGH_RESIGHTINGS, require_resightings
from earnotch.estimators.distributions import normal_above
from earnotch.estimators.estimate import CheckedEstimate, UnsupportedError, raised, require
from earnotch.messages import Message

MODELS = {
    "M0": closed_likelihood.constant,
    "Mt": closed_likelihood.by_time,
    "Mb": closed_likelihood.by_behaviour,
    "Mh-jackknife": closed_jackknife.jackknife,
    "Mh-chao": closed_heterogeneity.chao,
    "Mth": closed_heterogeneity.by_time_and_dog,
}
_CLEAR_AIC_GAP = 4


@dataclass(frozen=True)
class ClosedEstimate(CheckedEstimate):
    model: str
    se: float
    detection: float
    """The share of the population seen on an average occasion."""
    aic: float
    """NaN for Mh and Mth."""
    dogs_seen: int
    occasions: int
    closure_p: float
    """Below 0.05, dogs were seen over shorter spans than a closed population gives. NaN if it cannot be tested."""
    evenness_p: float
    """Below 0.05, dogs differ in how often they were seen by more than chance."""


def closed(histories: Histories, model: str = "M0") -> ClosedEstimate:
    """One of M0, Mt, Mb, Mh-jackknife, Mh-chao and Mth."""
    require(model in MODELS, Message("calculators.unknown_model", model=model, models=MODELS))
    seen = history_matrix(histories, 2 if model in ("M0", "Mt") else 3)
    (dogs, occasions), sightings = seen.shape, int(seen.sum())
    require_resightings(sightings - dogs)
    fit = MODELS[model](seen)
    fewest, most = fit.limits
    if math.isnan(most):
        most = closed_likelihood.constant(seen).limits[1]
    closure, evenness = closure_test(seen), evenness_test(seen)
    return ClosedEstimate(
        dogs + fit.unseen,
        dogs + fewest,
        dogs + max(most, fit.unseen),
        model,
        math.sqrt(fit.variance) or math.nan,
        sightings / (occasions * (dogs + fit.unseen)),
        fit.aic,
        dogs,
        occasions,
        closure,
        evenness,
        cautions=raised(
            not_closed=closure < 0.05,
            uneven_detection=evenness < 0.05 and model not in ("Mh-jackknife", "Mth"),
            even_detection=model == "Mh-jackknife" and not evenness < 0.05,
            few_resightings=sightings - dogs < ENOUGH_RESIGHTINGS,
            few_occasions=occasions < 5 and model == "Mh-jackknife",
        ),
    )


def compare_closed(histories: Histories) -> list[ClosedEstimate]:
    """Every model that the data supports, the one to prefer first.

    That is Mth if dogs differ in how often they were seen, and otherwise the lowest AIC. Mb ignores resightings and
    is unstable, so it must win clearly. A handful of resightings cannot choose, and leaves M0 first.

    The test often misses uneven detection that matters, so the preferred model's limits are widened to span Mth's.
    """
    fits = [closed(histories)]
    for model in list(MODELS)[1:]:
        with suppress(UnsupportedError):
            fits.append(closed(histories, model))

    def rank(fit: ClosedEstimate) -> float:
        if "few_resightings" in fit.cautions:
            return 0
        if fit.model == "Mth" and fit.evenness_p < 0.05:
            return -math.inf
        return math.inf if math.isnan(fit.aic) else fit.aic + _CLEAR_AIC_GAP * (fit.model == "Mb")

    best, *others = sorted(fits, key=rank)
    widest = next((fit for fit in fits if fit.model == "Mth"), best)
    return [replace(best, lower=min(best.lower, widest.lower), upper=max(best.upper, widest.upper)), *others]


def closure_test(seen: Flags) -> float:
    """The one-sided test of Otis et al. 1978 on the span from each dog's first sighting to its last."""
    occasions, times = seen.shape[1], seen.sum(axis=1)
    first, last = first_and_last(seen)
    expected = (times - 1) * (occasions + 1) / (times + 1)
    variance = float((2 * (occasions - times) * expected / ((times + 2) * (times + 1))).sum())
    return normal_above(float((expected - (last - first)).sum()) / math.sqrt(variance)) if variance else math.nan


def evenness_test(seen: Flags) -> float:
    """A one-sided test that the squares of the times seen, given their mean, are no larger than under Mt."""
    dogs, occasions = seen.shape
    chances = seen.sum(axis=0) / (dogs + closed_likelihood.by_time(seen).unseen)
    expected = reduce(np.convolve, ([1 - chance, chance] for chance in chances), np.ones(1))[1:]
    expected /= expected.sum()
    deviation = np.arange(1, occasions + 1) - expected @ np.arange(1, occasions + 1)
    spread = float(expected @ deviation**2)
    if spread < 1e-9:
        return math.nan
    score = deviation**2 - spread - deviation * float(expected @ deviation**3) / spread
    variance = dogs * float(expected @ score**2)
    return normal_above(float(score[seen.sum(axis=1) - 1].sum()) / math.sqrt(variance)) if variance > 1e-9 else math.nan
