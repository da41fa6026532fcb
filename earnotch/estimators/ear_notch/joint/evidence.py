"""Other surveys, set against the fit to the ear notches.

Notches cannot show the factor between the register's marks and those that observers see, since it multiplies every
zone's dogs alike. It is an error added to the fit, and only another survey can narrow it. A survey observes the log of
some zones' sum, with its own error and a bias that belongs to its method, so the update is that of a Kalman filter.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import softmax

from earnotch.estimators.arrays import Floats
from earnotch.estimators.ear_notch.joint.priors import PRIORS, Prior
from earnotch.estimators.ear_notch.joint.quantities import Quantity
from earnotch.estimators.ear_notch.joint.records import OtherSurvey
from earnotch.estimators.ear_notch.joint.spreads import Spread

FIELD = -1
"""The place of that factor among the shared errors."""
_ROUNDS = 12


@dataclass(frozen=True)
class Update:
    """What the surveys add to any quantity. They are made into independent standard normals, the first axis of each."""

    shared: Floats
    own: Floats
    """By zones too."""
    noise: Floats
    """What is the surveys' own error, by further independent normals."""
    residual: Floats
    field_sd: float

    def apply(self, quantity: Quantity) -> Quantity:
        """Its error of FIELD must be given for a standard deviation of 1, and it must not be a total."""
        shared = quantity.shared.copy()
        shared[..., FIELD] *= self.field_sd
        explained = shared @ self.shared.T
        if quantity.own.any():
            explained += quantity.own @ self.own.transpose(1, 2, 0)
        return Quantity(quantity.value + explained @ self.residual, shared, quantity.own, explained)


def with_means(log_dogs: Quantity, weights: Floats) -> Quantity:
    """The likeliest sum of many uncertain zones is that of their means, which lie above their medians."""
    return replace(log_dogs, value=log_dogs.value + log_dogs.excess(weights) / 2)


def update_by(surveys: tuple[OtherSurvey, ...], log_dogs: Quantity) -> Update:
    """`log_dogs` is zones by months. The sums are made linear again each round, about the figures of the last."""
    zones, errors = log_dogs.own.shape[::2]
    none = np.zeros(0)
    update = Update(
        np.zeros((0, log_dogs.shared.shape[2])), np.zeros((0, zones, errors)), np.eye(0), none, PRIORS.field.sd
    )
    if not surveys:
        return update
    before = log_dogs.cases(np.array([survey.month for survey in surveys]))
    is_covered = np.column_stack([survey.zones for survey in surveys])
    methods = {survey.method: _bias_of(survey) for survey in surveys}
    by_method = np.array([[survey.method == method for survey in surveys] for method in methods]) * 1.0
    spreads = [Spread.of(prior) for prior in (PRIORS.field, *methods.values())]
    found = np.array([survey.log_dogs - _bias_of(survey).mean for survey in surveys])
    for _ in range(_ROUNDS):
        now = update.apply(before)
        weights = softmax(np.where(is_covered, now.value, -np.inf), axis=0)
        foreseen = np.log((is_covered * np.exp(with_means(now, weights).value)).sum(axis=0))
        residual = found - foreseen + (weights * (now.value - before.value)).sum(axis=0)
        total, sds = before.total(weights), np.sqrt([spread.variance for spread in spreads])
        shared, own = total.shared[0].copy(), total.own.transpose(1, 0, 2).reshape(len(surveys), -1)
        shared[:, FIELD] *= sds[0]
        noise = np.hstack([np.diag(np.sqrt([survey.variance for survey in surveys])), by_method.T * sds[1:]])
        covariance = shared @ shared.T + own @ own.T + noise @ noise.T
        whiten = np.linalg.inv(np.linalg.cholesky(covariance))
        by_zone = (whiten @ own).reshape(len(surveys), zones, errors)
        update = Update(whiten @ shared, by_zone, whiten @ noise, whiten @ residual, float(sds[0]))
        # Where they disagree, one of them is further out than is usual, and the limits must not close between them.
        for spread, loading in zip(spreads, [update.shared[:, FIELD], *update.noise.T[len(surveys) :]], strict=True):
            spread.learn(np.ones(1), np.atleast_1d(loading @ update.residual) ** 2, np.atleast_1d(loading @ loading))
    return update


def _bias_of(survey: OtherSurvey) -> Prior:
    prior: Prior = getattr(PRIORS, survey.counts)
    return prior
