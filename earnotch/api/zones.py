"""Zones whose names may be other spellings of those already known."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import polars as pl

from earnotch.api.coverage import coverage
from earnotch.api.reach import Reach
from earnotch.core.names import natural_order, zone_key
from earnotch.values.spelling import Usage
from earnotch.values.unmatched import unmatched

_MOST_ASKED = 30


@dataclass(frozen=True)
class Stranger:
    city: str
    name: str
    candidates: list[str]
    """The likeliest first."""


def unmatched_zones(reach: Reach, city: str) -> list[Stranger]:
    """Those that only the register, or only the counts, have."""
    if reach.workspace.settings.city_named(city).pool_zones:
        return []
    found = coverage(reach, city)
    released, seen = ({zone for zone, _ in dogs if zone} for dogs in (found.released, found.seen))
    return list(islice(_strangers(city, released, seen), _MOST_ASKED))


def new_zones(reach: Reach, records: pl.DataFrame) -> list[Stranger]:
    """Those of a file that its city, if it has zones, does not have yet."""
    found: list[Stranger] = []
    for (city,), rows in records.drop_nulls("zone").group_by("city", maintain_order=True):
        known = {zone_key(zone): zone for zone in coverage(reach, city).zones}
        named = {known.get(zone_key(zone), zone) for zone in rows["zone"].unique()}
        found += (one for one in _strangers(city, named, set(known.values())) if zone_key(one.name) not in known)
    return found[:_MOST_ASKED]


def _strangers(city: str, ours: set[str], theirs: set[str]) -> Iterator[Stranger]:
    used = [Usage(zone, 0, "", has_releases=zone in ours, has_sightings=zone in theirs) for zone in ours | theirs]
    for one in unmatched(city, used):
        others = (theirs if one.name in ours else ours) - set(one.suggestions)
        yield Stranger(city, one.name, [*one.suggestions, *sorted(others, key=natural_order)])
