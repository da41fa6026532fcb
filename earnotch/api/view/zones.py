"""A city's zones: matching other spellings of them, pooling them, and their boundaries."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import PurePosixPath

import polars as pl

from earnotch.api.view.permissions import Permissions
from earnotch.api.view.records import Records
from earnotch.core.digests import hashed
from earnotch.core.names import file_stems, natural_order, zone_key
from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.readers.boundaries import read_boundaries
from earnotch.settings.editing import set_city_keys
from earnotch.settings.inputs import City
from earnotch.values.spelling import Usage
from earnotch.values.unmatched import unmatched

_MOST_ASKED = 30
_BOUNDARY_FILES = (".geojson", ".json", ".kml")


@dataclass(frozen=True)
class UnmatchedZone:
    city: str
    name: str
    candidates: list[str]
    """The likeliest first."""


@dataclass(frozen=True)
class Zones:
    permissions: Permissions

    def settings(self, city: str) -> City:
        self.permissions.require([city])
        return self.permissions.workspace.settings.city_named(city)

    def unmatched(self, city: str) -> list[UnmatchedZone]:
        """Those that only the register, or only the counts, have."""
        if self.settings(city).pool_zones:
            return []
        found = Records(self.permissions).coverage(city)
        released, seen = ({zone for zone, _ in dogs if zone} for dogs in (found.released, found.seen))
        return list(islice(_on_one_side(city, released, seen), _MOST_ASKED))

    def new_in(self, records: pl.DataFrame) -> list[UnmatchedZone]:
        """Those of a file that its city, if it has zones, does not have yet."""
        found: list[UnmatchedZone] = []
        for (city,), rows in records.drop_nulls("zone").group_by("city", maintain_order=True):
            known = {zone_key(zone): zone for zone in Records(self.permissions).coverage(city).zones}
            named = {known.get(zone_key(zone), zone) for zone in rows["zone"].unique()}
            found += (one for one in _on_one_side(city, named, set(known.values())) if zone_key(one.name) not in known)
        return found[:_MOST_ASKED]

    def match(self, city: str, spelling: str, zone: str) -> None:
        """Spellings that stood for the one that gives way follow it."""
        followers = {alias: zone for alias, name in self.settings(city).zone_aliases.items() if name == spelling}
        self._set(city, zone_aliases=followers | {spelling: zone})

    def unmatch(self, city: str, spelling: str) -> None:
        if spelling in self.settings(city).zone_aliases:
            self._set(city, zone_aliases={spelling: None})

    def pool(self, city: str, is_pooled: bool) -> None:
        self._set(city, pool_zones=is_pooled)

    def set_boundaries(self, city: str, name: str, content: bytes) -> str:
        """Returns the file's path, which has its digest so that no earlier one is lost."""
        zone_property, suffix = self.settings(city).zone_property, PurePosixPath(name).suffix.lower()
        if suffix not in _BOUNDARY_FILES:
            raise UsageError(Message("web.not_boundaries", endings=_BOUNDARY_FILES))
        read_boundaries(content, name, zone_property)
        workspace = self.permissions.workspace
        file = f"boundaries/{file_stems([city])[city]}-{hashed(content)[:8]}{suffix}"
        workspace.write(workspace.root / file, content)
        self._set(city, boundaries=file)
        return file

    def _set(self, city: str, **keys: object) -> None:
        self.permissions.require([city])
        set_city_keys(self.permissions.workspace, city, keys)


def _on_one_side(city: str, ours: set[str], theirs: set[str]) -> Iterator[UnmatchedZone]:
    used = [Usage(zone, 0, "", has_releases=zone in ours, has_sightings=zone in theirs) for zone in ours | theirs]
    for one in unmatched(city, used):
        others = (theirs if one.name in ours else ours) - set(one.suggestions)
        yield UnmatchedZone(city, one.name, [*one.suggestions, *sorted(others, key=natural_order)])
