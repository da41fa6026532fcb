"""Every city's records as monthly totals, with what the settings declare and what each month weighs in the headline.

The tables made from them have `city` and `month` (counted from 1970), and are sorted by subject and then by month.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import polars as pl
import polars.selectors as cs

from earnotch.core.months import parse_month
from earnotch.estimators.arrays import Flags, Floats
from earnotch.evaluation.city import NO_ZONE, City, Tables
from earnotch.evaluation.ear_notch.joint.inputs import concerning, zones_of
from earnotch.settings import Settings

SEEN = pl.col("marked") + pl.col("unmarked")

_RECENT_MONTHS = 3
_DOUBTED_MONTHS = 24
"""An odd count, a small jump or a silent team is told for this long. After it, none bears on the headline."""


class MonthlyTotals:
    """`tables` has each city's results. Records can be due up to the month `last_complete`."""

    def __init__(
        self, cities: Sequence[City], tables: Mapping[str, Tables], settings: Settings, last_complete: int
    ) -> None:
        self.cities, self.tables, self.settings, self.last_complete = cities, tables, settings, last_complete
        self.month = cities[0].months[-1]
        self.first_recent = self.month + 1 - max(_RECENT_MONTHS, settings.estimate.window_months)
        self.first_doubted = self.month + 1 - _DOUBTED_MONTHS
        self.places = pl.concat(_places(cities), how="vertical_relaxed", rechunk=True)
        dogs, is_month = pl.col("dogs"), pl.col("is_month")
        self.released = self.by_place(
            "clinic_records",
            pl.sum("dogs", "reused_tags"),
            released=(dogs * pl.col("is_new_mark")).sum(),
            total=(dogs * is_month).sum(),
            largest=(dogs * ~is_month).max(),
            second=(dogs * ~is_month).top_k(2).min() * (pl.len() > 1),
            records=pl.len(),
            days=pl.col("date").filter(~is_month).n_unique(),
        )
        self.seen = self.by_place(
            "daily_sightings",
            pl.sum("marked"),
            seen=SEEN.sum(),
            most_marked=(pl.col("marked") * ~is_month).max(),
            log_days=(~pl.col("is_survey")).sum(),
        )
        alive = {city.name: self.cohorts(city, "marked_alive")[:, -1].sum() for city in cities}
        survival = settings.estimate.survival ** ((self.month - pl.col("month")) / 12)
        self.weight = survival / pl.col("city").replace_strict(alive, return_dtype=pl.Float64).clip(lower_bound=1)
        """The share of its city's living marks that one dog released in the `month` stands for."""

    def by_place(self, mart: str, *totals: pl.Expr, **named: pl.Expr) -> pl.DataFrame:
        """Grouping each city's rows apart, in one query, is several times quicker than grouping them together."""
        parts = (city.marts[mart].lazy().group_by("place_id", "month").agg(*totals, **named) for city in self.cities)
        return self.placed(pl.concat(parts))

    def placed(self, rows: pl.LazyFrame) -> pl.DataFrame:
        places = self.places.select(pl.col("place_id").cast(pl.Int64), "city", "zone", "zone_name", "cell")
        return rows.cast({cs.integer(): pl.Int64}).collect(engine="in-memory").join(places, on="place_id")

    def sizes(self) -> pl.DataFrame:
        """`places`, with the `dogs` at the clinics and those `seen` in each over all time: null with no records."""
        dogs = self.released.group_by("place_id").agg(pl.sum("dogs"))
        seen = self.seen.group_by("place_id").agg(pl.sum("seen"))
        return self.places.join(dogs, on="place_id", how="left").join(seen, on="place_id", how="left")

    def cohorts(self, city: City, column: str) -> Floats:
        """Zones by months, and perhaps one more row for the marks that have no zone."""
        return self.tables[city.name]["cohorts"][column].to_numpy().reshape(-1, len(city.months))

    def declared(self, city: City, cause: str) -> Flags:
        """Zones by months: the silences of that cause in the settings."""
        months, found = np.array(city.months), np.zeros((len(city.zones), len(city.months)), dtype=bool)
        for silence in concerning(city, self.settings, self.settings.estimate.silence):
            is_during = (parse_month(silence.first) <= months) & (months <= parse_month(silence.last))
            found |= np.outer(zones_of(silence, city, self.settings), is_during) & (silence.cause == cause)
        return found


def _places(cities: Sequence[City]) -> Iterator[pl.DataFrame]:
    """`zone` is the zone that a place is estimated in, and `zone_name` the one that its records give.

    With every city's grid of zones by months laid end to end, `cell` plus a month is a position in them.
    """
    start = 0
    for city in cities:
        numbers = city.places["zone"].to_numpy()
        zones = pl.Series([None if number == NO_ZONE else city.zones[number] for number in numbers], dtype=pl.String)
        yield city.places.with_columns(zone=zones, cell=start + numbers * len(city.months) - city.months.start)
        start += len(city.zones) * len(city.months)
