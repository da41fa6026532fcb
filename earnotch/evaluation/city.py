"""One city's share of the warehouse, with its zones and months numbered for the estimators."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from earnotch.core.months import first_day
from earnotch.core.names import natural_order, zone_key
from earnotch.schemas.inputs.common import UNDATED
from earnotch.settings import Settings
from earnotch.sql.warehouse import Warehouse
from earnotch.values.places import Gazetteer

NO_ZONE = -1
"""The number of the records that have no zone, in a city that has zones."""
_OTHER_SURVEYS = ("capture_records", "block_records", "household_records", "transect_counts")
_BASELINE_MONTHS = 24
"""How long before a city's other records a survey still says something of them."""

Tables = dict[str, pl.DataFrame]
"""By the name of the CSV file. Every table has a `city` column."""
ReadOnlyTables = Mapping[str, pl.DataFrame]


@dataclass(frozen=True)
class City:
    name: str
    zones: tuple[str, ...]
    months: range
    """From the city's first release, sighting or baseline survey to the month asked for."""
    is_pooled: bool
    """The city is estimated as one zone, which bears its name."""
    places: pl.DataFrame
    """`place_names`, with each place's number in `zone` and its name as recorded in `zone_name`."""
    marts: dict[str, pl.DataFrame]
    """Its rows of every mart that has `place_id` and `date`."""
    listed: tuple[str, ...] = ()
    """The zones that the settings name or draw."""

    def mart(self, name: str) -> pl.DataFrame:
        """The city's rows of a mart that has `place_id` and `date`, up to the month asked for.

        `zone` is added as a position in `zones` (or NO_ZONE), and `month` as one in `months` (negative before them).
        """
        rows = self.marts[name]
        numbers = np.full(int(self.places["place_id"].to_numpy().max(initial=0)) + 1, NO_ZONE)
        numbers[self.places["place_id"].to_numpy()] = self.places["zone"].to_numpy()
        zone = pl.Series("zone", numbers[rows["place_id"].to_numpy()])
        month = pl.Series("month", rows["month"].to_numpy().astype(np.int64) - self.months.start)
        return rows.drop("month").hstack([month, zone])


def city_places(warehouse: Warehouse, gazetteer: Gazetteer) -> dict[str, pl.DataFrame]:
    """Each city's rows of `place_names`, in the order of the output tables."""
    names = warehouse.table("place_names")
    if names.is_empty():
        default = gazetteer.resolve(None, None)[0]
        names = pl.concat(
            [names, pl.DataFrame({"place_id": [0], "city": [default], "is_current": [True]})], how="diagonal_relaxed"
        )
    found = {str(city): own for (city,), own in names.partition_by("city", as_dict=True).items()}
    return {city: found[city] for city in sorted(found, key=city_order) if found[city]["is_current"].any()}


def city_order(name: str) -> tuple[str, str]:
    return name.casefold(), name


def read_cities(
    warehouse: Warehouse, settings: Settings, gazetteer: Gazetteer, places: dict[str, pl.DataFrame], month: int
) -> Iterator[City]:
    """Each mart is read once for all of these cities, from their records alone."""
    if not places:
        return
    ids = [own["place_id"].to_list() for own in places.values()]
    warehouse.narrow_to([place for own in ids for place in own])
    city_number = np.zeros(max(map(max, ids)) + 1, dtype=np.int32)
    for number, own in enumerate(ids):
        city_number[own] = number
    days = np.arange(np.datetime64(0, "D"), np.datetime64(first_day(month + 1)))
    month_of_day = days.astype("datetime64[M]").astype(np.int32)

    def split(mart: str) -> list[pl.DataFrame]:
        """A batch at a time, so that no second copy of a whole mart is ever held."""
        parts: list[list[pl.DataFrame]] = [[] for _ in places]
        for rows in warehouse.batches(f"select * from {mart} where date < $end", {"end": first_day(month + 1)}):
            rows = rows.hstack([pl.Series("month", month_of_day[rows["date"].to_physical().to_numpy()])])
            numbered = rows.hstack([pl.Series("city", city_number[rows["place_id"].to_numpy()])])
            for (number,), part in numbered.partition_by("city", as_dict=True, include_key=False).items():
                parts[number].append(part)
        none = rows.clear()
        return [pl.concat(own, rechunk=True) if (own := parts.pop(0)) else none for _ in places]

    every = {mart: split(mart) for mart in warehouse.marts_with("place_id", "date")}
    for number, (name, named) in enumerate(places.items()):
        marts = {mart: rows[number] for mart, rows in every.items()}
        yield _city(name, named, marts, gazetteer.zones(name), settings, month)


def _city(
    name: str, places: pl.DataFrame, marts: dict[str, pl.DataFrame], listed: list[str], settings: Settings, month: int
) -> City:
    releases, sightings = marts["clinic_records"], marts["daily_sightings"]
    zoned = places.filter(pl.col("zone").is_not_null())
    released_in = zoned.filter(pl.col("place_id").is_in(releases["place_id"].unique().implode()))
    seen_in = zoned.filter(pl.col("place_id").is_in(sightings["place_id"].unique().implode()))
    by_key = dict(pl.concat([released_in, seen_in]).select("zone_key", "zone").iter_rows())
    by_key |= {zone_key(zone): zone for zone in listed}
    first = min(int(rows["month"].to_numpy().min(initial=month)) for rows in (releases, sightings))
    if settings.estimate.method == "joint":
        surveys = pl.concat(marts[mart].select("place_id", "date", "month") for mart in _OTHER_SURVEYS)
        if releases.is_empty() and not by_key:
            by_key = dict(zoned.join(surveys, "place_id", "semi").select("zone_key", "zone").iter_rows())
        # The settings' areas may be strata, such as urban and rural. If one of them is a zone, they all are.
        areas = {zone_key(area.name): area.name for area in settings.areas_of(name) if area.name}
        if areas.keys() & by_key.keys():
            by_key, listed = areas | by_key, [*listed, *areas.values()]
        has_records = not (releases.is_empty() and sightings.is_empty())
        is_of_use = (pl.col("date") != UNDATED) & (pl.col("month") >= (first - _BASELINE_MONTHS) * has_records)
        first = int(surveys.filter(is_of_use)["month"].to_numpy().min(initial=first))
    is_pooled = (
        settings.city_named(name).pool_zones or not by_key or (released_in.is_empty() and not releases.is_empty())
    )
    keys = sorted(by_key, key=lambda key: natural_order(by_key[key]))
    numbers = {key: number for number, key in enumerate(keys)}
    zone = [0 if is_pooled else numbers.get(key, NO_ZONE) for key in places["zone_key"]]
    return City(
        name,
        (name,) if is_pooled else tuple(by_key[key] for key in keys),
        range(first, month + 1),
        is_pooled,
        places.with_columns(zone_name="zone", zone=pl.Series(zone, dtype=pl.Int64)),
        marts,
        tuple(dict.fromkeys(by_key[zone_key(zone)] for zone in listed)),
    )
