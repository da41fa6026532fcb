"""Weighted least squares with normal priors, for parameters that belong to a series, a zone or the city.

An observation involves only its own series, its own zone and the city, so the normal equations are arrows within an
arrow. Eliminating each series and then each zone solves them exactly, at a cost in proportion to the number of zones.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from earnotch.estimators.arrays import Floats, Ints


class Layout:
    """Where each named effect lies: in the vector of all parameters, and in the columns of the zone and the city."""

    def __init__(self, by_zone: dict[str, int], city: dict[str, int], zones: int, series: int, width: int) -> None:
        sizes = by_zone | city
        edges = pairwise([0, *accumulate(sizes.values())])
        self.columns = {name: slice(*ends) for name, ends in zip(sizes, edges, strict=True)}
        self.local, shared = sum(by_zone.values()), sum(city.values())
        self.size = shared + zones * self.local + series * width
        self.city, in_zones, in_series = np.split(np.arange(self.size), [shared, shared + zones * self.local])
        self.zones, self.series = in_zones.reshape(zones, -1), in_series.reshape(series, width)
        self.upper = np.hstack([self.zones, np.broadcast_to(self.city, (zones, shared))])
        self.at: dict[str, Ints] = {
            name: self.upper[slice(None) if name in by_zone else 0, columns] for name, columns in self.columns.items()
        }


@dataclass(frozen=True)
class Solution:
    step: Floats
    variance: Floats
    """Of each parameter."""
    fitted_variance: Floats
    """Of each observation's expected value."""
    city_covariance: Floats
    zone_covariance: Floats
    """Of each zone's parameters, if the city's were known."""
    zone_response: Floats
    """How much each zone's parameters fall as the city's rise."""


class Nesting:
    """Rows must be in the order of zones, and then of series.

    With `usual_variance`, the first parameter of each zone and of the city are levels, which add. The city's
    parameters in `unlearned` stay where they are and keep their priors' variance, which they pass on to the rest.
    What the zones say of the city's parameters counts for `weight`.
    """

    def __init__(
        self,
        layout: Layout,
        zone: Ints,
        first_rows: Ints,
        usual_variance: float = 0,
        unlearned: Sequence[int] = (),
        weight: float = 1,
    ) -> None:
        self.usual_variance, self.weight, self.unlearned = usual_variance, weight, np.isin(layout.city, unlearned)
        self.layout, self.series_zone = layout, zone[first_rows]
        edges = np.arange(len(layout.zones) + 1)
        self.rows = [slice(*ends) for ends in pairwise(np.searchsorted(zone, edges))]
        self.series = [slice(*ends) for ends in pairwise(np.searchsorted(self.series_zone, edges))]
        self.rows_of_series = [slice(*ends) for ends in pairwise([*first_rows, len(zone)])]

    def solve(self, upper: Floats, own: Floats, residual: Floats, precision: Floats, pull: Floats) -> Solution:
        """Rows are divided by their standard deviations already. `pull` is the gradient of the log prior."""
        layout, local = self.layout, self.layout.local
        step, variance = np.empty(layout.size), np.empty(layout.size)
        reduced, fitted = np.column_stack([upper, residual]), np.empty(len(residual))
        squares = np.array([own[span].T @ own[span] for span in self.rows_of_series]).reshape(-1, *own.shape[1:] * 2)
        inverse = _inverse(squares, precision[layout.series])
        variance[layout.series] = np.diagonal(inverse, axis1=1, axis2=2)
        response = np.empty((*layout.series.shape, reduced.shape[1]))
        pulled = np.matvec(inverse, pull[layout.series])
        for number, span in enumerate(self.rows_of_series):
            gain = own[span] @ inverse[number]
            fitted[span], response[number] = np.vecdot(gain, own[span]), gain.T @ reduced[span]
            response[number, :, -1] += pulled[number]
            reduced[span] -= own[span] @ response[number]

        normal = np.stack([upper[span].T @ reduced[span] for span in self.rows])
        normal[:, :local, -1] += pull[layout.zones]
        if self.usual_variance:
            self._hold_levels_apart(normal, precision[layout.zones], pull[layout.zones[:, 0]])
        within = _inverse(normal[:, :local, :local], precision[layout.zones])
        solved = within @ normal[:, :local, local:]
        shared = self.weight * (normal[:, local:, local:] - normal[:, local:, :local] @ solved).sum(axis=0)
        covariance = _inverse(shared[:, :-1], precision[layout.city])
        zone_response = solved[..., :-1]

        step[layout.city] = covariance @ (shared[:, -1] + pull[layout.city])
        if (held := self.unlearned).any():
            among = covariance[np.ix_(held, held)]
            follows = np.linalg.solve(among, covariance[held]).T
            step[layout.city] -= follows @ step[layout.city[held]]
            covariance += follows @ (np.diag(1 / precision[layout.city[held]]) - among) @ follows.T
        step[layout.zones] = solved[..., -1] - zone_response @ step[layout.city]
        step[layout.series] = response[..., -1] - np.matvec(response[..., :-1], step[layout.upper[self.series_zone]])

        joint = np.zeros((reduced.shape[1], reduced.shape[1]))
        joint[local:-1, local:-1] = covariance
        for zone, (span, series) in enumerate(zip(self.rows, self.series, strict=True)):
            crossed = -zone_response[zone] @ covariance
            joint[:local, local:-1], joint[local:-1, :local] = crossed, crossed.T
            joint[:local, :local] = within[zone] - crossed @ zone_response[zone].T
            variance[layout.upper[zone]] = joint.diagonal()[:-1]
            fitted[span] += np.vecdot(reduced[span] @ joint, reduced[span])
            own_response = response[series].reshape(-1, len(joint))
            variance[layout.series[series].ravel()] += np.vecdot(own_response @ joint, own_response)
        return Solution(step, variance, fitted, covariance, within, zone_response)

    def _hold_levels_apart(self, normal: Floats, precision: Floats, pull: Floats) -> None:
        """That zones are alike in size must say nothing of the city's other parameters.

        Otherwise hundreds of zones would settle the teams' bias at whatever makes them most alike. So each zone's
        prior is made to move with those parameters as its own counts would move its level, less the common part.
        """
        local, loose = self.layout.local, precision.copy()
        loose[:, 0] = 1 / self.usual_variance
        response = np.vecmat(_inverse(normal[:, :local, :local], loose)[:, 0], normal[:, :local, local:-1])
        apart = response - response[:, :1] * response.sum(axis=0) / max(response[:, 0].sum(), 1e-9)
        weighted = precision[:, :1] * apart
        normal[:, 0, local:-1] += weighted
        normal[:, local:, 0] += weighted
        normal[:, local:, local:-1] += weighted[:, :, None] * apart[:, None, :]
        normal[:, local:, -1] += apart * pull[:, None]


def _inverse(matrices: Floats, diagonal: Floats) -> Floats:
    return np.asarray(np.linalg.inv(matrices + diagonal[..., None] * np.eye(diagonal.shape[-1])), dtype=np.float64)
