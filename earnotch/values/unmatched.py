"""Zones that the register names and the counts do not, or the other way round."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from earnotch.core.names import natural_order, similarity, zone_key
from earnotch.messages import Message
from earnotch.messages.problems import Problem
from earnotch.values.spelling import Usage

_MOST_SUGGESTIONS = 5
_MOST_NAMED = 4


@dataclass(frozen=True)
class Unmatched:
    city: str
    name: str
    found_in: Literal["releases", "sightings"]
    file: str
    suggestions: tuple[str, ...]
    """Zones of the other kind of record, likeliest first."""


def unmatched(city: str, used: Sequence[Usage]) -> Iterator[Unmatched]:
    for usage in sorted(used, key=lambda usage: natural_order(usage.name)):
        if usage.has_releases != usage.has_sightings:
            others = [other for other in used if (other.has_sightings if usage.has_releases else other.has_releases)]
            others.sort(key=lambda other: (-_closeness(usage, other), natural_order(other.name)))
            if others:
                names = tuple(other.name for other in others[:_MOST_SUGGESTIONS])
                yield Unmatched(
                    city, usage.name, "releases" if usage.has_releases else "sightings", usage.file or "", names
                )


def _closeness(usage: Usage, other: Usage) -> float:
    """A name that also lacks its match is likelier than one that has it."""
    ours, theirs = zone_key(usage.name), zone_key(other.name)
    numbers = [re.findall(r"\d+", key) for key in (ours, theirs)]
    by_number = 0 if not all(numbers) else 1 if numbers[0] == numbers[1] else -1
    return similarity(ours, theirs) + by_number + 0.2 * (other.has_releases != other.has_sightings)


def places_apart(city: str, used: Sequence[Usage]) -> Iterator[Problem]:
    """With no zone in both the register and the counts, nothing can be estimated."""
    released = [usage.name for usage in used if usage.has_releases]
    seen = [usage for usage in used if usage.has_sightings]
    if released and seen and not any(usage.has_releases for usage in seen):
        example = next(place for place in unmatched(city, used) if place.found_in == "releases")
        message = Message(
            "uploads.places_apart",
            released=_some(released),
            seen=_some([usage.name for usage in seen]),
            name=example.name,
            meant=example.suggestions[0],
        )
        yield Problem("blocking", "places_apart", message, city=city)


def _some(names: list[str]) -> Message | list[str]:
    first = sorted(names, key=natural_order)[:_MOST_NAMED]
    return Message("common.some_and_more", names=first, more=len(names) - len(first)) if names[_MOST_NAMED:] else first
