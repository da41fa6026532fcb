"""One simulated city: its records, the truth behind them, and what would follow a plan."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from earnotch.core.months import month_label
from tests.simulation.records import Clerk, work, zone_names
from tests.simulation.streets import Streets


@dataclass(frozen=True)
class Truth:
    """Zones by sexes (female, male) by months."""

    adults: np.ndarray
    """At the month's end."""
    marked: np.ndarray
    mean_adults: np.ndarray
    """Over the three months that end with it."""

    @classmethod
    def of(cls, streets, census):
        by_zone = census[:, :2].reshape(streets.scenario.zones, streets.patches, 2, 2, -1).sum(axis=1)
        adults, starts = by_zone.sum(axis=1), streets.day(np.arange(streets.month + 1))
        ends, firsts, running = starts[1:], starts[np.maximum(np.arange(streets.month) - 2, 0)], adults.cumsum(axis=-1)
        return cls(
            adults[..., ends], by_zone[:, 1][..., ends], (running[..., ends] - running[..., firsts]) / (ends - firsts)
        )


class SimulatedCity:
    def __init__(self, scenario, seed):
        random = np.random.default_rng(seed)
        self.scenario = scenario.drawn(random)
        self._streets = streets = Streets(self.scenario, random)
        self._later_seed = random.integers(2**32)
        streets.settle()
        rates = work(self.scenario, random)
        for month in rates.T:
            streets.live(month)
        census = streets.census()
        clerk = Clerk(streets, census, rates)
        self.zones = zone_names(self.scenario.zones).to_list()
        self.months = [month_label(streets.first_month + month) for month in range(self.scenario.months)]
        self.truth = Truth.of(streets, census)
        self.records = clerk.tables()
        self.street_km = clerk.street_km if self.scenario.gives_street_km else None
        self.is_lost = clerk.is_lost
        self.first_new_observer = self.months[max(clerk.first_new_observer, 0)]

    @property
    def survival(self):
        return self._streets.marked_survival()

    def continued(self, operations, female_share=None):
        """The truth in the months that follow, given `operations` by zones and months.

        With no `female_share`, teams take the dogs as they come.
        """
        streets = self._streets.copy(np.random.default_rng(self._later_seed))
        for month in np.asarray(operations).T:
            streets.live(operations=month, female_share=female_share)
        return Truth(
            *(part[..., self.scenario.months :] for part in vars(Truth.of(streets, streets.census())).values())
        )

    def truth_table(self):
        """A row for each zone, group and month."""
        parts = {"truth": self.truth.adults, "mean_truth": self.truth.mean_adults, "true_marks": self.truth.marked}
        parts = {name: np.concatenate([x.sum(axis=1, keepdims=True), x], axis=1) for name, x in parts.items()}
        zone, group, month = np.indices(parts["truth"].shape).reshape(3, -1)
        keys = {"zone": pl.Series(self.zones)[zone], "group": pl.Series(["all", "female", "male"])[group]}
        return pl.DataFrame(keys | {"month": pl.Series(self.months)[month]} | {n: x.ravel() for n, x in parts.items()})
