"""How much more would be known of the city's dogs after one more piece of work.

If x will be measured with an error of variance v, the variance of log N falls by cov(log N, x)^2 / (var x + v).
Each answer is the share by which log(upper / lower) shrinks.
"""

import numpy as np
from scipy.special import expit

from earnotch.estimators.arrays import Floats
from earnotch.estimators.ear_notch.joint.limits import margins
from earnotch.estimators.ear_notch.joint.observations import ROUTE_SHARE
from earnotch.estimators.ear_notch.joint.posterior import Posterior
from earnotch.estimators.ear_notch.joint.quantities import Quantity
from earnotch.estimators.ear_notch.joint.silences import BEFORE
from earnotch.estimators.estimate import Z_95

_DOGS_ON_A_ROUTE = 100
_SE_FROM_100_RECAPTURES = 0.09
"""Of -log S, when the tagged dogs were released over about four years."""


def by_a_route(posterior: Posterior, city: Quantity, month: int) -> Floats:
    """In each zone. A new route shows its zone's marked share, but for being unusual in its own way."""
    log_share = posterior.log_share(month)
    share = np.exp(log_share.value)
    unusual = posterior.fit.priors.of_levels[ROUTE_SHARE].variance + posterior.fit.noise.spreads[ROUTE_SHARE].variance
    error = unusual * (1 - share) ** 2 + (1 - share) / (
        share * np.minimum(_DOGS_ON_A_ROUTE, posterior.dogs[:, [month]])
    )
    return _narrowing(city, log_share.covariance(city) ** 2 / (log_share.sd**2 + error))[:, 0]


def by_tagging(posterior: Posterior, city: Quantity) -> float:
    odds = posterior.effect("survival")
    error = (_SE_FROM_100_RECAPTURES / (1 - expit(odds.value))) ** 2
    return float(_narrowing(city, odds.covariance(city) ** 2 / (odds.sd**2 + error)).item())


def by_records(posterior: Posterior, city: Quantity) -> Floats:
    """For each episode, by knowing what was done in it."""
    zones, earlier = posterior.unrecorded(), posterior.effect("episode")
    episodes = zones.total(np.ones(zones.value.shape))
    gains = _narrowing(city, episodes.covariance(city) ** 2 / (episodes.sd**2 + 1))[0]
    explained = earlier.covariance(city) ** 2 / earlier.sd**2
    left = np.sqrt(max(city.sd.item() ** 2 - explained[0, BEFORE], 0))
    gains[BEFORE] = max(1 - 2 * Z_95 * left / np.sum(margins(posterior, city)), 0)
    return np.asarray(gains)


def _narrowing(city: Quantity, explained: Floats) -> Floats:
    return np.asarray(1 - np.sqrt(np.maximum(1 - explained / city.sd**2, 0)))
