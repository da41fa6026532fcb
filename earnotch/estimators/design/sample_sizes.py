"""How many households to visit, and how many dogs to count or mark."""

import math
from bisect import bisect_left

from earnotch.estimators.capture.two_samples import ENOUGH_RESIGHTINGS, logit_limits
from earnotch.estimators.estimate import Z_95, require
from earnotch.messages import Message


def household_sample_size(
    share: float = 0.5,
    precision: float = 0.05,
    households: float | None = None,
    design_effect: float = 1,
    response: float = 1,
) -> int:
    """Households to approach so as to know a share to within `precision`: z^2 p (1 - p) / d^2.

    It is multiplied by the `design_effect` of clustering, cut for a small total of `households`, and divided by the
    share expected to respond.
    """
    require(1 <= design_effect < 1000, Message("calculators.bad_design_effect"))
    require(0.01 <= response <= 1, Message("calculators.bad_response"))
    needed = math.ceil(_finite(_unlimited(share, precision) * design_effect, households) / response)
    return min(needed, math.ceil(households)) if households else needed


def coverage_sample_size(dogs: float | None = None, precision: float = 0.1) -> int:
    """Dogs to see after a campaign among roughly `dogs`: by default 96 / (1 + 96 / N) (United Against Rabies 2026)."""
    return math.ceil(_finite(max(round(_unlimited(0.5, precision)), 1), dogs))


def recapture_sample_size(dogs: float, limit_ratio: float = 2, marked: int | None = None) -> int:
    """Dogs to see on the second day so that the upper limit is expected to be `limit_ratio` times the lower, at most.

    Unless the number `marked` is fixed, as many are marked on the first day.
    """
    require(10 <= dogs < 1e9, Message("calculators.population_under_ten"))
    require(limit_ratio > 1, Message("calculators.bad_limit_ratio"))
    require(marked is None or 0 < marked <= dogs, Message("calculators.marked_outside_population"))

    def is_enough(seen: int) -> bool:
        resighted = (marked or seen) * seen / dogs
        lower, upper = logit_limits(marked or seen, seen, resighted)
        return resighted >= ENOUGH_RESIGHTINGS and upper / lower <= limit_ratio

    needed = 1 + bisect_left(range(1, int(dogs) + 1), True, key=is_enough)
    require(needed <= dogs, Message("calculators.precision_out_of_reach"))
    return needed


def _unlimited(share: float, precision: float) -> float:
    require(0 < share < 1 and 1e-4 <= precision < 1, Message("calculators.bad_share_or_precision"))
    return Z_95**2 * share * (1 - share) / precision**2


def _finite(needed: float, population: float | None) -> float:
    require(population is None or 1 <= population < math.inf, Message("calculators.population_under_one"))
    return needed / (1 + needed / population) if population else needed
