"""Unowned dogs: those that roam, less the owned ones among them (United Against Rabies 2026)."""

import math
from dataclasses import dataclass

from earnotch.estimators.estimate import CheckedEstimate, Estimate, require
from earnotch.messages import Message, sentences


@dataclass(frozen=True)
class OverlapEstimate(CheckedEstimate):
    owned_share: float
    """The share of roaming dogs that are owned."""


def unowned_dogs(roaming: Estimate, owned_roaming: Estimate) -> OverlapEstimate:
    """The difference of two independent estimates of one area, with limits from theirs (Zou and Donner 2008).

    A negative difference is no count, so it is refused with an explanation.
    """
    for given in (roaming, owned_roaming):
        is_ordered = 0 <= given.estimate < math.inf and not (
            given.lower > given.estimate or given.upper < given.estimate
        )
        require(is_ordered, Message("surveys.outside_limits"))
    require(roaming.estimate > 0, Message("surveys.none_roaming"))
    gap = roaming.estimate - owned_roaming.estimate
    lower = gap - math.hypot(roaming.estimate - roaming.lower, owned_roaming.upper - owned_roaming.estimate)
    upper = gap + math.hypot(roaming.upper - roaming.estimate, owned_roaming.estimate - owned_roaming.lower)
    require_some_unowned(gap, upper)
    return OverlapEstimate(gap, 0 if lower < 0 else lower, upper, owned_roaming.estimate / roaming.estimate)


def require_some_unowned(gap: float, upper: float) -> None:
    require(
        not upper < 0,
        Message("surveys.owned_exceed_roaming"),
        "owned_exceed_roaming",
    )
    most = Message("surveys.most_unowned", most=upper) if math.isfinite(upper) else None
    require(gap >= 0, sentences(Message("surveys.too_few_unowned"), most), "too_few_unowned")
