"""95% limits, which are lopsided where something either happened or did not.

The register goes back to the first notch or it does not, and the second case can only add dogs. A sudden loss can only
take them away. In each the limits are those of a mixture of two normals.
"""

import numpy as np
from scipy.special import ndtr

from earnotch.estimators.arrays import Floats
from earnotch.estimators.ear_notch.joint.posterior import Posterior
from earnotch.estimators.ear_notch.joint.quantities import Quantity
from earnotch.estimators.ear_notch.joint.silences import BEFORE
from earnotch.estimators.estimate import Z_95

_TINY = 1e-12
_HALVINGS = 11
_MOST_EXPLAINED = 0.8
"""Of a quantity's variance, by the two cases. Each stands for several, so it is not as sharp as that would make it."""


def margins(posterior: Posterior, logs: Quantity, is_change: bool = False) -> tuple[Floats, Floats]:
    """How far below and above it the limits lie, for log N or for a change in that."""
    normal = Z_95 * logs.sd
    below, above = _with_sudden_changes(posterior, logs)
    if is_change:
        return below, above
    late_below, late_above = _with_a_late_register(posterior, logs)
    return np.maximum(late_below + below - normal, normal / 4), np.maximum(late_above + above - normal, normal / 4)


def _with_a_late_register(posterior: Posterior, log_dogs: Quantity) -> tuple[Floats, Floats]:
    earlier, cases = posterior.effect("episode").cases(np.array([BEFORE])), posterior.fit.priors.episodes.cases
    slope = log_dogs.covariance(earlier) / earlier.sd**2
    rest = np.maximum(log_dogs.sd**2 - (slope * earlier.sd) ** 2, _TINY)
    chance, mean, variance = (part[:, BEFORE, None, None] for part in vars(cases).values())
    factor = np.maximum(1 + slope * (mean - posterior.fit.theta[posterior.model.layout.at["episode"][BEFORE]]), 0.5)
    below, above = _of_mixture(chance, np.log(factor), np.sqrt(rest + variance * (slope / factor) ** 2))
    return np.maximum(below, np.sqrt(rest)), np.maximum(above, np.sqrt(rest))


def _with_sudden_changes(posterior: Posterior, logs: Quantity) -> tuple[Floats, Floats]:
    """The many histories of losses and new observers are made into two, with their variance and skew."""
    sudden, whole = posterior.fit.priors.sudden, np.maximum(logs.sd**2, _TINY)
    own, chance = posterior.parameters(sudden.at), sudden.histories.chance
    shared, explained = own.shared[0], own.explained[0]
    jumps = np.linalg.solve(
        shared @ shared.T - explained @ explained.T, (sudden.histories.mean - chance @ sudden.histories.mean).T
    )
    apart = (logs.shared @ shared.T - logs.explained @ explained.T) @ jumps
    variance = apart**2 @ chance
    skew, variance = apart**3 @ chance / (variance**1.5 + _TINY), np.minimum(variance, _MOST_EXPLAINED * whole)
    high = np.clip((1 - skew / np.sqrt(skew**2 + 4)) / 2, 1e-6, 1 - 1e-6)
    centre = np.sqrt(variance / (high * (1 - high))) * np.array([-high, 1 - high])
    return _of_mixture(np.array([1 - high, high]), centre, np.sqrt(whole - variance)[None])


def _of_mixture(chance: Floats, centre: Floats, sd: Floats) -> tuple[Floats, Floats]:
    """Its cases lie along the first axis."""
    tails = np.array([0.025, 0.975])[:, None, None]
    low, high = (centre - Z_95 * sd).min(axis=0), (centre + Z_95 * sd).max(axis=0)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2 + 0 * tails
        is_past = (chance[:, None] * ndtr((middle - centre[:, None]) / sd[:, None])).sum(axis=0) > tails
        low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
    lower, upper = (low + high) / 2
    return -lower, upper
