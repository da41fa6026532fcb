"""Sight-resight (WSPA 2008): some distinctive dogs from a first count are looked for on later ones."""

import math
from dataclasses import dataclass

from earnotch.estimators.capture.two_samples import ENOUGH_RESIGHTINGS, require_resightings
from earnotch.estimators.estimate import CheckedEstimate, log_limits, raised, require, require_counts
from earnotch.messages import Message


@dataclass(frozen=True)
class SightResightEstimate(CheckedEstimate):
    detection: float
    detection_se: float
    staying: float
    """The share of dogs that stay in the area from one count to the next. NaN with two counts, which assume all do."""


def sight_resight(
    seen: int, known: int, resighted: int, third: int | None = None, both: int | None = None
) -> SightResightEstimate:
    """Dogs on the first count divided by detection. Of the `known` dogs, `resighted` were seen on the second count.

    With two counts, detection is resighted / known. With three, it is `both` (seen on the second and the third) over
    `third`, since a dog seen on the third count had not left before the second.
    """
    require_counts(seen, known, resighted, third or 0, both or 0)
    require(resighted <= known <= seen, Message("calculators.known_not_among_seen"))
    require((third is None) == (both is None), Message("calculators.half_a_third_count"))
    found, sought, staying = resighted, known, math.nan
    if third is not None and both is not None:
        is_possible = both <= min(resighted, third) and resighted + third - both <= known
        require(is_possible, Message("calculators.third_count_impossible"))
        require_resightings(both)
        found, sought, staying = both, third, min(resighted * third / (known * both), 1)
        if staying == 1:
            found, sought = resighted + third, 2 * known
    require_resightings(found)
    detection = found / sought
    # Adding a dog either way keeps the limits open when every known dog was seen again.
    missed = (sought - found + 1) / (sought + 2)
    lower, upper = log_limits(seen / detection, math.sqrt(missed / found + missed / seen))
    return SightResightEstimate(
        seen / detection,
        max(lower, seen),
        upper,
        detection,
        detection * math.sqrt(missed / found),
        staying,
        cautions=raised(few_resightings=found < ENOUGH_RESIGHTINGS),
    )
