"""Dogs and marks that go at once: in a recorded removal, in a declared event, or in a half-year that nobody told of.

A loss of depth λ leaves exp(-λ) of a zone's dogs. Its marks are gone for good, but other dogs come to fill the room.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from earnotch.estimators.arrays import DAYS_PER_YEAR, Floats, Ints, or_zero, ratio
from earnotch.estimators.ear_notch.joint.design import Timeline
from earnotch.estimators.ear_notch.joint.priors import PRIORS
from earnotch.estimators.ear_notch.joint.records import Event, Records

_MOST_REMOVED = 0.9
"""Of a zone's dogs or marks in a month. A record of more is of a zone that is larger than the fit has it so far."""


@dataclass(frozen=True)
class MarksLost:
    """Zones by losses."""

    marks: Floats
    slope: Floats
    """By its depth."""
    depth: Floats


class Losses:
    """First the half-years, the years and the events, whose depths are fitted; then each month of removals."""

    def __init__(self, records: Records, events: tuple[Event, ...], timeline: Timeline) -> None:
        starts, zones = records.month_starts, len(records.daily)
        edges = np.maximum(timeline.half_years, 0)
        self.events = [one for one in events if one.cause != "observer" and one.stop > 0 and one.start < starts[-1]]
        removals = records.removals
        months = np.flatnonzero(removals.dogs.any(axis=0)) if removals else np.zeros(0, np.int64)
        spans = [*pairwise(edges), *zip(edges[:-2], edges[2:], strict=True)]
        self.half_years, self.untold, self.fitted = len(edges) - 1, len(spans), len(spans) + len(self.events)
        spans += [(max(one.start, 0), one.stop) for one in self.events]
        self.start, self.stop = np.array([*spans, *zip(starts[months], starts[months + 1], strict=True)], np.float64).T
        self.middle = np.minimum((self.start + self.stop) / 2, starts[-1] - 1)
        self.reaches = np.column_stack([np.ones((zones, self.untold)), *(one.zones for one in self.events)])
        """Zones by fitted losses."""
        parts = (removals.dogs, removals.examined, removals.marked) if removals else np.zeros((3, zones + 1, 0))
        self.removed, self._examined, self._marked = (part[:, months] for part in parts)
        self._in_order = np.argsort(self.middle, kind="stable")

    def passed(self, day: Floats) -> Floats:
        """Days by losses: the part of each that has happened."""
        return np.asarray(np.clip((day[:, None] - self.start) / np.maximum(self.stop - self.start, 1), 0, 1))

    def years_since(self, day: Floats) -> Floats:
        return np.asarray(np.maximum(day[:, None] - self.middle, 0) / DAYS_PER_YEAR)

    def shortfall(self, day: Floats) -> Floats:
        """Days by losses: how far log N is below its trend, for each unit of depth."""
        return np.asarray(self.passed(day) * np.exp(-PRIORS.recovery.mean * self.years_since(day)))

    def removal_depths(self, log_dogs: Floats) -> Floats:
        """Zones by months of removals. `log_dogs` are those that each zone would then have had with no such removal."""
        depths, shortfall = np.zeros(log_dogs.shape), self.shortfall(self.start[self.fitted :])[:, self.fitted :]
        for month in range(len(shortfall)):
            dogs = np.exp(log_dogs[:, month] - depths @ shortfall[month])
            depths[:, month] = -np.log1p(-_share_of(self.removed[:, month], dogs))
        return depths

    def marks_lost(self, depths: Floats, marks: Floats, survival: float) -> MarksLost:
        """`marks` are those that each zone would have at each loss if there had been no other."""
        lost, slope, depths = np.zeros(marks.shape), np.zeros(marks.shape), depths.copy()
        left_over = survival ** self.years_since(self.middle)
        for loss in self._in_order:
            alive = np.maximum(marks[:, loss] - lost @ left_over[loss], 0)
            if (month := loss - self.fitted) >= 0:
                # Dogs whose ears nobody noted had the zone's share of marks.
                removed, examined = self.removed[:, month], self._examined[:, month]
                unexamined = or_zero(ratio(_shared_out(removed - examined, alive), _shared_out(removed, alive)))
                share = -np.expm1(-depths[:, loss]) * unexamined + _share_of(self._marked[:, month], alive)
                depths[:, loss] = -np.log1p(-np.minimum(share, _MOST_REMOVED))
            slope[:, loss] = alive * np.exp(-depths[:, loss])
            lost[:, loss] = alive - slope[:, loss]
        return MarksLost(lost, slope, depths)

    def later(self, depths: Floats, passed: Floats) -> Floats:
        """Places by losses: the share of marks that the losses after each have left."""
        return np.asarray(np.exp(-(depths * passed) @ (self.middle[:, None] > self.middle)))

    def months(self, records: Records) -> tuple[Ints, Ints]:
        """The first and last of each loss."""
        first, last = (
            np.minimum(np.round(days), records.month_starts[-1] - 1) for days in (self.start + 2, self.stop - 3)
        )
        return records.month_of(first.astype(np.int64)), records.month_of(np.maximum(first, last).astype(np.int64))


def _shared_out(removed: Floats, present: Floats) -> Floats:
    """The last of `removed` had no zone, and are taken from each as its animals are spread."""
    return np.asarray(removed[:-1] + removed[-1] * present / max(present.sum(), 1e-9))


def _share_of(removed: Floats, present: Floats) -> Floats:
    return np.asarray(np.minimum(_shared_out(removed, present) / np.maximum(present, 1e-9), _MOST_REMOVED))
