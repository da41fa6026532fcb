"""Which of a city's other surveys the joint model can use, and the zones and month that each observed."""

import math
from collections.abc import Sequence

import numpy as np

from earnotch.core.months import parse_month
from earnotch.core.names import zone_key
from earnotch.estimators.arrays import Flags
from earnotch.estimators.ear_notch.joint.records import OtherSurvey
from earnotch.estimators.estimate import Z_95, Estimate
from earnotch.evaluation.city import City
from earnotch.evaluation.surveys.builder import SurveyEstimate

FAMILIES = {
    "roaming_adults": "street_count",
    "roaming_dogs": "captures",
    "visible_dogs": "blocks",
    "owned_roaming_dogs": "households",
}
_NOT_EVIDENCE = ("human_ratio", "ear_notch", "block_and_households")
"""A guess, the notches themselves, and a sum of surveys that are used singly."""
_UNRELIABLE = {"not_linear", "not_closed", "register_incomplete", "survey_too_late"}
"""Cautions which say that a figure is out by an unknown amount."""
_DOUBT_IF_UNRELIABLE = 0.3


def usable_surveys(
    city: City, entries: Sequence[SurveyEstimate], is_pooled: bool, is_detection_own: bool, is_baseline: bool
) -> dict[SurveyEstimate, OtherSurvey]:
    """No record is used twice. With `is_baseline` there is nothing else, so a survey with no date or place is taken
    to be of the whole town, now. `is_detection_own` says that street counts took their detection from the captures.
    """
    sound = [entry for entry in entries if _is_sound(entry) and (entry.scope.month or is_baseline)]
    sound = [entry for entry in sound if _month(city, entry) in range(len(city.months))]
    streets = [entry for entry in sound if entry.method == "street_count"]
    if streets and is_detection_own and not is_baseline:
        streets = []
    elif streets and is_detection_own:
        sound = [entry for entry in sound if _family(entry) != "captures"]
    others = [entry for entry in sound if entry.method != "street_count"]

    keys = {} if is_pooled else {zone_key(zone): number for number, zone in enumerate(city.zones)}
    everywhere = np.ones(max(len(keys), 1), dtype=bool)

    def ground(entry: SurveyEstimate) -> Flags | None:
        if entry.scope.zone:
            number = keys.get(zone_key(entry.scope.zone))
            return None if number is None else np.arange(len(keys)) == number
        return everywhere if entry.scope.area == "city" or (is_baseline and not keys) else None

    covered = {entry: zones for entry in others if (zones := ground(entry)) is not None}
    # A total over zones is made of their own rows.
    by_zone = {(_family(entry), entry.scope.month) for entry in covered if entry.scope.zone}
    covered = {e: zones for e, zones in covered.items() if e.scope.zone or (_family(e), e.scope.month) not in by_zone}

    # Every round and zone of a street count has the same detection, and its routes already give the trend.
    latest = [entry for entry in streets if entry.scope.month == streets[-1].scope.month]
    parts = [ground(entry) for entry in latest if entry.scope.zone]
    if latest and latest[0].scope.area == "city":
        covered[latest[0]] = everywhere
    elif parts and all(part is not None for part in parts):
        covered[latest[0]] = np.any(np.array(parts), axis=0)
    return {entry: _observation(city, entry, zones) for entry, zones in covered.items()}


def _is_sound(entry: SurveyEstimate) -> bool:
    found = entry.result
    is_wanted = entry.is_preferred and entry.counts in FAMILIES and entry.method not in _NOT_EVIDENCE
    return is_wanted and isinstance(found, Estimate) and 0 < found.estimate < found.upper < math.inf


def _family(entry: SurveyEstimate) -> str:
    return "campaign" if entry.method == "post_vaccination" else FAMILIES[entry.counts]


def _month(city: City, entry: SurveyEstimate) -> int:
    return parse_month(entry.scope.month) - city.months.start if entry.scope.month else len(city.months) - 1


def _observation(city: City, entry: SurveyEstimate, zones: Flags) -> OtherSurvey:
    found = entry.result
    assert isinstance(found, Estimate)
    # A lower limit may be the dogs seen, or zero, and then says nothing of the error.
    above = math.log(found.upper / found.estimate)
    below = math.log(found.estimate / found.lower) if found.estimate > found.lower > 0 else above
    variance = (max(above, (above + below) / 2) / Z_95) ** 2
    variance += _DOUBT_IF_UNRELIABLE**2 * (not _UNRELIABLE.isdisjoint(getattr(found, "cautions", ())))
    return OtherSurvey(zones, _month(city, entry), math.log(found.estimate), variance, _family(entry), entry.counts)
