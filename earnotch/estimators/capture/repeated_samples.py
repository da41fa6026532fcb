"""Abundance from daily tallies: on each occasion C dogs are seen, R of them marked, with M marks made before it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from earnotch.estimators.arrays import Floats
from earnotch.estimators.capture.histories import require_occasions
from earnotch.estimators.capture.two_samples import ENOUGH_RESIGHTINGS, require_resightings
from earnotch.estimators.distributions import chi_square_p_value, poisson_limits, t_975
from earnotch.estimators.estimate import CheckedEstimate, raised, require, require_counts
from earnotch.messages import Message


@dataclass(frozen=True)
class Occasion:
    """A point of the assumption plot: `marked_share` against `marked_before` must be a line through the origin."""

    seen: int
    resighted: int
    marked_before: int
    marked_share: float


@dataclass(frozen=True)
class SeriesEstimate(CheckedEstimate):
    detection: float
    """The share of the population seen on an average occasion."""
    linearity_p: float
    """Below 0.05, the points stray from the line by more than chance. NaN with too few points to tell."""
    occasions: tuple[Occasion, ...]


def schnabel(
    seen: Sequence[int], resighted: Sequence[int], newly_marked: Sequence[int] | None = None
) -> SeriesEstimate:
    """sum(C M) / sum(R) (Schnabel 1938), with Poisson limits. By default every unmarked dog seen is marked."""
    return _pooled(_Series(seen, resighted, newly_marked), 0)


def beck(seen: Sequence[int], resighted: Sequence[int], newly_marked: Sequence[int] | None = None) -> SeriesEstimate:
    """sum(C M) / (sum(R) + 1) (Beck 1973): Schnabel's estimate, less its upward bias."""
    return _pooled(_Series(seen, resighted, newly_marked), 1)


def schumacher(
    seen: Sequence[int], resighted: Sequence[int], newly_marked: Sequence[int] | None = None
) -> SeriesEstimate:
    """sum(C M^2) / sum(R M) (Schumacher and Eschmeyer 1943): 1 / N is the slope of R / C on M, with t limits."""
    series = _Series(seen, resighted, newly_marked)
    c, r, m = series.informative
    require_occasions(len(c) + 1, 3)
    weight = float(c @ m**2)
    slope = float(r @ m) / weight
    scatter = float(c @ (r / c - slope * m) ** 2) / (len(c) - 1)
    # Points that happen to lie on the line must not give limits of no width.
    half = max(t_975(len(c) - 1) * math.sqrt(scatter / weight), series.slope_se(slope))
    return series.result(1 / slope, 1 / (slope + half), 1 / (slope - half) if slope > half else math.inf)


def _pooled(series: "_Series", correction: int) -> SeriesEstimate:
    c, r, m = series.informative
    exposure, total = float(c @ m), float(r.sum())
    low, high = poisson_limits(total)
    return series.result(exposure / (total + correction), exposure / high, exposure / low)


class _Series:
    def __init__(self, seen: Sequence[int], resighted: Sequence[int], newly_marked: Sequence[int] | None) -> None:
        lengths = {len(seen), len(resighted), len(seen if newly_marked is None else newly_marked)}
        require(len(lengths) == 1, Message("calculators.ragged_tallies"))
        require_occasions(len(seen), 2)
        require_counts(*seen, *resighted)
        self.seen, self.resighted = np.array(seen, dtype=float), np.array(resighted, dtype=float)
        require((self.resighted <= self.seen).all(), Message("surveys.more_marked_than_seen_once"))
        added = self.seen - self.resighted if newly_marked is None else np.array(newly_marked, dtype=float)
        self.marks = np.cumsum(added) - added
        for number in np.flatnonzero(~(self.resighted <= self.marks))[:1]:
            message = Message(
                "surveys.more_seen_than_marked_once",
                occasion=number + 1,
                seen=self.resighted[number],
                marked=self.marks[number],
            )
            require(False, message, "more_seen_than_marked")
        require_resightings(self.resighted.sum())

    @property
    def informative(self) -> tuple[Floats, Floats, Floats]:
        """C, R and M on the occasions when a marked dog could have been seen."""
        kept = (self.seen > 0) & (self.marks > 0)
        return self.seen[kept], self.resighted[kept], self.marks[kept]

    def _variances(self, slope: float) -> Floats:
        """Of each R, which is hypergeometric."""
        c, _, m = self.informative
        share = np.minimum(slope * m, 0.95)
        return np.asarray(c * share * (1 - share) * np.maximum(1 - c * slope, 0.05))

    def slope_se(self, slope: float) -> float:
        c, _, m = self.informative
        return math.sqrt(self._variances(slope) @ m**2) / float(c @ m**2)

    def result(self, size: float, lower: float, upper: float) -> SeriesEstimate:
        c, r, m = self.informative
        slope = float(r.sum() / (c @ m))
        misfit = float(((r - c * m * slope) ** 2 / self._variances(slope)).sum())
        p_value = chi_square_p_value(misfit, len(c) - 1) if len(c) > 1 else math.nan
        known = float((self.marks + self.seen - self.resighted).max())
        size = max(size, known)
        return SeriesEstimate(
            size,
            max(lower, known),
            upper if upper > size else math.inf,
            float(self.seen[self.seen > 0].mean()) / size,
            p_value,
            tuple(
                Occasion(int(seen), int(resighted), int(marks), float(resighted / seen) if seen else math.nan)
                for seen, resighted, marks in zip(self.seen, self.resighted, self.marks, strict=True)
            ),
            cautions=raised(not_linear=p_value < 0.05, few_resightings=r.sum() < ENOUGH_RESIGHTINGS),
        )
