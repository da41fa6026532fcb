"""Priors that learn from the records: an unknown spread, and an effect that is either absent or large."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import expit, logsumexp

from earnotch.estimators.arrays import Floats, Ints
from earnotch.estimators.ear_notch.joint.nested import Solution
from earnotch.estimators.ear_notch.joint.priors import Prior

_ABSENT_SD = 0.004
_DAMPING = 0.7
_SHARPNESS = 4
_FARTHEST = 3
_GRID = np.linspace(-6, 6, 301)


@dataclass
class Spread:
    """A standard deviation, believed to be about `usual` as firmly as `weight` observations would make it."""

    usual: float
    weight: float
    variance: float = 0

    def __post_init__(self) -> None:
        self.variance = self.usual**2

    @classmethod
    def of(cls, prior: Prior) -> Self:
        return cls(prior.sd, prior.weight or 0)

    def learn(self, part: Floats, squares: Floats, freedom: Floats) -> None:
        """The update of Fellner and Schall (Wood and Fasiolo 2017).

        For each value: the `part` of its variance that is this spread's, its square over that variance, and what that
        is expected to be.
        """
        found = part @ squares + self.weight * self.usual**2 / self.variance
        self.variance *= float(np.clip(found / (part @ freedom + self.weight), 0.2, 5))


@dataclass(frozen=True)
class Cases:
    """Absent and present, by effects: how likely each case is, and the effect's mean and variance in it."""

    chance: Floats
    mean: Floats
    variance: Floats

    @property
    def verdict(self) -> Floats:
        """The chance that it is present, pushed towards 0 or 1, so that a mere possibility moves only the limits."""
        return np.asarray(self.chance[1] ** _SHARPNESS / (self.chance**_SHARPNESS).sum(axis=0))


class SpikeAndSlab:
    """Effects that are each absent or, with some `chance`, about `size`.

    The fit needs normal priors. Each is given the one that leaves it the variance that it would have under the true
    prior (expectation propagation; Minka 2001). Its value is that of the likelier case, and not their mean.
    """

    def __init__(self, at: Ints, chance: Floats, size: Floats, sd: Floats) -> None:
        none = np.zeros(len(at))
        self.at = at
        self.prior = self.cases = Cases(
            np.array([1 - chance, chance]), np.array([none, size]), np.array([none + _ABSENT_SD, sd]) ** 2
        )
        self.widest = np.where(chance > 0, sd**2 + size**2 * (chance < 1), _ABSENT_SD**2)

    def learn(self, start: Floats, solution: Solution, mean: Floats, variance: Floats, growth: Floats) -> None:
        """Changes these effects' prior `mean` and `variance`, given the step from `start` that was found under it.

        `growth` is how much log N rises with each. Marks show only as a share of N, so a change d in an effect that
        raises N as well does to the counts what d / (1 + growth d) would do if the model were linear.
        """
        at, prior = self.at, self.prior
        start, theta, posterior = start[at], start[at] + solution.step[at], solution.variance[at]
        # What the records say by themselves, as a precision and a precision times a mean.
        known = np.maximum(1 / posterior - 1 / variance[at], 0)
        weighted_mean = theta / posterior - mean[at] / variance[at]
        values = prior.mean + np.sqrt(prior.variance) * _GRID[:, None, None]
        change = (values - start) / np.maximum(1 + growth * (values - start), 0.02)
        density = (weighted_mean - known * start) * change - known * change**2 / 2 - _GRID[:, None, None] ** 2 / 2
        evidence = logsumexp(density, axis=0)
        weights = np.exp(density - evidence)
        means = (weights * values).sum(axis=0)
        variances = (weights * (values - means) ** 2).sum(axis=0) + prior.variance * (_GRID[1] - _GRID[0]) ** 2 / 12
        with np.errstate(divide="ignore"):
            present = expit(np.diff(evidence + np.log(prior.chance), axis=0)[0])
        self.cases = Cases(np.array([1 - present, present]), means, variances)

        apart = means[1] - means[0]
        wanted = (self.cases.chance * variances).sum(axis=0) + present * (1 - present) * apart**2
        matching = 1 / np.maximum(1 / wanted - known, 1 / self.widest)
        variance[at] *= (matching / variance[at]) ** _DAMPING
        centre = means[0] + self.cases.verdict * apart
        centre = theta + _DAMPING * (centre - theta)
        # A far-off mean would suit only this step's slopes, and could carry a later step away.
        reach = _FARTHEST * np.sqrt(self.widest)
        mean[at] = np.clip(centre + (centre * known - weighted_mean) * variance[at], -reach, reach)
