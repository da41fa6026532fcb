"""Quantiles, tail areas and limits. SciPy is imported on first use, as the simplest calculators need none of it."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from earnotch.estimators.arrays import Floats, ratio
from earnotch.estimators.estimate import Z_95


def t_975(freedom: float) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(min(freedom, 1e6), 0.975))


def t_p_value(statistic: float, freedom: float) -> float:
    """Two-sided."""
    from scipy.special import stdtr

    return float(2 * stdtr(min(freedom, 1e6), -abs(statistic)))


def chi_square_p_value(statistic: float, freedom: float) -> float:
    from scipy.special import chdtrc

    return float(chdtrc(freedom, statistic))


def normal_above(z: float) -> float:
    return math.erfc(z / math.sqrt(2)) / 2


def poisson_limits(count: float) -> tuple[float, float]:
    """Exact 95% limits for the mean of a count above zero."""
    from scipy.special import gammaincinv

    return float(gammaincinv(count, 0.025)), float(gammaincinv(count + 1, 0.975))


def pooled(parts: Iterable[tuple[float, float]]) -> tuple[float, float]:
    """The sum of independent (variance, degrees of freedom) pairs, with Satterthwaite's degrees of freedom."""
    varying = [(variance, freedom) for variance, freedom in parts if variance != 0]
    total = sum(variance for variance, _ in varying)
    spread = sum(variance**2 / freedom for variance, freedom in varying)
    return total, total**2 / spread if spread else math.inf


def wilson(successes: ArrayLike, trials: ArrayLike, z: ArrayLike = Z_95) -> tuple[Floats, Floats]:
    """Lower and upper score limits (Wilson 1927), NaN where there are no trials. Counts may be fractional."""
    share, weight = ratio(successes, trials), ratio(np.square(z), trials)
    centre = (share + weight / 2) / (1 + weight)
    half = np.sqrt(weight * np.maximum(share * (1 - share), 0) + weight**2 / 4) / (1 + weight)
    # Rounding must not leave a share of 0 or 1 just outside its own limits.
    return np.clip(centre - half, 0, share), np.clip(centre + half, share, 1)
