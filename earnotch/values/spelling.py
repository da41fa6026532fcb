"""Names of cities and zones that look like slips for other names."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from earnotch.core.names import name_key, similarity, words, zone_key
from earnotch.messages import Message
from earnotch.messages.problems import Problem

_OPPOSITES = re.compile(r"(north|south)?(east|west)?(ern)?|[ivx]+")


@dataclass(frozen=True)
class Usage:
    """How one name is used, and where it first appears."""

    name: str
    size: int
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    has_releases: bool = False
    has_sightings: bool = False


def misspelt_zones(city: str, used: Sequence[Usage], listed: Sequence[str]) -> Iterator[Problem]:
    """`listed` are the zones that the settings name."""
    for usage, meant in _unlisted(used, listed):
        if meant:
            message = Message("uploads.zone_misspelt", name=usage.name, meant=meant)
            yield _problem("zone_spelling", usage, message, city, usage.name)
        elif listed:
            message = Message("uploads.unknown_zone", name=usage.name)
            yield _problem("unknown_zone", usage, message, city, usage.name)


def misspelt_cities(used: Sequence[Usage], listed: Sequence[str]) -> Iterator[Problem]:
    for usage, meant in _unlisted(used, listed):
        if meant:
            message = Message("uploads.city_misspelt", name=usage.name, meant=meant)
            yield _problem("city_spelling", usage, message, meant, None)


def _problem(check: str, usage: Usage, message: Message, city: str, zone: str | None) -> Problem:
    return Problem("warning", check, message, usage.file, usage.sheet, usage.row, None, usage.name, city, zone)


def _unlisted(used: Sequence[Usage], listed: Sequence[str]) -> Iterator[tuple[Usage, str | None]]:
    """Each name that the settings lack, with the better established name that it is close to, if any."""
    keys = set(map(zone_key, listed))
    established: defaultdict[object, list[tuple[str, int | None]]] = defaultdict(list)
    for name in listed:
        established[_family(name)].append((name, None))
    for usage in sorted(used, key=lambda usage: (not usage.has_releases, -usage.size, usage.row or 0, usage.name)):
        if zone_key(usage.name) in keys:
            continue
        # Two real neighbours, such as Rampur and Rajpur, each have their own releases and sightings.
        is_complete = usage.has_releases and usage.has_sightings
        family = established[_family(usage.name)]
        rivals = [name for name, size in family if size is None or not is_complete or size > 4 * usage.size]
        meant = max(rivals, key=lambda name: _likeness(usage.name, name), default=None)
        if meant and _likeness(usage.name, meant) >= 0.8:
            yield usage, meant
        else:
            family.append((usage.name, usage.size))
            yield usage, None


def _family(name: str) -> tuple[str, tuple[str, ...]]:
    """Slips seldom change the first letter, and "Ward 12" is no slip for "Ward 13"."""
    return name_key(name)[:1], tuple(number.lstrip("0") for number in re.findall(r"[0-9]+", words(name)))


@lru_cache(maxsize=65536)
def _likeness(name: str, other: str) -> float:
    """Judged on the words that differ, so that "Civil Lines A" is not close to "Civil Lines B"."""
    ours, theirs = (re.sub(r"[0-9]+", " ", words(text)).split() for text in (name, other))
    a, b = "".join(w for w in ours if w not in theirs), "".join(w for w in theirs if w not in ours)
    if a == b:
        return 1
    if max(len(a), len(b)) < 4 or (_OPPOSITES.fullmatch(a) and _OPPOSITES.fullmatch(b)):
        return 0
    return similarity(a, b)
