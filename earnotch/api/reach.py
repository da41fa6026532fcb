"""What someone who is limited to certain cities may see and change."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import polars as pl

from earnotch.checks.standing import standing
from earnotch.core.digests import file_stamp
from earnotch.evaluation.results import ACROSS_CITIES
from earnotch.messages.errors import EarnotchError
from earnotch.reports.exports.database import database_path
from earnotch.reports.exports.reading import read_table
from earnotch.settings.workspace import Workspace


class OutOfReachError(EarnotchError):
    def __init__(self) -> None:
        super().__init__("That concerns a city which this account does not cover.")


@dataclass(frozen=True)
class Reach:
    """A workspace as one request finds it. No `cities` stands for every city."""

    workspace: Workspace
    cities: tuple[str, ...] | None = None

    @property
    def is_whole(self) -> bool:
        return self.cities is None

    def covers(self, cities: Iterable[str] | None) -> bool:
        """What names no city may concern any."""
        if self.cities is None:
            return True
        key = self.workspace.settings.city_key
        named = set(map(key, cities or ()))
        return bool(named) and named <= set(map(key, self.cities))

    def require(self, cities: Iterable[str] | None) -> None:
        if not self.covers(cities):
            raise OutOfReachError

    @cached_property
    def every_upload(self) -> list[dict[str, Any]]:
        workspace = self.workspace
        files = (workspace.warehouse, workspace.archive / "journal.json", database_path(workspace))
        return _uploads(workspace.root, repr([workspace.is_locked("run"), *map(file_stamp, files)]))

    def cities_of(self, file: str) -> set[str]:
        """Those of all its versions, as a change to one can bring back another. Failing that, its layout's."""
        given = self.workspace.settings.layout_for(file).constants_for(file).get("city")
        return self._cities_by_file.get(file) or ({given} if given else set())

    @cached_property
    def _cities_by_file(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for upload in self.every_upload:
            found.setdefault(upload["file"], set()).update(upload.get("cities") or ())
        return found

    def covers_file(self, file: str) -> bool:
        return self.is_whole or self.covers(self.cities_of(file))

    def table(self, name: str, month: str | None = None) -> pl.DataFrame:
        rows = read_table(self.workspace, name, month)
        if self.is_whole:
            return rows
        if name in ACROSS_CITIES:
            return rows.clear()
        is_own = pl.col("city").is_in([city for city in rows["city"].unique().drop_nulls() if self.covers([city])])
        if name == "problems":
            files = [file for file in rows["file"].unique().drop_nulls() if self.covers_file(file)]
            is_own |= pl.col("city").is_null() & pl.col("file").is_in(files)
        return rows.filter(is_own)


@lru_cache(maxsize=4)
def _uploads(root: Path, state: str) -> list[dict[str, Any]]:
    """Opening the warehouse would otherwise be most of a page's time."""
    return standing(Workspace.open(root))[0]
