"""Many simulated cities in one workspace, taken through the real intake, with the truth beside each result."""

from functools import cached_property
from zlib import crc32

import polars as pl

from tests.programme import Programme
from tests.simulation.city import SimulatedCity
from tests.simulation.scenarios import MONTH, SCENARIOS

HOLDS = pl.col("truth").is_between("lower", "upper")


def simulate(names, seeds, scenarios=SCENARIOS):
    """A city for each scenario and seed, named as in "sound 7". No two share their random numbers."""
    return {f"{n} {seed}": SimulatedCity(scenarios[n], [seed, crc32(n.encode())]) for n in names for seed in seeds}


class Study:
    def __init__(self, root, cities, settings=""):
        self.cities, self.programme = cities, Programme(root)
        self._areas = "".join(
            f'[[surveys.area]]\ncity = "{name}"\nname = "{zone}"\nstreet_km = {km}\n'
            for name, city in cities.items()
            if city.street_km is not None
            for zone, km in zip(city.zones, city.street_km, strict=True)
        )
        self.programme.configure(settings + self._areas)
        files = {}
        for name, city in cities.items():
            for kind, rows in city.records.items():
                files.setdefault((kind, *rows.columns), []).append(rows.with_columns(city=pl.lit(name)))
        for number, ((kind, *_), tables) in enumerate(files.items()):
            self.programme.upload(f"{kind}/simulated-{number}.csv", pl.concat(tables, how="vertical_relaxed"))
        self.run()

    def run(self, settings=None, month=MONTH):
        """Again, on the same records."""
        if settings is not None:
            self.programme.configure(settings + self._areas)
        self.month, self.results = month, self.programme.results(month)
        return self

    def table(self, name):
        return self.results.table(name).with_columns(scenario=pl.col("city").str.replace(r" \d+$", ""))

    @cached_property
    def truth(self):
        return pl.concat(city.truth_table().with_columns(city=pl.lit(name)) for name, city in self.cities.items())

    def estimates(self):
        """Those of the month that was run. A city's truth is the whole city's, unless its figure says it is partial."""
        keys, rows = ["city", "zone", "group"], self.table("estimates").filter(month=self.month).drop_nulls("estimate")
        every = self.truth.filter(month=self.month).drop("month")
        zones, partial = every.join(rows, keys, "semi"), rows.filter(status="partial")
        covered = pl.concat(
            [every.join(partial, ["city", "group"], "anti"), zones.join(partial, ["city", "group"], "semi")]
        )
        cities = covered.group_by("city", "group").agg(pl.sum("truth", "mean_truth", "true_marks"))
        return rows.join(pl.concat([zones, cities], how="diagonal"), keys, nulls_equal=True)

    def changes(self):
        """Those that end in the month that was run. A city's truth is that of the zones estimated in both months."""
        keys = ["city", "zone", "month", "group"]
        known = self.truth.filter(group="all").join(self.table("estimates").drop_nulls("estimate"), keys, "semi")
        later = known.filter(month=self.month).select("city", "zone", later="truth")
        zones = known.join(later, ["city", "zone"]).select("city", "zone", "truth", "later", from_month="month")
        cities = zones.group_by("city", "from_month").agg(pl.sum("truth", "later"))
        ratios = pl.concat([zones, cities], how="diagonal").with_columns(truth=pl.col("later") / pl.col("truth"))
        changes = self.table("changes").filter(to_month=self.month)
        return changes.join(ratios.drop("later"), ["city", "zone", "from_month"], nulls_equal=True)
