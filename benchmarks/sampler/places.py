"""The fixed matrices of the equations for adults and marks, at a list of places: a zone on a day."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from earnotch.estimators.arrays import DAYS_PER_YEAR, Floats, Ints
from earnotch.estimators.ear_notch.joint.priors import PRIORS

_NODES = 12


@dataclass(frozen=True)
class Calendar:
    """The days on which the counts begin and end."""

    first: float
    end: float

    @property
    def knots(self) -> Floats:
        halves = np.ceil(2 * (self.end - self.first) / DAYS_PER_YEAR)
        return self.end + DAYS_PER_YEAR / 2 * np.arange(-halves, 1)

    def since(self, day: Floats) -> Floats:
        """u."""
        return (day - (self.first + self.end) / 2) / DAYS_PER_YEAR

    def bend(self, day: Floats) -> Floats:
        return self.since(day) ** 2 / max((self.end - self.first) / DAYS_PER_YEAR, 4)

    def walk(self, day: Floats) -> Floats:
        """Days by steps: W."""
        days = np.append(day, (self.first + self.end) / 2)
        ramps = np.clip(2 * (days[:, None] - self.knots[:-1]) / DAYS_PER_YEAR, 0, 1)
        return np.sqrt(0.5) * (ramps[:-1] - ramps[-1])

    def wave(self, day: Floats) -> Floats:
        angle = 2 * np.pi * day / DAYS_PER_YEAR
        return np.column_stack([np.sin(angle), np.cos(angle)])

    def straying(self, day: Floats) -> Floats:
        """Days by independent standard normals: v(t), for a spread of 1."""
        between = np.column_stack([np.interp(day, self.knots, one) for one in np.eye(len(self.knots))])
        return between @ np.linalg.cholesky(np.exp(-np.abs(self.knots[:, None] - self.knots) / DAYS_PER_YEAR))


@dataclass(frozen=True)
class Spans:
    """The days on which losses start and stop."""

    start: Floats
    stop: Floats

    @property
    def middle(self) -> Floats:
        return (self.start + self.stop) / 2

    def passed(self, day: Floats) -> Floats:
        """Days by losses: p."""
        return np.clip((day[:, None] - self.start) / np.maximum(self.stop - self.start, 1), 0, 1)

    def years(self, day: Floats) -> Floats:
        """Days by losses: y."""
        return np.maximum(day[:, None] - self.middle, 0) / DAYS_PER_YEAR

    def shortfall(self, day: Floats) -> Floats:
        return self.passed(day) * np.exp(-PRIORS.recovery.mean * self.years(day))


@dataclass(frozen=True)
class Cohorts:
    """Parts of the register by places by `ages`. For any rate, `own @ exp(-rate * ages)` are the marks left.

    exp(-rate * age) is interpolated between a few ages, so that a sum over every day's releases costs a dozen terms.
    """

    ages: Floats
    own: Floats
    city: Floats


def cohorts(joined: Floats, zone: Ints, day: Floats, until: Ints, fresh: Floats) -> Cohorts:
    """Marks that `joined` before the day `until` are taken day by day, and the `fresh` ones halfway since then."""
    days, nodes = joined.shape[2], chebpts1(_NODES)
    to_nodes = np.linalg.inv(chebvander(nodes, _NODES - 1))

    def weights(age: Floats) -> Floats:
        return chebvander(2 * age / days - 1, _NODES - 1) @ to_nodes

    own, city = np.zeros((2, len(joined), len(day), _NODES))
    for place, last in enumerate(until):
        left = joined[..., :last] @ weights(day[place] - np.arange(last))
        recent = fresh[:, place, None] * weights(np.array([(day[place] - last) / 2]))
        own[:, place], city[:, place] = left[:, zone[place]] + recent, left.sum(axis=1) + recent
    return Cohorts((nodes + 1) / 2 * days / DAYS_PER_YEAR, own, city)
