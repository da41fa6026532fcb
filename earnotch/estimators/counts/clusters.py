"""Ratios from stratified cluster samples, with the variance between clusters (Taylor linearisation)."""

import math
from dataclasses import dataclass

import numpy as np

from earnotch.estimators.arrays import Floats, Ints
from earnotch.estimators.distributions import pooled, t_975, wilson
from earnotch.estimators.estimate import Estimate, log_limits


@dataclass(frozen=True)
class Share(Estimate):
    n: int
    """The dogs or households that it rests on."""


@dataclass(frozen=True)
class Design:
    """An entry for each unit sampled. Clusters are numbered from 0, and none lies in two strata."""

    stratum: Ints
    cluster: Ints
    weight: Floats

    @classmethod
    def simple(cls, units: int) -> "Design":
        return cls(np.zeros(units, dtype=np.int64), np.arange(units), np.ones(units))

    def variance(self, scores: Floats) -> tuple[float, float]:
        """The variance of the weighted sum of `scores`, and its degrees of freedom."""
        totals = np.bincount(self.cluster, self.weight * scores)
        strata = (totals[np.unique(self.cluster[self.stratum == number])] for number in np.unique(self.stratum))
        return pooled((len(own) * float(own.var(ddof=1)), len(own) - 1) for own in strata if len(own) > 1)

    def ratio(self, top: Floats, bottom: Floats) -> tuple[float, float, float]:
        """sum(top) / sum(bottom), its variance and degrees of freedom. Units with a NaN in either count for nothing."""
        is_known = ~np.isnan(top + bottom)
        top, bottom = np.where(is_known, top, 0), np.where(is_known, bottom, 0)
        whole = float(self.weight @ bottom)
        if not whole:
            return math.nan, math.nan, math.nan
        value = float(self.weight @ top) / whole
        return value, *self.variance((top - value * bottom) / whole)

    def rate(self, top: Floats, bottom: Floats) -> Share | None:
        """A ratio that may pass 1, with t limits on the log scale. None with no data."""
        value, variance, freedom = self.ratio(top, bottom)
        if math.isnan(value):
            return None
        limits = log_limits(value, math.sqrt(variance) / value, t_975(freedom)) if variance else (math.nan, math.nan)
        return Share(value, *limits, round(bottom[~np.isnan(top + bottom)].sum()))

    def share(self, part: Floats, whole: Floats) -> Share | None:
        """Wilson limits on the sample size that clustering leaves (Korn and Graubard 1998). None with no data."""
        value, variance, freedom = self.ratio(part, whole)
        if math.isnan(value):
            return None
        count = float(whole[~np.isnan(part + whole)].sum())
        effective = min(value * (1 - value) / variance, count) if variance > 1e-18 else count
        lower, upper = wilson(value * effective, effective, t_975(freedom if variance > 1e-18 else math.inf))
        return Share(value, min(float(lower), value), max(float(upper), value), round(count))
