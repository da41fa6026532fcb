"""Efforts on the two-sex model: those that reach and hold a target, and where any effort leads.

An effort is in new marks a month. A plan is solved on the same steps as its path is run, so that the two agree.
"""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from itertools import pairwise

import numpy as np

from earnotch.estimators.arrays import Flags, Floats
from earnotch.estimators.projection.two_sexes import Dogs, Rates

YEARS = 20


@dataclass(frozen=True)
class Target:
    share: float
    months: int

    def steps(self, first: int, last: int) -> Iterator[tuple[int, int]]:
        """The first and last month of each: quarters for four years and then half-years, cut at the plan's turns."""
        edges = {*range(0, 48, 3), *range(48, last, 6), self.months, self.months + 12, last}
        return pairwise(sorted(month for month in edges if first <= month <= last))


@dataclass(frozen=True)
class WorkMix:
    """The shares of new marks that go to females, and that are sterilisations."""

    female_share: float
    sterilised_share: Floats | float


@dataclass(frozen=True)
class Effort:
    """New marks a month: `first` until the target month, `then` for a year, and `last` from then on."""

    first: float
    then: float
    last: float
    share: float = 0
    """In the last stage, whatever more keeps this share marked."""
    is_per_dog: bool = False
    """The marks rise and fall with the number of dogs."""

    @classmethod
    def steady(cls, marks: float, is_per_dog: bool = False) -> "Effort":
        return cls(marks, marks, marks, is_per_dog=is_per_dog)


@dataclass(frozen=True)
class RequiredEffort:
    to_reach: Floats
    to_hold: Floats
    """In the year after the target month."""
    share: Floats
    """The target, or as near to it as the dogs that can be caught allow."""
    adults: Floats
    """In the target month."""


@dataclass(frozen=True)
class Trajectory:
    """By years from 0, then by sex where it applies, then by efforts and draws."""

    adults: Floats
    marked: Floats
    sterilised: Floats
    effort: Floats
    """By sex: the mean of the year that follows."""


def _step(
    dogs: Dogs, rates: Rates, mix: WorkMix, months: tuple[int, int], effort: Floats | float, share: Floats | float = 0
) -> tuple[Dogs, Floats]:
    """With `effort`, or more if that is needed to keep `share` marked. Returns the marks made too, by sex."""
    years = (months[1] - months[0]) / 12
    dogs, alive = dogs.aged(rates, months[0] / 12, years), rates.marks_from(years)
    wanted = np.maximum(effort * alive, share * dogs.adults - dogs.marked.sum(axis=0))
    new = dogs.found(rates, wanted, mix.female_share)
    return dogs.with_marks(new, mix.sterilised_share), new * (12 * years / alive)


def solve(dogs: Dogs, rates: Rates, mix: WorkMix, target: Target) -> RequiredEffort:
    """The secant method, from the effort that would do if the number of dogs stayed the same."""
    share = np.minimum(target.share, (rates.catchable * rates.sexes).sum(axis=0))
    years = target.months / 12
    plain = slope = rates.marks_from(years)
    left = dogs.marked.sum(axis=0) * np.exp(-rates.hazard * years)

    def reached(effort: Floats) -> Dogs:
        later = dogs
        for months in target.steps(0, target.months):
            later, _ = _step(later, rates, mix, months, effort)
        return later

    effort = np.maximum(share * dogs.adults - left, 0) / plain
    tried, missed = effort, None
    for _ in range(4):
        later = reached(effort)
        short = share * later.adults - left - effort * plain
        if missed is not None:
            moved = effort - tried
            slope = np.clip((missed - short) / np.where(np.abs(moved) > 1e-9, moved, np.inf), plain, 4 * plain)
        tried, missed, effort = effort, short, np.maximum(effort + short / slope, 0)
    held, adults = np.zeros_like(effort), later.adults
    for months in target.steps(target.months, target.months + 12):
        later, made = _step(later, rates, mix, months, 0, share)
        held += made.sum(axis=0) / 12
    return RequiredEffort(effort, held, share, adults)


def steadying(dogs: Dogs, rates: Rates, female_share: float) -> tuple[Floats, Flags]:
    """The sterilisations a month that keep today's number of dogs in the long run, and whether they are enough.

    Follow them per dog: where crowding is weak, a fixed number turns a small fall into a collapse.
    """
    reared, arrived, _ = rates.recruiting(dogs.adults, YEARS)
    mothers = (rates.hazard * dogs.adults - arrived) / np.maximum(reared, 1e-9)
    most = rates.catchable * rates.sexes * dogs.adults
    needed = np.maximum(rates.sexes[0] * dogs.adults - mothers, 0)
    females = np.minimum(needed, most[0])
    return rates.hazard * np.minimum(females / max(female_share, 1e-9), females + most[1]) / 12, needed <= most[0]


def follow(dogs: Dogs, rates: Rates, mix: WorkMix, target: Target, efforts: Sequence[Effort]) -> Trajectory:
    *stages, share, is_per_dog = np.array([astuple(effort) for effort in efforts], dtype=float).T[..., None]
    states, made = [dogs], np.zeros((YEARS + 1, 2, len(efforts), dogs.adults.shape[-1]))
    for months in target.steps(0, 12 * (YEARS + 1)):
        stage = (months[0] >= target.months) + (months[0] >= target.months + 12)
        marks = stages[stage] * np.where(is_per_dog, dogs.adults / states[0].adults, 1)
        dogs, new = _step(dogs, rates, mix, months, marks, share * (stage == 2))
        made[months[0] // 12] += new / 12
        if months[1] % 12 == 0:
            states.append(dogs)
    adults, marked, sterilised = (
        np.array(np.broadcast_arrays(*(getattr(state, name) for state in states[:-1])))
        for name in ("adults", "marked", "sterilised")
    )
    return Trajectory(adults, marked, sterilised, made)


def with_females_first(path: Trajectory, rates: Rates, female_share: float) -> Trajectory:
    """After the first effort, another with the same females and fewer males. Males do not limit births."""
    males_a_female = 1 / female_share - 1
    survival = np.exp(-rates.hazard * np.arange(YEARS + 1)[:, None])

    def added(by_sex: Floats, of_today: Floats | float) -> Floats:
        females, males = by_sex[:, 0, 0], by_sex[:, 1, 0]
        fewer = males[0] * of_today + (females - females[0] * of_today) * males_a_female
        return np.insert(by_sex, 1, np.stack([females, np.minimum(fewer, males)], axis=1), axis=2)

    adults = np.insert(path.adults, 1, path.adults[:, 0], axis=1)
    return Trajectory(adults, added(path.marked, survival), added(path.sterilised, survival), added(path.effort, 0))
