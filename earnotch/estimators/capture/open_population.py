"""The Jolly-Seber model, for a population that dogs join and leave between occasions."""

from dataclasses import dataclass

import numpy as np

from earnotch.estimators.capture.histories import Histories, first_and_last, history_matrix
from earnotch.estimators.capture.two_samples import ENOUGH_RESIGHTINGS
from earnotch.estimators.estimate import CheckedEstimate, raised, require
from earnotch.messages import Message


@dataclass(frozen=True)
class OpenOccasion:
    """NaN where the model gives no value, as for the first and last occasions."""

    occasion: int
    seen: int
    resighted: int
    estimate: float
    lower: float
    upper: float
    survival: float
    """The share that is alive and still in the area on the next occasion."""
    recruits: float
    """Dogs that join before the next occasion. Chance can make it negative."""


@dataclass(frozen=True)
class OpenEstimate(CheckedEstimate):
    """The estimate is that of `occasion`, the latest that has one."""

    occasion: int
    occasions: tuple[OpenOccasion, ...]


def jolly_seber(histories: Histories) -> OpenEstimate:
    """M = m + (n + 1) z / (r + 1) and N = (n + 1) M / (m + 1) (Seber 1982), with the limits of Manly 1984.

    Of n dogs seen on an occasion, m were seen before and r are seen later; z more were seen before and after it.
    """
    seen = history_matrix(histories, 3)
    first, last = first_and_last(seen)
    times = np.arange(seen.shape[1])
    before, after = first[:, None] < times, last[:, None] > times
    n, m, r, z = (dogs.sum(axis=0) for dogs in (seen, seen & before, seen & after, ~seen & before & after))
    marks = np.where((r > 0) | (times == 0), m + (n + 1) * z / (r + 1), np.nan)
    size = np.where(m > 0, (n + 1) * marks / (m + 1), np.nan)
    estimated = np.flatnonzero(~np.isnan(size))
    require(len(estimated), Message("surveys.none_before_and_after"), "no_resightings")
    size = np.maximum(size, n + z)
    survival = np.minimum(np.append(marks[1:], np.nan) / np.maximum(marks + n - m, 1), 1)
    recruits = np.append(size[1:], np.nan) - survival * size

    share = n / size
    centre = size * (1 - share / 2 + np.sqrt(1 - share)) / 2
    sd = np.sqrt((marks - m + n + 1) / (marks + 1) * (1 / (r + 1) - 1 / (n + 1)) + 1 / (m + 1) - 1 / (n + 1))
    low, high = (np.maximum(centre * np.exp(k * sd), n / 4) for k in (-1.6, 2.4))
    lower, upper = np.clip((4 * low + n) ** 2 / (16 * low), n + z, size), (4 * high + n) ** 2 / (16 * high)
    columns = (times + 1, n, m, size, lower, np.where(upper <= size + 1e-9, np.inf, upper), survival, recruits)
    rows = tuple(OpenOccasion(*values) for values in zip(*(column.tolist() for column in columns), strict=True))
    latest = rows[estimated[-1]]
    cautions = raised(few_resightings=min(latest.resighted, r[estimated[-1]]) < ENOUGH_RESIGHTINGS)
    return OpenEstimate(latest.estimate, latest.lower, latest.upper, latest.occasion, rows, cautions=cautions)
