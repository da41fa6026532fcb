"""Whether two observers count alike, from routes that both covered (United Against Rabies 2026)."""

import math
from dataclasses import dataclass

import numpy as np

from earnotch.estimators.arrays import Floats
from earnotch.estimators.counts.clusters import Design
from earnotch.estimators.distributions import t_975
from earnotch.estimators.estimate import Estimate, log_limits, require, require_counts
from earnotch.messages import Message

_CLOSE_ENOUGH = 1.25


@dataclass(frozen=True)
class Agreement(Estimate):
    """The estimate is the first observer's figure over the second's."""

    pairs: int
    verdict: str
    """differ; agree, if the limits rule out a difference of a quarter; or unclear."""


def agreement(first: Floats, second: Floats, among: tuple[Floats, Floats] | None = None) -> Agreement:
    """The ratio of two observers' counts, or of their shares `among` other counts. Each pair is a replicate."""
    require_counts(*first, *second)
    require(len(first) > 1, Message("calculators.too_few_shared_routes"), "too_few_units")
    require(first.sum() and second.sum(), Message("calculators.observer_counted_none"), "no_dogs_seen")
    ratio, scores = first.sum() / second.sum(), first / first.sum() - second / second.sum()
    if among:
        ratio *= among[1].sum() / among[0].sum()
        scores -= among[0] / among[0].sum() - among[1] / among[1].sum()
    variance = Design.simple(len(first)).variance(scores)[0]
    # Pairs that happen to differ alike still leave a dog either way in each.
    variance = max(variance, len(first) / float(np.minimum(first.sum(), second.sum())) ** 2)
    lower, upper = log_limits(float(ratio), math.sqrt(variance), t_975(len(first) - 1))
    is_close = lower * _CLOSE_ENOUGH > 1 > upper / _CLOSE_ENOUGH
    verdict = "differ" if lower > 1 or upper < 1 else "agree" if is_close else "unclear"
    return Agreement(float(ratio), lower, upper, len(first), verdict)
