"""How far observations stray: binomial or Poisson chance, and more from day to day and from month to month."""

import numpy as np

from earnotch.estimators.arrays import Floats
from earnotch.estimators.ear_notch.joint.model import Expected, Model
from earnotch.estimators.ear_notch.joint.observations import ROUTE_COUNT, ROUTE_SHARE, TEAM_SHARE
from earnotch.estimators.ear_notch.joint.priors import PRIORS
from earnotch.estimators.ear_notch.joint.spreads import Spread

_MONTH = {TEAM_SHARE: PRIORS.team_month, ROUTE_SHARE: PRIORS.route_month, ROUTE_COUNT: PRIORS.count_month}
_OUTLYING = 3.0
"""Standard deviations."""


class Noise:
    def __init__(self, model: Model) -> None:
        self.model, observed = model, model.observed
        self.spreads = [Spread.of(own) for own in (*_MONTH.values(), PRIORS.team_day, PRIORS.undated)]
        by_day = (observed.kind == TEAM_SHARE) * observed.concentration
        self.applies = np.array([*(observed.kind == kind for kind in _MONTH), by_day])
        self.doubt = np.ones(len(observed.kind))

    def parts(self, expected: Expected) -> Floats:
        """Of each observation's variance: one for each spread, and last that of chance."""
        share, is_count = np.clip(expected.usual, 0.02, 0.98), self.model.is_count
        binomial = np.where(is_count, 1, share * (1 - share))
        scales = np.vstack([self.applies * binomial**2, (self.model.observed.undated * expected.by_marks) ** 2])
        extra = np.array([spread.variance for spread in self.spreads])[:, None] * scales
        return np.vstack([extra, binomial / np.where(is_count, expected.usual, self.model.observed.size)])

    def learn(self, parts: Floats, residual: Floats, leverage: Floats) -> None:
        """An observation far outside the rest, such as a slipped digit, is doubted so that it cannot pull the fit."""
        variance, freedom = parts.sum(axis=0), np.clip(1 - leverage, 1e-6, 1)
        squares = residual**2 / variance
        for spread, part in zip(self.spreads, parts, strict=False):
            spread.learn(part / variance, squares / self.doubt, freedom)
        self.doubt = np.sqrt(self.doubt * np.maximum(squares / np.maximum(freedom, 0.25) / _OUTLYING**2, 1))
