"""How vaccination coverage falls as vaccinated dogs die and pups are born, and when it must be renewed."""

import math
from dataclasses import dataclass

from earnotch.estimators.estimate import Estimate, require
from earnotch.messages import Message

CRITICAL_COVERAGE = 0.4
LONGEST_WAIT = 12
"""Months. United Against Rabies (2026) recommends a campaign every year."""
_LIKELY_TURNOVER = 1.7
"""Assumed turnover is uncertain by this factor on its rate, about as far as published survival ranges."""


@dataclass(frozen=True)
class Decay(Estimate):
    """The estimate is the coverage today. Months count from the campaign."""

    months_to_critical: float
    months_to_next: int


def assumed_turnover(turnover: float) -> Estimate:
    require(0 <= turnover < 1, Message("calculators.bad_turnover"))
    return Estimate(turnover, *(1 - (1 - turnover) ** power for power in (1 / _LIKELY_TURNOVER, _LIKELY_TURNOVER)))


def coverage_decay(coverage: Estimate, months: float, turnover: Estimate, critical: float = CRITICAL_COVERAGE) -> Decay:
    """c (1 - turnover)^years, where turnover is the share of the dogs that are new each year.

    That is 1 - survival / growth. A vaccinated dog is taken to stay protected. The next campaign is due in the month
    in which coverage reaches `critical`, or after a year if that is sooner.
    """
    require(0 <= coverage.estimate <= 1 and 0 < critical < 1, Message("calculators.bad_coverage"))
    require(months >= 0, Message("calculators.campaign_to_come"))

    def left(rate: float) -> float:
        return float((1 - rate) ** (months / 12))

    kept = left(turnover.estimate)
    now = coverage.estimate * kept
    below = math.hypot(now - coverage.lower * kept, now - coverage.estimate * left(turnover.upper))
    above = math.hypot(coverage.upper * kept - now, coverage.estimate * left(turnover.lower) - now)
    if coverage.estimate <= critical or turnover.estimate >= 1:
        lasts = 0.0
    elif turnover.estimate:
        lasts = 12 * math.log(critical / coverage.estimate) / math.log1p(-turnover.estimate)
    else:
        lasts = math.inf
    return Decay(now, max(now - below, 0), min(now + above, 1), lasts, math.floor(min(lasts, LONGEST_WAIT)))
