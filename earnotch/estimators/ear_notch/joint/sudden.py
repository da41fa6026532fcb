"""Losses and changes of observer that nobody told of. Each is rare, and one drop on the routes may be any of several.

Weighed one at a time, such rivals would each seem doubtful although one of them surely happened. So every history
with up to two of them, besides those that are nearly certain, is weighed against what the rest of the fit says.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations

import numpy as np
from scipy.special import logit, softmax

from earnotch.estimators.arrays import Floats, Ints
from earnotch.estimators.ear_notch.joint.nested import Solution

_CERTAIN = 0.9
_KEPT = 64
"""The likeliest histories."""
_LEAST_VARIANCE = 0.004**2
_DAMPING = 0.6


@dataclass(frozen=True)
class Histories:
    """Histories by effects, the likeliest first. An effect that is absent has a mean and a variance of 0."""

    chance: Floats
    mean: Floats
    variance: Floats

    def given_any(self, effects: Ints, signs: Floats | float = 1) -> tuple[float, float, float]:
        """The chance that any of these happened; and if so, the mean and standard deviation of their signed sum."""
        weights = self.chance * (self.variance[:, effects] > 0).any(axis=1)
        total, chance = (self.mean[:, effects] * signs).sum(axis=1), weights.sum()
        if chance == 0:
            return 0, 0, 0
        mean = weights @ total / chance
        variance = weights @ ((total - mean) ** 2 + self.variance[:, effects].sum(axis=1)) / chance
        return float(chance), float(mean), float(np.sqrt(variance))


class SuddenChanges:
    """`at` are parameters of the city. Each is absent or, with its `chance`, normal with this `size` and `variance`."""

    def __init__(self, at: Ints, chance: Floats, size: Floats, variance: Floats) -> None:
        self.at, self._odds = at, np.append(logit(np.clip(chance, 1e-12, 1 - 1e-12)), 0)
        # One more effect, on which the records are silent, pads the shorter histories.
        self._size, self._variance = np.append(size, 0), np.append(variance, 1)
        self.chance, self.mean = chance, chance * size
        self.covariance = np.diag(self.working_variance)
        self.histories = Histories(np.ones(1), np.zeros((1, len(at))), np.zeros((1, len(at))))

    @property
    def working_variance(self) -> Floats:
        """Of the normal priors that stand in for the true ones while the fit goes on."""
        return np.asarray(self.chance * (self._size**2 + self._variance)[:-1] + _LEAST_VARIANCE)

    def learn(self, start: Floats, solution: Solution, mean: Floats, variance: Floats) -> None:
        """Changes these effects' prior `mean` and `variance`, so that the fit's mean for them is the true one."""
        at, now = self.at, start[self.at] + solution.step[self.at]
        precision = np.linalg.inv(solution.city_covariance[np.ix_(at, at)])
        # What the records say by themselves, as a precision and a precision times a mean.
        known, said = precision - np.diag(1 / variance[at]), precision @ now - mean[at] / variance[at]
        self._weigh(np.pad(known, (0, 1)), np.append(said, 0))
        variance[at] *= (self.working_variance / variance[at]) ** _DAMPING
        centre = now + _DAMPING * (self.mean - now)
        mean[at] = np.clip(centre + variance[at] * (known @ centre - said), -2, 2)

    def _weigh(self, known: Floats, said: Floats) -> None:
        count = len(self.at)
        present = _histories(count, tuple(np.flatnonzero(self.chance > _CERTAIN).tolist()))
        size, variance = self._size[present], self._variance[present]
        precision = known[present[:, :, None], present[:, None]] + np.eye(present.shape[1]) / variance[:, None]
        pull, covariance = said[present] + size / variance, np.linalg.inv(precision)
        means = np.matvec(covariance, pull)
        evidence = np.vecdot(means, pull) - (size**2 / variance + np.log(variance)).sum(axis=1)
        chances = softmax((evidence - np.linalg.slogdet(precision)[1]) / 2 + self._odds[present].sum(axis=1))

        first, second = np.zeros(count + 1), np.zeros((count + 1, count + 1))
        np.add.at(first, present, chances[:, None] * means)
        squares = covariance + means[:, :, None] * means[:, None]
        np.add.at(second, (present[:, :, None], present[:, None]), chances[:, None, None] * squares)
        self.chance = np.bincount(present.ravel(), np.repeat(chances, present.shape[1]), count + 1)[:-1].astype(
            np.float64
        )
        self.mean = first[:-1]
        self.covariance = second[:-1, :-1] - np.outer(self.mean, self.mean) + _LEAST_VARIANCE * np.eye(count)

        kept = np.argsort(-chances, kind="stable")[:_KEPT]
        by_effect = np.zeros((2, len(kept), count + 1))
        by_effect[:, np.arange(len(kept))[:, None], present[kept]] = means[kept], covariance[kept].diagonal(0, 1, 2)
        self.histories = Histories(chances[kept] / chances[kept].sum(), *by_effect[..., :-1])

    def in_place_of_the_working_priors(self, solution: Solution) -> Solution:
        """With the city's covariance as the true priors leave it."""
        city, at = solution.city_covariance, self.at
        gain = np.linalg.solve(city[np.ix_(at, at)], city[at]).T
        return replace(solution, city_covariance=city + gain @ (self.covariance - city[np.ix_(at, at)]) @ gain.T)


@lru_cache(maxsize=64)
def _histories(count: int, certain: tuple[int, ...]) -> Ints:
    """The effects that each has, padded with `count`. One that was certain can go again, or give way to another."""
    others = [effect for effect in range(count) if effect not in certain]
    found = [(*certain, *more) for size in range(3) for more in combinations(others, size)]
    rests = list(combinations(certain, len(certain) - 1)) if certain else []
    found += [(*rest, *more) for rest in rests for size in range(3) for more in combinations(others, size)]
    return np.array([(*history, *[count] * (len(certain) + 2 - len(history))) for history in found], dtype=np.int64)
