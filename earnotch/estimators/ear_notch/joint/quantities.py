"""Figures with errors that are sums of independent standard normals, so that sums and differences are exact."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from earnotch.estimators.arrays import Floats, Ints
from earnotch.estimators.estimate import Z_95


@dataclass(frozen=True)
class Quantity:
    """Zones by cases. The last axis of each other part has what one standard normal adds to the error."""

    value: Floats
    shared: Floats
    """Those that are common to the city."""
    own: Floats
    """Those of each zone. A total over zones keeps them apart."""
    explained: Floats
    """Those that other surveys have since shown, whose variance is taken off."""

    def __sub__(self, other: Self) -> Self:
        return type(self)(
            *(ours - theirs for ours, theirs in zip(vars(self).values(), vars(other).values(), strict=True))
        )

    def covariance(self, other: "Quantity") -> Floats:
        shared = np.vecdot(self.shared, other.shared) - np.vecdot(self.explained, other.explained)
        own = np.vecdot(self.own, other.own)
        return np.asarray(shared + (own if len(own) == len(shared) else own.sum(axis=0)))

    @property
    def sd(self) -> Floats:
        return np.sqrt(np.maximum(self.covariance(self), 0))

    def limits(self) -> tuple[Floats, Floats]:
        margin = Z_95 * self.sd
        return self.value - margin, self.value + margin

    def cases(self, numbers: Ints) -> Self:
        """The same for every zone, or each zone's own."""
        cells = np.arange(len(self.value))[:, None], numbers
        return type(self)(*(part[cells] for part in vars(self).values()))

    def total(self, weights: Floats) -> Self:
        shared, explained = (np.einsum("zc,zcg->cg", weights, part)[None] for part in (self.shared, self.explained))
        value = (weights * self.value).sum(axis=0, keepdims=True)
        return replace(self, value=value, shared=shared, own=weights[..., None] * self.own, explained=explained)

    def excess(self, weights: Floats) -> Floats:
        """Each zone's variance, less its covariance with the weighted mean of the zones."""
        total = self.total(weights)
        common = np.vecdot(self.shared, self.shared - total.shared)
        common -= np.vecdot(self.explained, self.explained - total.explained)
        return np.asarray(common + (1 - weights) * np.vecdot(self.own, self.own))
