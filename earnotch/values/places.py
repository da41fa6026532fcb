"""Giving each record its city and zone: by spelling, by alias or by coordinates."""

import hashlib
from functools import cached_property

import numpy as np
import polars as pl
import shapely

from earnotch.core.names import name_key, zone_key
from earnotch.readers.boundaries import Boundary, read_boundaries
from earnotch.settings import Settings
from earnotch.settings.workspace import Workspace


class Gazetteer:
    """The cities and zones that the settings name."""

    def __init__(self, settings: Settings, workspace: Workspace | None = None) -> None:
        self._settings = settings
        self._files = {
            city.name: workspace.file(city.boundaries, "boundaries").read_bytes()
            for city in settings.city
            if workspace and city.boundaries
        }
        self._cities: dict[str | None, tuple[str, dict[str, str]]] = {}

    @cached_property
    def boundaries_hash(self) -> str:
        properties = repr([(city.name, city.zone_property) for city in self._settings.city if city.boundaries])
        return hashlib.sha256(b"".join([properties.encode(), *self._files.values()])).hexdigest()

    def boundaries(self, city: str) -> list[Boundary]:
        return [Boundary(str(self.resolve(city, zone.name)[1]), zone.area) for zone in self._drawn(city)]

    def cities(self) -> list[str]:
        """The cities that the settings name."""
        return list(dict.fromkeys([self.resolve(None, None)[0], *(city.name for city in self._settings.city)]))

    def zones(self, city: str) -> list[str]:
        """The zones that the settings list or draw, whether or not they have records."""
        names = [*self._settings.city_named(city).zones, *(zone.name for zone in self._drawn(city))]
        return list(dict.fromkeys(str(self.resolve(city, name)[1]) for name in names))

    def resolve(self, city: str | None, zone: str | None) -> tuple[str, str | None]:
        if city not in self._cities:
            self._cities[city] = self._describe(city or self._settings.programme.city)
        name, zones = self._cities[city]
        return name, zone and zones.get(zone_key(zone), zone)

    def _describe(self, spelling: str) -> tuple[str, dict[str, str]]:
        default = self._settings.programme.city
        city = self._settings.city_named(default if name_key(spelling) == name_key(default) else spelling)
        names = [*(zone.name for zone in self._drawn(city.name)), *city.zone_aliases.values(), *city.zones]
        zones = {zone_key(name): name for name in names}
        return city.name, zones | {zone_key(alias): zones[zone_key(name)] for alias, name in city.zone_aliases.items()}

    def _drawn(self, name: str) -> tuple[Boundary, ...]:
        city = self._settings.city_named(name)
        if city.name not in self._files:
            return ()
        return read_boundaries(self._files[city.name], str(city.boundaries), city.zone_property)

    def locate(self, rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
        """Fill in zones from coordinates. Also returns the rows that lie outside every boundary."""
        wanted = pl.col("zone").is_null() & pl.col("latitude").is_not_null() & pl.col("longitude").is_not_null()
        if not self._files or (points := rows.with_row_index("position").filter(wanted)).is_empty():
            return rows, rows.clear()
        x, y = points["longitude"].to_numpy(), points["latitude"].to_numpy()
        stated = np.array([city and self.resolve(city, None)[0] for city in points["city"]], dtype=object)
        cities, zones = stated.copy(), np.full(len(x), None, dtype=object)
        for city in self._files:
            may_be_here = (stated == city) | points["city"].is_null().to_numpy()
            for zone in self.boundaries(city):
                inside = may_be_here & shapely.intersects_xy(zone.area, x, y)
                cities[inside], zones[inside] = city, zone.name
        rows = rows.with_columns(
            rows["city"].clone().scatter(points["position"], pl.Series(cities.tolist(), dtype=pl.String)),
            rows["zone"].clone().scatter(points["position"], pl.Series(zones.tolist(), dtype=pl.String)),
        )
        return rows, rows.filter(wanted)

    def place_table(self, rows: pl.DataFrame) -> pl.DataFrame:
        """For each (city, zone) as spelt: its name, its keys, and where it first appears."""
        given = [name for name in ("city", "zone") if rows[name].count()] or ["zone"]
        firsts = rows.select(given).with_row_index("first").group_by(given).agg(pl.min("first"), rows=pl.len())
        firsts = firsts.sort("first")
        spelt = rows.select("city", "zone", "sheet", "row")[firsts["first"]].with_columns(firsts["rows"])
        cities: dict[str, str] = {}
        zones: dict[tuple[str, str], str | None] = {}
        named = []
        for place in spelt.select("city", "zone").iter_rows():
            city, zone = self.resolve(*place)
            key = name_key(city), zone_key(zone or "")
            named.append((cities.setdefault(key[0], city), zones.setdefault(key, zone), *key))
        columns = dict.fromkeys(("city_name", "zone_name", "city_key", "zone_key"), pl.String)
        return spelt.hstack(pl.DataFrame(named, schema=columns, orient="row"))
