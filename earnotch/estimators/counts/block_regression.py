"""Dogs in the blocks that were not counted, from a linear fit to those that were (WSPA 2008)."""

from collections.abc import Sequence

import numpy as np

from earnotch.estimators.counts.block_counts import BlockEstimate, block_estimate
from earnotch.estimators.distributions import t_975
from earnotch.estimators.estimate import Estimate, require, require_counts
from earnotch.messages import Message


def block_regression(counts: Sequence[float | None], covariates: Sequence[Sequence[float]]) -> BlockEstimate:
    """The dogs counted, plus those that a linear fit predicts for the other blocks.

    Both arguments have an entry for every block; a count is None where the block was not counted. The variance is
    the jackknife's sandwich form, as busier blocks vary more.
    """
    fit = _Fit(counts, covariates)
    errors, dogs = (fit.dogs - fit.expected) / fit.unexplained, float(fit.dogs.sum())
    weights = fit.weights.sum(axis=0)
    variance = float(weights**2 @ errors**2 + len(fit.weights) * (errors**2).mean())
    total = dogs + max(float(weights @ fit.dogs), 0)
    return block_estimate(total, variance, fit.freedom, len(fit.dogs), len(counts), dogs)


def block_predictions(counts: Sequence[float | None], covariates: Sequence[Sequence[float]]) -> list[Estimate]:
    """For each block not counted, what a count of it would find. Limits are even on the square-root scale."""
    fit = _Fit(counts, covariates)
    expected, predicted = np.maximum(fit.expected, 0), np.maximum(fit.weights @ fit.dogs, 0)
    if predicted.any():
        predicted *= max((fit.weights @ fit.dogs).sum(), 0) / predicted.sum()  # So that they add up to the total.
    # A quarter is the variance of the root of a count that varies by chance alone.
    scatter = max(float(np.mean((np.sqrt(fit.dogs) - np.sqrt(expected)) ** 2 / fit.unexplained)), 0.25)
    half = t_975(fit.freedom) * np.sqrt(scatter * (1 + (fit.weights**2).sum(axis=1)))
    lower, upper = np.maximum(np.sqrt(predicted) - half, 0) ** 2, (np.sqrt(predicted) + half) ** 2
    return [Estimate(*row) for row in np.column_stack([predicted, lower, upper]).tolist()]


class _Fit:
    def __init__(self, counts: Sequence[float | None], covariates: Sequence[Sequence[float]]) -> None:
        is_ragged = len(counts) != len(covariates) or len(set(map(len, covariates))) != 1
        require(not is_ragged, Message("calculators.ragged_covariates"), "no_covariates")
        dogs = np.array(counts, dtype=float)
        is_counted = ~np.isnan(dogs)
        design = np.column_stack([np.ones(len(dogs)), np.array(covariates, dtype=float)])
        require(np.isfinite(design).all(), Message("calculators.ragged_covariates"), "no_covariates")
        x, self.dogs = design[is_counted], dogs[is_counted]
        require_counts(*self.dogs)
        self.freedom = len(x) - x.shape[1]
        require(self.freedom >= 3, Message("surveys.too_few_for_regression", least=x.shape[1] + 3), "too_few_units")
        require(np.linalg.matrix_rank(x) == x.shape[1], Message("surveys.idle_covariate"), "no_covariates")
        solver = np.linalg.pinv(x)
        self.expected = x @ (solver @ self.dogs)
        self.unexplained = np.maximum(1 - np.einsum("ij,ji->i", x, solver), 0.05)
        self.weights = design[~is_counted] @ solver
