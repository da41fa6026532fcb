"""What a city's records say by themselves, whether or not they give an estimate."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl

from earnotch.core.months import month_label
from earnotch.evaluation.city import ReadOnlyTables

Row = dict[str, Any]


def last_row(rows: pl.DataFrame) -> Row | None:
    return rows.row(-1, named=True) if rows.height else None


def _by_year(rows: pl.DataFrame, *columns: str) -> pl.DataFrame:
    """A total is not known where none of its months is."""
    totals = (pl.when(pl.col(name).count() > 0).then(pl.col(name).sum()).alias(name) for name in columns)
    return rows.group_by(year=pl.col("month").str.head(4)).agg(*totals, months=pl.len()).sort("year")


def _latest(rows: pl.DataFrame, *keys: str) -> pl.DataFrame:
    return rows.filter(pl.col("month").eq_missing(pl.col("month").max().over(keys)))


@dataclass(frozen=True)
class RecordedFigures:
    tables: ReadOnlyTables
    month_number: int

    @property
    def month(self) -> str:
        return month_label(self.month_number)

    def rows(self, table: str, /, **equal: object) -> pl.DataFrame:
        """Empty where the city has no such table."""
        rows = self.tables.get(table, pl.DataFrame())
        if rows.is_empty() or not equal:
            return rows
        return rows.filter(pl.col(column).eq_missing(pl.lit(value)) for column, value in equal.items())

    def row(self, table: str, /, **equal: object) -> Row | None:
        return last_row(self.rows(table, **equal))

    @cached_property
    def marks(self) -> pl.DataFrame:
        """The city's new and surviving marks by month."""
        return self.tables["cohorts"].group_by("month").agg(pl.col("released", "marked_alive").sum()).sort("month")

    @cached_property
    def operations(self) -> int:
        return int(self.tables["clinic"].filter(month=self.month)["operations"].sum())

    @cached_property
    def last_release_month(self) -> str | None:
        row = last_row(self.marks.filter(pl.col("released") > 0))
        return row["month"] if row else None

    @cached_property
    def clinic_years(self) -> pl.DataFrame:
        return _by_year(self.tables["clinic"], "operations", "sterilised", "vaccinated", "recaptured", "deaths")

    @cached_property
    def health_years(self) -> pl.DataFrame:
        return _by_year(self.tables["health"], "bites", "human_rabies", "dog_rabies")

    @cached_property
    def other_methods(self) -> pl.DataFrame:
        """The latest figure of each method for each area, if there is any beside the ear-notch estimate."""
        rows = self.rows("methods", is_preferred=True)
        if rows.is_empty() or (rows["method"] == "ear_notch").all():
            return rows.clear()
        rows = _latest(rows, "method", "counts", "zone")
        return rows.sort(pl.col("zone").is_not_null(), maintain_order=True)

    @cached_property
    def campaigns(self) -> pl.DataFrame:
        rows = self.rows("vaccination")
        if rows.is_empty():
            return rows
        zoned = rows.drop_nulls("zone")
        return _latest(zoned if zoned.height else rows, "zone")

    @cached_property
    def households(self) -> pl.DataFrame:
        """For users' copies of the template `other_methods.html`."""
        rows = self.rows("households", zone=None)
        if rows.is_empty():
            return rows
        last = rows.sort("month", maintain_order=True).row(-1, named=True)
        return self.rows("households", zone=None, month=last["month"], survey=last["survey"]).head(14)

    @cached_property
    def peak_of_pregnancy(self) -> int | None:
        """The calendar month, if the year is covered and that month stands clear of the typical one."""
        rows = self.tables["breeding"].filter(indicator="pregnant_share")
        peak = last_row(rows.filter(pl.col("lower") > pl.col("upper").median()).sort("value"))
        return peak["calendar_month"] if peak and rows.height == 12 else None

    @cached_property
    def repeated_routes(self) -> pl.DataFrame:
        rows = self.rows("routes")
        return rows.filter(pl.len().over("zone", "route") > 1) if rows.height else rows

    @property
    def route_count(self) -> int:
        """Of those counted in more than one month."""
        return self.repeated_routes.n_unique(["zone", "route"]) if self.repeated_routes.height else 0

    @property
    def has_routes(self) -> bool:
        return bool(self.tables["effort"]["route_days"].sum())
