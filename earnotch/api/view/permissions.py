"""What someone who is limited to certain cities may see and change."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import polars as pl

from earnotch.api.outputs import estimated_cities, latest_month
from earnotch.checks.snapshot import uploads_and_blocking
from earnotch.core.digests import file_stamp
from earnotch.core.names import natural_order
from earnotch.evaluation.results import ACROSS_CITIES
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError
from earnotch.reports.exports.database import database_path
from earnotch.reports.exports.reading import read_problems, read_table
from earnotch.settings.workspace import Workspace


class OtherCityError(EarnotchError):
    def __init__(self) -> None:
        super().__init__(Message("web.other_city"))


@dataclass(frozen=True)
class Permissions:
    """Over a workspace as one request finds it. No `cities` stands for every city."""

    workspace: Workspace
    cities: tuple[str, ...] | None = None

    @property
    def covers_all(self) -> bool:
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
            raise OtherCityError

    @cached_property
    def known_cities(self) -> list[str]:
        """Those covered that have records or settings, the programme's own first."""
        settings = self.workspace.settings
        names = [*estimated_cities(self.workspace, latest_month(self.workspace)), *(one.name for one in settings.city)]
        names += [settings.programme.city, *(self.cities or ())]
        spelt = {settings.city_key(name): name for name in reversed(names) if self.covers([name])}
        own = settings.city_key(settings.programme.city)
        return [spelt[key] for key in sorted(spelt, key=lambda key: (key != own, natural_order(key)))]

    @cached_property
    def every_upload(self) -> list[dict[str, Any]]:
        workspace = self.workspace
        files = (workspace.warehouse, workspace.archive / "journal.json", database_path(workspace))
        return _uploads(workspace.root, repr([workspace.is_locked("run"), *map(file_stamp, files)]))

    def cities_of(self, file: str) -> set[str]:
        """Those of all its versions, as a change to one can bring back another. Failing that, its layout's."""
        given = self.workspace.settings.layout_for(file).constants_for(file).get("city")
        return self._cities_by_file.get(file) or ({given} if given else set())

    def cities_concerned(self, city: str | None, file: str | None) -> set[str]:
        """By a problem that names these. With none, it may concern any."""
        return {city} if city else self.cities_of(file or "")

    @cached_property
    def _cities_by_file(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for upload in self.every_upload:
            found.setdefault(upload["file"], set()).update(upload.get("cities") or ())
        return found

    def covers_file(self, file: str) -> bool:
        return self.covers_all or self.covers(self.cities_of(file))

    def table(self, name: str, month: str | None = None) -> pl.DataFrame:
        return self._covered_rows(name, read_table(self.workspace, name, month))

    def problems(self, month: int) -> pl.DataFrame:
        """As the table of that name, with each one's message ready to be worded."""
        return self._covered_rows("problems", read_problems(self.workspace, month))

    def _covered_rows(self, name: str, rows: pl.DataFrame) -> pl.DataFrame:
        if self.covers_all:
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
    return uploads_and_blocking(Workspace.open(root))[0]
