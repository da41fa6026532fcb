"""What staff should know or do about the joint fit."""

from collections.abc import Iterator

from earnotch.estimators.ear_notch.joint.lessons import Lesson
from earnotch.evaluation.city import City
from earnotch.evaluation.ear_notch.joint.figures import Joint
from earnotch.evaluation.ear_notch.joint.findings import is_wide, label
from earnotch.evaluation.ear_notch.joint.inputs import silences_in, zones_of
from earnotch.messages import Message
from earnotch.messages.problems import Problem
from earnotch.settings import Settings


def fit_failed(city: City) -> Problem:
    return Problem("blocking", "fit_failed", Message("fit.failed"), city=city.name)


def unknown_zones(city: City, settings: Settings) -> Iterator[Problem]:
    """A silence that names no city may be meant for another."""
    for silence in silences_in(city, settings):
        is_own = silence.city or settings.city_key(city.name) == settings.city_key(settings.programme.city)
        if is_own and not city.is_pooled and not zones_of(silence, city, settings).any():
            message = Message("fit.unknown_silence_zone", zone=silence.zone)
            yield Problem("warning", "unknown_silence_zone", message, value=silence.zone, city=city.name)


def problems_of(city: City, joint: Joint, lessons: list[Lesson]) -> Iterator[Problem]:
    month = label(city, joint.latest_month)
    if joint.contradiction:
        message = Message("fit.contradiction", reason=Message(f"fit.{joint.contradiction}"))
        yield Problem("blocking", "sources_contradict", message, value=joint.contradiction, city=city.name, month=month)
        return
    if is_wide(joint):
        lower, upper = (_about(side[0, joint.latest_month]) for side in (joint.figures.lower, joint.figures.upper))
        message = Message("fit.wide_limits", lower=lower, upper=upper)
        yield Problem("warning", "wide_limits", message, city=city.name, month=month)
    is_told = False
    for lesson in lessons:
        # A city's row comes before its zones', which add nothing once it has been told.
        is_told = lesson.is_clear if lesson.zone is None else is_told
        if lesson.is_clear and (lesson.zone is None or not is_told) and not lesson.is_declared:
            yield from _told(city, lesson)


def _told(city: City, lesson: Lesson) -> Iterator[Problem]:
    first, last, found = label(city, lesson.first_month), label(city, lesson.last_month), lesson.found.estimate
    zone = None if lesson.zone is None else city.zones[lesson.zone]
    dogs = Message("fit.notched_dogs_in" if zone else "fit.notched_dogs", dogs=_about(found), zone=zone)
    check, value = lesson.quantity, str(_about(found))
    match lesson.quantity:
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
        case _:
            return
    yield Problem("warning", check, message, value=value, city=city.name, zone=zone, month=first, last_month=last)


def _about(dogs: float) -> int:
    """To two figures."""
    return int(float(f"{dogs:.2g}"))
