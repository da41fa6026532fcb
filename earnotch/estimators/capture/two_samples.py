"""Abundance from one marking and one later count: M dogs marked, C seen, and R of those marked."""

import math
from dataclasses import dataclass

from earnotch.estimators.distributions import wilson
from earnotch.estimators.estimate import Z_95, CheckedEstimate, raised, require, require_counts
from earnotch.messages import Message

ENOUGH_RESIGHTINGS = 7


@dataclass(frozen=True)
class TwoSampleEstimate(CheckedEstimate):
    se: float
    detection: float
    """R / M: the chance that a dog is seen on the count."""


def petersen(marked: int, seen: int, resighted: int) -> TwoSampleEstimate:
    """M C / R, which runs high when R is small."""
    _check(marked, seen, resighted)
    variance = marked * seen * (marked - resighted) * (seen - resighted) / resighted**3
    return _result(marked * seen / resighted, variance, logit_limits(marked, seen, resighted), marked, resighted)


def chapman(marked: int, seen: int, resighted: int) -> TwoSampleEstimate:
    """(M + 1)(C + 1) / (R + 1) - 1 (Chapman 1951), with Seber's standard error."""
    _check(marked, seen, resighted)
    size = (marked + 1) * (seen + 1) / (resighted + 1)
    variance = size * (marked - resighted) * (seen - resighted) / ((resighted + 1) * (resighted + 2))
    return _result(size - 1, variance, logit_limits(marked, seen, resighted), marked, resighted)


def bailey(marked: int, seen: int, resighted: int) -> TwoSampleEstimate:
    """M (C + 1) / (R + 1) (Bailey 1951), for counts that may see a dog twice. Limits are Wilson's on R / C."""
    _check(marked, seen, resighted, may_repeat=True)
    size = marked * (seen + 1) / (resighted + 1)
    variance = size * marked * (seen - resighted) / ((resighted + 1) * (resighted + 2))
    low, high = wilson(resighted, seen)
    return _result(size, variance, (marked / float(high), marked / float(low)), marked, resighted)


def logit_limits(marked: float, seen: float, resighted: float) -> tuple[float, float]:
    """The transformed logit interval (Sadinle 2009), which holds its level on small counts."""
    both, first, second = resighted + 0.5, marked - resighted + 0.5, seen - resighted + 0.5
    missed, known = first * second / both, marked + seen - resighted
    spread = math.exp(Z_95 * math.sqrt(1 / both + 1 / first + 1 / second + 1 / missed))
    return max(known - 0.5 + missed / spread, known), known - 0.5 + missed * spread


def require_resightings(resighted: float) -> None:
    require(resighted > 0, Message("surveys.no_resightings"), "no_resightings")


def _check(marked: int, seen: int, resighted: int, may_repeat: bool = False) -> None:
    require_counts(marked, seen, resighted)
    require(resighted <= seen, Message("surveys.more_marked_than_seen"))
    message = Message("surveys.more_seen_than_marked", seen=resighted, marked=marked)
    require(resighted <= marked or (may_repeat and marked > 0), message, "more_seen_than_marked")
    require_resightings(resighted)


def _result(
    size: float, variance: float, limits: tuple[float, float], marked: int, resighted: int
) -> TwoSampleEstimate:
    return TwoSampleEstimate(
        size,
        min(limits[0], size),
        max(limits[1], size),
        math.sqrt(variance),
        min(resighted / marked, 1),
        cautions=raised(few_resightings=resighted < ENOUGH_RESIGHTINGS),
    )
