"""What follows from setting one method beside another: agreement with the ear notches, and unowned dogs."""

import math
from collections.abc import Iterator
from functools import cached_property

import polars as pl

from earnotch import estimators
from earnotch.core.months import parse_month
from earnotch.core.names import zone_key
from earnotch.estimators import Estimate
from earnotch.estimators.estimate import raised
from earnotch.evaluation.surveys.builder import (
    Scope,
    SurveyEstimate,
    SurveyTableBuilder,
    added_up,
    attempt,
    cautioned,
    with_limits,
)
from earnotch.messages import Message

_MONTHS_APART = 6
_EXPECTED = {
    "roaming_adults": (1, 1),
    "roaming_dogs": (0.75, 1.25),
    "visible_dogs": (0.2, 1.25),
    "owned_roaming_dogs": (0, 1.25),
}
"""What a sound survey may find for each roaming adult. Pups add up to a quarter, dogs that are hard to see take as
much from a capture study, and a single count sees as few as a fifth."""


class NotchEstimates:
    """The ear-notch figures for all adults. A city's that lacks some zones stands for no whole place."""

    def __init__(self, estimates: pl.DataFrame) -> None:
        self._estimates = estimates

    @cached_property
    def places(self) -> dict[str, dict[str, tuple[Scope, Estimate]]]:
        """By the zone's key, with "" for the city, and then by month."""
        rows = self._estimates.filter(pl.col("group") == "all", pl.col("estimate").is_not_null())
        found: dict[str, dict[str, tuple[Scope, Estimate]]] = {}
        for zone, month, status, *limits in rows.select(
            "zone", "month", "status", "estimate", "lower", "upper"
        ).iter_rows():
            area = "zone" if zone else "surveyed_area" if status == "partial" else "city"
            figure = Estimate(*(math.nan if value is None else value for value in limits))
            found.setdefault(zone_key(zone or ""), {})[month] = Scope(area, zone, month), figure
        return found

    def nearest(self, zone: str | None, month: str | None, within: int) -> tuple[Scope, Estimate] | None:
        """For no month, the latest."""
        months = self.places.get(zone_key(zone or ""), {})
        whole = {parse_month(label): pair for label, pair in months.items() if pair[0].area != "surveyed_area"}
        wanted = parse_month(month) if month else max(whole, default=0)
        best = min(whole, key=lambda number: (abs(number - wanted), -number), default=None)
        return None if best is None or abs(best - wanted) > within else whole[best]


def add_ear_notch(builder: SurveyTableBuilder, notches: NotchEstimates) -> None:
    """The latest estimate of the city and of each place with an area, and those beside which a survey was made."""
    wanted = {(zone_key(entry.scope.zone or ""), entry.scope.month) for entry in builder.estimates}
    for key, months in notches.places.items():
        latest = max(months) if not key or key in builder.km2 else None
        for month, (scope, figure) in months.items():
            if month == latest or (key, month) in wanted:
                builder.add(scope, "ear_notch", "roaming_adults", figure)


def add_cross_checks(builder: SurveyTableBuilder, notches: NotchEstimates) -> None:
    """Each survey against the ear-notch figure for its ground. One of part of a city can only be too high for it."""
    for entry, result in _preferred(builder):
        scope = entry.scope
        if entry.counts not in _EXPECTED or entry.method in ("ear_notch", "human_ratio") or not result.estimate:
            continue
        zone = scope.zone if zone_key(scope.zone or "") in notches.places else None
        if not (nearest := notches.nearest(zone, scope.month, _MONTHS_APART)):
            continue
        (when, model), (least, most) = nearest, _EXPECTED[entry.counts]
        ratio = _ratio(result, model)
        verdicts = raised(
            unclear=math.isnan(ratio.lower),
            higher=ratio.lower > most,
            other_ground=not zone and scope.area != "city",
            lower=ratio.upper < least,
            consistent=True,
        )
        builder.add_row(
            "cross_checks",
            scope,
            result,
            method=entry.method,
            counts=entry.counts,
            notch_month=when.month,
            **with_limits("notch_estimate", model),
            **with_limits("ratio", ratio),
            verdict=verdicts[0],
        )
        if verdicts[0] in ("higher", "lower"):
            builder.warn(scope, "methods_clash", _clash(entry, result, when, model))


def _ratio(top: Estimate, bottom: Estimate) -> Estimate:
    """Of independent figures: the distances to their limits add in squares on the log scale."""

    def gap(figure: Estimate, limit: float) -> float:
        return math.inf if limit == 0 else math.log(limit / figure.estimate)

    value = top.estimate / bottom.estimate
    below = math.hypot(gap(top, top.lower), gap(bottom, max(bottom.upper, 0)))
    above = math.hypot(gap(top, top.upper), gap(bottom, max(bottom.lower, 0)))
    return Estimate(value, value * math.exp(-below), value * math.exp(min(above, 700)) if above < math.inf else above)


def _clash(entry: SurveyEstimate, found: Estimate, when: Scope, model: Estimate) -> Message:
    clash = Message(
        "surveys.clash",
        dogs=found.estimate,
        counted=Message(f"methods.{entry.counts}"),
        adults=model.estimate,
        place=when.zone or Message("surveys.the_city"),
        month=when.month,
        causes=Message("surveys.why_higher" if found.estimate > model.estimate else "surveys.why_lower"),
    )
    return entry.with_subject(clash)


def _preferred(builder: SurveyTableBuilder) -> Iterator[tuple[SurveyEstimate, Estimate]]:
    for entry in list(builder.estimates):
        if entry.is_preferred and isinstance(entry.result, Estimate):
            yield entry, entry.result


def add_unowned(builder: SurveyTableBuilder) -> None:
    """Owned dogs against the nearest in time of the same area's roaming dogs, or of its dogs in sight (WSPA 2008)."""
    known = [pair for pair in _preferred(builder) if pair[0].scope.area != "surveyed_area"]

    def nearest(owned: SurveyEstimate, *counts: str) -> Estimate | None:
        rivals = [
            (apart, result)
            for entry, result in known
            if entry.counts in counts and (apart := _months_apart(owned, entry)) is not None
        ]
        return min(rivals, key=lambda pair: pair[0])[1] if rivals else None

    for owned, result in known:
        if owned.counts == "owned_roaming_dogs" and (roaming := nearest(owned, "roaming_adults")):
            unowned = attempt(estimators.unowned_dogs, roaming, result)
            builder.add(owned.scope, "overlap", "unowned_dogs", cautioned(unowned, "adults_only"))
        elif owned.counts == "owned_outside_dogs" and (visible := nearest(owned, "visible_dogs")):
            unowned = attempt(estimators.unowned_dogs, visible, result)
            builder.add(owned.scope, "block_and_households", "unowned_dogs", cautioned(unowned, "same_hours"))
        elif owned.counts == "owned_indoors_dogs" and (visible := nearest(owned, "visible_dogs")):
            together = cautioned(added_up([visible, result]), "same_hours")
            builder.add(owned.scope, "block_and_households", "roaming_dogs", together)


def _months_apart(first: SurveyEstimate, second: SurveyEstimate) -> int | None:
    """None unless both are dated, near in time, and of the same place."""
    one, other = first.scope, second.scope
    if not (one.month and other.month) or zone_key(one.zone or "") != zone_key(other.zone or ""):
        return None
    apart = abs(parse_month(one.month) - parse_month(other.month))
    return apart if apart <= _MONTHS_APART else None
