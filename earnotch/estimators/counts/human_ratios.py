"""A first guess from the human population and published human-to-dog ratios (United Against Rabies 2026)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from earnotch.estimators.estimate import CheckedEstimate, Estimate, require, require_counts
from earnotch.messages import Message


@dataclass(frozen=True)
class RatioStratum:
    people: float
    people_per_dog: float
    """People for each roaming dog."""
    confined: float = 0
    """The share of all dogs that never roam."""
    ratio_range: tuple[float, float] | None = None
    """The lowest and highest likely values of `people_per_dog`."""


@dataclass(frozen=True)
class RatioEstimate(CheckedEstimate):
    """The estimate is of roaming dogs."""

    all_dogs: Estimate


def human_ratio(strata: Sequence[RatioStratum]) -> RatioEstimate:
    """People / ratio, and that / (1 - confined) for all dogs.

    The limits add up the ends of the ranges, as borrowed ratios tend to err together. With no range they are NaN.
    """
    require(strata, Message("calculators.no_areas"))
    roaming, everyone = [0.0] * 3, [0.0] * 3
    for stratum in strata:
        require_counts(stratum.people)
        require(0 < stratum.people_per_dog < math.inf, Message("calculators.bad_people_per_dog"))
        require(0 <= stratum.confined < 1, Message("calculators.bad_confined_share"))
        low, high = stratum.ratio_range or (math.nan, math.nan)
        require(
            not stratum.ratio_range or 0 < low <= stratum.people_per_dog <= high,
            Message("calculators.ratio_outside_range"),
        )
        for i, ratio in enumerate((stratum.people_per_dog, high, low)):
            roaming[i] += stratum.people / ratio
            everyone[i] += stratum.people / ratio / (1 - stratum.confined)
    return RatioEstimate(roaming[0], roaming[1], roaming[2], Estimate(*everyone), cautions=("borrowed_ratio",))
