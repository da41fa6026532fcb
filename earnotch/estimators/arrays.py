"""Array types and arithmetic that the estimators share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

DAYS_PER_YEAR = 365.25


def ratio(top: ArrayLike, bottom: ArrayLike) -> Floats:
    """NaN, meaning not known, where `bottom` is zero."""
    bottom = np.asarray(bottom, dtype=np.float64)
    return np.asarray(top, dtype=np.float64) / np.where(bottom == 0, np.nan, bottom)


def window_totals(row: Ints, month: Ints, values: Floats, shape: tuple[int, int], window: int) -> Floats:
    """For each row and month, the sum of `values` over the `window` months that end with it."""
    monthly = np.bincount(row * shape[1] + month, values, shape[0] * shape[1]).reshape(shape).astype(np.float64)
    totals = monthly.copy()
    for lag in range(1, window):
        totals[:, lag:] += monthly[:, :-lag]
    return totals


def sum_rows(values: Floats, group: Ints, groups: int) -> Floats:
    """Add up the rows of `values` that share a group."""
    totals = np.zeros((groups, values.shape[1]))
    np.add.at(totals, group, values)
    return totals
