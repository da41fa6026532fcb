"""The record of each headline figure that was written, with what it rested on."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np
import polars as pl

from earnotch.evaluation.city import ReadOnlyTables
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError
from earnotch.schemas.outputs import column_types
from earnotch.settings.workspace import Workspace

FILE = "reported.json"
JOINT, FIRST_JOINT = "joint-2", "joint"
"""The joint model as the record names it. The first left out zones with no marks, and every other survey."""
_FADING = 0.97
"""A record weighs this much of the next month's, about as a notched dog does."""
_NEGLIGIBLE = 0.01


@dataclass(frozen=True)
class Figure:
    report: str
    """The month of the report that gave it; empty if that was before the record began, or by the first joint model."""
    month: str
    estimate: float | None
    method: str
    settings: str | None
    records: list[float] | None
    """See `History.records`."""
    is_replaced: bool = False
    """The report has been written again since. The figure may have been mailed all the same."""

    def rests_on_same(self, other: "Figure") -> bool:
        """What is not known is taken to be the same."""
        if self.settings and other.settings and self.settings != other.settings:
            return False
        return not (self.records and other.records) or bool(np.allclose(self.records, other.records, _NEGLIGIBLE))


Reported = Mapping[str, list[Figure]]
"""By the cities' keys, in the order written."""


@dataclass(frozen=True)
class History:
    """A city's figures for every month, as one run found them."""

    tables: ReadOnlyTables

    @cached_property
    def _totals(self) -> pl.DataFrame:
        return self.tables["estimates"].filter(level="city", group="all")

    @cached_property
    def estimates(self) -> dict[str, float | None]:
        return dict(self._totals.select("month", "estimate").iter_rows())

    @cached_property
    def _counts(self) -> pl.DataFrame:
        released = self.tables["cohorts"].group_by("month").agg(pl.sum("released"))
        counts = self._totals.join(released, on="month", how="left", maintain_order="left")
        return counts.select("released", "dogs_seen", "marked_seen").fill_null(0)

    def records(self, month: str) -> list[float]:
        """Dogs released, seen, and seen with a notch, up to the month. No later record moves these."""
        months = sum(label <= month for label in self.estimates)
        totals = _FADING ** np.arange(months)[::-1] @ self._counts.head(months).to_numpy()
        return [round(float(total), 2) for total in totals]


def read_reported(workspace: Workspace) -> Reported:
    path = workspace.root / FILE
    try:
        return _parse(path.read_bytes())
    except FileNotFoundError:
        return _before_the_record(workspace)
    except (ValueError, KeyError, TypeError, AttributeError):
        raise EarnotchError(Message("reports.record_damaged", path=path)) from None


def write_reported(workspace: Workspace, reported: Reported) -> None:
    document = {"cities": {city: [vars(figure) for figure in figures] for city, figures in reported.items()}}
    with workspace.replacing(workspace.root / FILE, keep_if_same=True) as draft:
        draft.write_text(json.dumps(document), encoding="utf-8")


@lru_cache(maxsize=1)
def _parse(content: bytes) -> Reported:
    cities = json.loads(content)["cities"]
    return {city: _upgraded([Figure(**entry) for entry in own]) for city, own in cities.items()}


def _upgraded(figures: list[Figure]) -> list[Figure]:
    """The first joint model's reports count as earlier than any, so that a month written again tells of the change."""
    last = max((figure.report for figure in figures if figure.method == FIRST_JOINT), default="")
    ordered = sorted(figures, key=lambda figure: figure.report) if last else figures
    return [replace(figure, report="") if figure.report <= last else figure for figure in ordered]


def present_method(workspace: Workspace) -> str:
    method = workspace.settings.estimate.method
    return JOINT if method == "joint" else method


def earlier_method(workspace: Workspace) -> str:
    """That of figures from before the record, when the joint model did not exist."""
    method = workspace.settings.estimate.method
    return "daily" if method == "joint" else method


def _before_the_record(workspace: Workspace) -> Reported:
    """Only a workspace's first run with a record reads its old tables. The latest hold every month before them."""
    tables = sorted((workspace.root / "out").glob("[0-9][0-9][0-9][0-9]-[0-9][0-9]/estimates.csv"))
    if not tables:
        return {}
    months, folder = {path.parent.name for path in tables}, tables[-1].parent
    method = _method_of(folder) or earlier_method(workspace)
    return {
        workspace.settings.city_key(city): [
            Figure("", month, estimate, method, None, history.records(month))
            for month, estimate in history.estimates.items()
            if month in months
        ]
        for city, history in _histories(folder)
    }


def _method_of(folder: Path) -> str | None:
    """Which joint model wrote the tables, if one did. Under the other methods fit.csv has only its header."""
    try:
        header, *rows = (folder / "fit.csv").read_bytes().splitlines()
    except (OSError, ValueError):
        return None
    return (JOINT if b"has_notches" in header else FIRST_JOINT) if rows else None


def _histories(folder: Path) -> Iterator[tuple[str, History]]:
    """Tables that someone has saved again in another form are passed over."""

    def read(table: str, *columns: str, **equal: str) -> pl.DataFrame:
        rows = pl.scan_csv(folder / f"{table}.csv", infer_schema=False, glob=False).filter(True, **equal)
        return rows.select(pl.col(name).cast(column_types(table)[name]) for name in ("city", *columns)).collect()

    try:
        columns = "level", "group", "month", "estimate", "dogs_seen", "marked_seen"
        estimates = read("estimates", *columns, level="city", group="all")
        cohorts = read("cohorts", "month", "released")
    except (OSError, pl.exceptions.PolarsError):
        return
    for (city,), own in estimates.drop_nulls(["city", "month"]).group_by("city", maintain_order=True):
        # A table puts an apostrophe before a name that looks like a formula.
        yield city.removeprefix("'"), History({"estimates": own, "cohorts": cohorts.filter(city=city)})
