"""The totals that a sample is scaled up to."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import polars as pl

from earnotch.core.names import zone_key
from earnotch.evaluation.city import City
from earnotch.settings.surveys import Area


def sizes(areas: Iterable[Area], measure: str) -> dict[str, float]:
    """By name, with "" for the whole city."""
    return {area.name or "": size for area in areas if (size := getattr(area, measure))}


@dataclass(frozen=True)
class SamplingFrame:
    rows: pl.DataFrame
    """With `stratum` set to a key of `totals`, where they have one."""
    totals: dict[str, float]
    column: str | None
    """Where the strata came from: stratum, zone, or None if the sample is taken as one."""


def sampling_frame(rows: pl.DataFrame, given: Mapping[str, float]) -> SamplingFrame:
    """Stratify by the column whose values all have a total. Failing that, use the whole area's total.

    With neither, the strata are left as they best fit, so that the estimator can name the total that is missing.
    """
    names = {zone_key(name): name for name in given if name}
    spelt = {column: rows[column].unique().to_list() for column in ("stratum", "zone")}
    fits = {
        column: sum(zone_key(name or "") in names for name in values) / len(values) for column, values in spelt.items()
    }
    column = max(fits, key=fits.__getitem__)
    if not fits[column] or (fits[column] < 1 and "" in given):
        return SamplingFrame(rows.with_columns(stratum=pl.lit("")), {"": given[""]} if "" in given else {}, None)
    other = {zone_key(name) for name in spelt["zone" if column == "stratum" else "stratum"] if name}
    own = {name: names.get(zone_key(name), name) for name in spelt[column] if name}
    totals = {name: given[name] for key, name in names.items() if key not in other or name in own.values()}
    return SamplingFrame(rows.with_columns(stratum=pl.col(column).replace(own).fill_null("(blank)")), totals, column)


def extent(city: City, covered: Iterable[str], listed: Iterable[str]) -> str:
    """Whether the zones or strata `covered` make up the city, as far as its settings and ear-notch zones tell."""
    keys = set(map(zone_key, covered))
    zones = set() if city.is_pooled else set(map(zone_key, city.zones))
    wanted = {zone_key(name) for name in listed if name} | (zones if zones & keys else set())
    return "city" if "" in keys or keys >= wanted else "surveyed_area"
