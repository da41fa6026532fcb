"""Ratios of counts, such as a share or dogs per km, with limits from the spread between replicates.

Dogs on one route, or seen by one team on one day, are alike, so they are not independent trials. With k replicates,
R = sum(y) / sum(x) has variance k/(k - 1) * sum((y - R x)^2) / sum(x)^2 (Cochran's ratio estimator).
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtr, stdtrit

from earnotch.estimators.arrays import Flags, Floats, Ints, over_window, ratio, sum_rows, tabulate, with_total
from earnotch.estimators.distributions import wilson


@dataclass(frozen=True)
class Design:
    """Where and when each count was made. `route` is a position in `route_zone`, or -1 for a team's day."""

    zone: Ints
    month: Ints
    route: Ints
    route_zone: Ints
    shape: tuple[int, int]
    """Zones and months."""


@dataclass(frozen=True)
class Ratio:
    top: Floats
    bottom: Floats
    replicates: Floats
    spread: Floats
    """The variance as the replicates give it. NaN with fewer than two."""
    is_share: bool

    @property
    def value(self) -> Floats:
        return ratio(self.top, self.bottom)

    @property
    def variance(self) -> Floats:
        """No less than if every dog were independent. The half keeps it above zero when none was found."""
        smoothed = (self.top + 0.5) / (self.bottom + 1)
        least = (
            ratio(smoothed * (1 - smoothed), self.bottom) if self.is_share else ratio(self.top + 0.5, self.bottom**2)
        )
        return np.maximum(self.spread, least)

    def take(self, index: tuple[Ints | int, Ints]) -> "Ratio":
        return Ratio(self.top[index], self.bottom[index], self.replicates[index], self.spread[index], self.is_share)

    def limits(self) -> tuple[Floats, Floats]:
        """Score limits on the number of independent dogs that would give this variance, with Student's t."""
        value, t = self.value, t_95(np.where(self.replicates > 1, self.replicates - 1, np.nan))
        if self.is_share:
            effective = np.fmin(self.bottom, ratio(value * (1 - value), np.where(value % 1 > 0, self.spread, 0)))
            return wilson(value * effective, effective, t)
        # Poisson score limits, which stay above zero and allow for a count of none.
        step = t**2 * np.fmax(ratio(self.spread, value), ratio(1, self.bottom)) / 2
        half = np.sqrt(2 * value * step + step**2)
        return np.maximum(value + step - half, 0), value + step + half


@cache
def _t_table() -> tuple[Floats, Floats]:
    inverse = np.linspace(1e-9, 1, 2001)
    return inverse, np.log(stdtrit(1 / inverse, 0.975))


def t_95(degrees_of_freedom: ArrayLike) -> Floats:
    """The 97.5% point of Student's t, for one degree of freedom at the least. A table is many times quicker."""
    return np.asarray(np.exp(np.interp(ratio(1, degrees_of_freedom), *_t_table())))


def welch_freedom(first: Floats, first_freedom: Floats, second: Floats, second_freedom: Floats) -> Floats:
    """The degrees of freedom of the sum of two estimated variances."""
    return ratio((first + second) ** 2, ratio(first**2, first_freedom) + ratio(second**2, second_freedom))


def p_value(difference: Floats, variance: Floats, degrees_of_freedom: Floats) -> Floats:
    """Two-sided, by Student's t."""
    return np.asarray(2 * stdtr(degrees_of_freedom, -np.abs(ratio(difference, np.sqrt(variance)))))


def welch_test(a: tuple[Floats, Floats, Floats], b: tuple[Floats, Floats, Floats]) -> Floats:
    """The p-value for two independent values, each given with its variance and its number of replicates."""
    return p_value(a[0] - b[0], a[1] + b[1], welch_freedom(a[1], a[2] - 1, b[1], b[2] - 1))


def ratio_of_rows(top: Floats, bottom: Floats, is_share: bool) -> Ratio:
    """For each column, with the rows as replicates."""
    return _ratio(np.sum(_moments(top, bottom), axis=1), is_share)


def clustered_ratio(design: Design, top: Floats, bottom: Floats, window: int, is_share: bool = True) -> Ratio:
    """The whole city and then each zone, by months. A place with one route falls back on that route's counts."""
    is_route, is_counted = design.route >= 0, bottom > 0

    def by_count(is_taken: Flags) -> Floats:
        rows = np.flatnonzero(is_taken & is_counted)
        zone, month = design.zone[rows], design.month[rows]
        cell, y, x = zone * design.shape[1] + month, top[rows], bottom[rows]
        sums = [np.bincount(cell, moment, design.shape[0] * design.shape[1]) for moment in _moments(y, x)]
        return with_total(over_window(np.array(sums, dtype=np.float64).reshape(-1, *design.shape), window))

    moments = by_count(~is_route)
    rows = np.flatnonzero(is_route & is_counted)
    if len(rows):
        shape = len(design.route_zone), design.shape[1]
        y, x = (
            over_window(tabulate(design.route[rows], design.month[rows], values[rows], shape), window)
            for values in (top, bottom)
        )
        routes = with_total(sum_rows(np.array(_moments(y, x)), design.route_zone, design.shape[0]))
        is_alone = routes[0] == 1
        moments += np.where(is_alone, by_count(is_route), routes) if is_alone.any() else routes
    return _ratio(moments, is_share)


def _moments(y: Floats, x: Floats) -> list[Floats]:
    return [np.sign(x), y, x, y * y, x * y, x * x]


def _ratio(moments: Floats, is_share: bool) -> Ratio:
    k, y, x, yy, xy, xx = moments
    value = ratio(y, x)
    squares = np.maximum(yy - 2 * value * xy + value**2 * xx, 0)
    return Ratio(y, x, k, ratio(k * squares, (k - 1) * x**2), is_share)
