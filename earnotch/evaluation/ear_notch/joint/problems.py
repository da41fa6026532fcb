"""What staff should know or do about the joint fit."""

from collections.abc import Iterator

from earnotch.core.names import zone_key
from earnotch.estimators.ear_notch.joint.learned import LearnedQuantity
from earnotch.evaluation.city import City
from earnotch.evaluation.ear_notch.joint.figures import JointFit
from earnotch.evaluation.ear_notch.joint.findings import is_wide, label
from earnotch.evaluation.ear_notch.joint.inputs import concerning, key_of
from earnotch.messages import Message
from earnotch.messages.problems import Problem
from earnotch.settings import Settings
from earnotch.settings.estimation import Event, Silence


def fit_failed(city: City) -> Problem:
    return Problem("blocking", "fit_failed", Message("fit.failed"), city=city.name)


def unknown_zones(city: City, settings: Settings) -> Iterator[Problem]:
    """A silence or an event that names no city may be meant for another."""
    is_home, keys = (
        settings.city_key(city.name) == settings.city_key(settings.programme.city),
        set(map(zone_key, city.zones)),
    )
    declared: list[Silence | Event] = [*settings.estimate.silence, *settings.estimate.event]
    for one in concerning(city, settings, declared):
        for zone in one.zones if (one.city or is_home) and not city.is_pooled else ():
            if key_of(zone, city, settings) not in keys:
                message = Message(
                    "fit.unknown_silence_zone" if isinstance(one, Silence) else "fit.unknown_event_zone", zone=zone
                )
                yield Problem("warning", "unknown_silence_zone", message, value=zone, city=city.name)


def problems_of(city: City, joint: JointFit, learned: list[LearnedQuantity]) -> Iterator[Problem]:
    month = label(city, joint.latest_month)
    if joint.contradiction:
        message = Message("fit.contradiction", reason=Message(f"fit.{joint.contradiction}"))
        yield Problem("blocking", "sources_contradict", message, value=joint.contradiction, city=city.name, month=month)
        return
    if is_wide(joint):
        lower, upper = (_about(side[0, joint.latest_month]) for side in (joint.figures.lower, joint.figures.upper))
        message = Message("fit.wide_limits", lower=lower, upper=upper)
        yield Problem("warning", "wide_limits", message, city=city.name, month=month)
    if any(not entry.scope.zone and entry.scope.area != "city" for entry in joint.surveys_used):
        yield Problem("warning", "taken_as_whole_town", Message("fit.taken_as_whole_town"), city=city.name, month=month)
    is_told = False
    for item in learned:
        # A city's row comes before its zones', which add nothing once it has been told.
        is_told = item.is_clear if item.zone is None else is_told
        if item.is_clear and (item.zone is None or not is_told) and not item.is_declared:
            yield from _told(city, item)


def _told(city: City, item: LearnedQuantity) -> Iterator[Problem]:
    first, last, found = label(city, item.first_month), label(city, item.last_month), item.found.estimate
    zone = None if item.zone is None else city.zones[item.zone]
    dogs = Message("fit.notched_dogs_in" if zone else "fit.notched_dogs", dogs=_about(found), zone=zone)
    check, value = item.quantity, str(_about(found))
    match item.quantity:
        case "marks_before_register":
            first, last = last, None
            message = Message("fit.marks_before_register", dogs=dogs, month=first)
        case "unrecorded_marks":
            message = Message("fit.unrecorded_marks", dogs=dogs, first=first, last=last)
        case "teams_odds":
            check, value = "teams_bias", f"{found:.2f}"
            message = Message("fit.teams_see_fewer" if found < 1 else "fit.teams_see_more", odds=found)
        case "observer_jump":
            value, message = f"{found:.2f}", Message("fit.observer_jump", month=first, ratio=found)
        case "sudden_fall":
            value, message = f"{found:.2f}", Message("fit.sudden_fall", share=found, first=first, last=last)
        case "unexplained_drop":
            value, message = f"{found:.2f}", Message("fit.unexplained_drop", share=found, first=first, last=last)
        case _:
            return
    yield Problem("warning", check, message, value=value, city=city.name, zone=zone, month=first, last_month=last)


def _about(dogs: float) -> int:
    """To two figures."""
    return int(float(f"{dogs:.2g}"))
