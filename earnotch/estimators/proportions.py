"""Shares and their 95% limits."""

import numpy as np
from numpy.typing import ArrayLike

from earnotch.estimators.arrays import Floats, ratio
from earnotch.estimators.estimate import Z_95


def wilson(successes: ArrayLike, trials: ArrayLike, z: ArrayLike = Z_95) -> tuple[Floats, Floats]:
    """Lower and upper score limits (Wilson 1927), NaN where there are no trials. Counts may be fractional."""
    share, weight = ratio(successes, trials), ratio(np.square(z), trials)
    centre = (share + weight / 2) / (1 + weight)
    half = np.sqrt(weight * np.maximum(share * (1 - share), 0) + weight**2 / 4) / (1 + weight)
    # Rounding must not leave a share of 0 or 1 just outside its own limits.
    return np.clip(centre - half, 0, share), np.clip(centre + half, share, 1)
