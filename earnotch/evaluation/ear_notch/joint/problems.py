"""What staff should know or do about the joint fit."""

from collections.abc import Iterator

from earnotch.estimators.ear_notch.joint.lessons import Lesson
from earnotch.evaluation.city import City
from earnotch.evaluation.ear_notch.joint.figures import Joint
from earnotch.evaluation.ear_notch.joint.findings import is_wide, label
from earnotch.evaluation.ear_notch.joint.inputs import silences_in, zones_of
from earnotch.messages.problems import Problem
from earnotch.settings import Settings

_CONTRADICTIONS = {
    "survival": "The counts fit the register only with a survival that no dogs are known to have, or far from the one "
    "in the settings. Check the register for missing or doubled months, and the survival settings.",
    "too_many_marks": "The register holds more living notched dogs than there are dogs. Check it for doubled files, "
    "and for dogs that were not put back on the street.",
    "too_many_seen": "A recent count saw more dogs than the register and the notched share allow for. Check the counts "
    "for a slipped digit, and the register for missing years.",
    "teams_and_routes": "The catching teams and the routes find very different shares of dogs notched. Check that "
    "neither has its notched and unnotched columns the wrong way round.",
    "routes_and_marks": "The dogs counted on the routes changed far more than the notches allow. Check that the routes "
    "kept their length, and that no survey was entered twice.",
    "erratic_counts": "The share of dogs notched swings far more than the register can explain. Check the counts for "
    "swapped columns, and the register for missing or doubled months.",
}


def fit_failed(city: City) -> Problem:
    message = (
        "The joint model could not be fitted to these records, so there is no estimate. Check the register and the "
        'counts for wrong dates and numbers. method = "daily" under [estimate] gives a simpler figure.'
    )
    return Problem("blocking", "fit_failed", message, city=city.name)


def unknown_zones(city: City, settings: Settings) -> Iterator[Problem]:
    """A silence that names no city may be meant for another."""
    for silence in silences_in(city, settings):
        is_own = silence.city or settings.city_key(city.name) == settings.city_key(settings.programme.city)
        if is_own and not city.is_pooled and not zones_of(silence, city, settings).any():
            message = f'[[estimate.silence]] names the zone "{silence.zone}", which has no records. Check its spelling.'
            yield Problem("warning", "unknown_silence_zone", message, value=silence.zone, city=city.name)


def problems_of(city: City, joint: Joint, lessons: list[Lesson]) -> Iterator[Problem]:
    month = label(city, joint.latest_month)
    if joint.contradiction:
        message = f"{_CONTRADICTIONS[joint.contradiction]} No change is claimed."
        yield Problem("blocking", "sources_contradict", message, value=joint.contradiction, city=city.name, month=month)
        return
    if is_wide(joint):
        lower, upper = (_about(side[0, joint.latest_month]) for side in (joint.figures.lower, joint.figures.upper))
        message = (
            f"The records are too few to say more than that there are between {lower:,} and {upper:,} adult dogs. "
            "next_steps.csv lists what would narrow that most."
        )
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
    dogs, value = f"About {_about(found):,} notched dogs{f' in {zone}' if zone else ''}", str(_about(found))
    check = lesson.quantity
    match lesson.quantity:
        case "marks_before_register":
            first, last = last, None
            message = (
                f"{dogs} seem to date from before the register starts. The estimate allows for them. Send the records "
                f"up to {first} if they exist, or set register_complete = false under [estimate]."
            )
        case "unrecorded_marks":
            message = (
                f"{dogs} are not in the register. Were the records for {first} to {last} sent? The estimate allows "
                'for them. If they are lost, say so in an [[estimate.silence]] with cause = "lost".'
            )
        case "teams_odds":
            check, value = "teams_bias", f"{found:.2f}"
            message = (
                f"The catching teams see {'fewer' if found < 1 else 'more'} notched dogs than there are: {value} "
                "times the odds. The estimate allows for it. Keep up the route surveys, which show it."
            )
        case "observer_jump":
            value = f"{found:.2f}"
            message = (
                f"From {first} the routes find {value} times as many dogs, which the notches do not bear out. Did the "
                "observers or the routes change? Give each survey's observer in a column named observer."
            )
        case _:
            return
    yield Problem("warning", check, message, value=value, city=city.name, zone=zone, month=first, last_month=last)


def _about(dogs: float) -> int:
    """To two figures."""
    return int(float(f"{dogs:.2g}"))
