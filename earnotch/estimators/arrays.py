"""Array types and arithmetic that the estimators share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

DAYS_PER_YEAR = 365.25


def ratio(top: ArrayLike, bottom: ArrayLike) -> Floats:
    """NaN, meaning not known, where `bottom` is zero."""
    divisor = np.array(bottom, dtype=np.float64)
    divisor[divisor == 0] = np.nan
    return np.asarray(top, dtype=np.float64) / divisor


def tabulate(row: Ints, column: Ints, values: ArrayLike, shape: tuple[int, int]) -> Floats:
    """The sum of `values` in each cell of a table."""
    totals = np.bincount(row * shape[1] + column, np.asarray(values, dtype=np.float64), shape[0] * shape[1])
    return totals.reshape(shape).astype(np.float64, copy=False)


def over_window(monthly: Floats, window: int) -> Floats:
    """Along the last axis, the sum of the `window` months that end with each."""
    totals = monthly.copy()
    for lag in range(1, window):
        totals[..., lag:] += monthly[..., :-lag]
    return totals


def window_totals(row: Ints, month: Ints, values: ArrayLike, shape: tuple[int, int], window: int) -> Floats:
    """For each row and month, the sum of `values` over the `window` months that end with it."""
    return over_window(tabulate(row, month, values, shape), window)


def sum_rows(values: Floats | Flags, group: Ints, groups: int) -> Floats:
    """Add up the rows of `values`, none of them NaN or infinite, that share a group."""
    return np.asarray((np.arange(groups)[:, None] == group).astype(np.float64) @ values)


def with_total(rows: Floats) -> Floats:
    """The rows (the last axis but one), with their sum before them."""
    return np.concatenate([rows.sum(axis=-2, keepdims=True), rows], axis=-2)


def or_zero(values: Floats) -> Floats:
    return np.where(np.isnan(values), 0, values)


def last_true(flags: ArrayLike) -> Ints:
    """Along the last axis, the position of the last flag that is set, or -1."""
    return np.asarray(np.where(flags, np.arange(np.shape(flags)[-1]), -1).max(axis=-1, initial=-1))
