"""Cities with a few random records of every kind. They follow no model, so they reach the estimators' far corners."""

from datetime import date, timedelta

import numpy as np

from tests.evaluation.cases import csv, workspace_of

MONTH = "2025-04"
_LAST_DAY = date(2025, 4, 28)


class _Records:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.zones = self.one_of(["North"], ["North", "South"], ["North", "South", "East", None], [None])
        self.most, self.days = self.one_of(2, 6, 40, 900), self.one_of(20, 400, 1500)

    def one_of(self, *choices):
        return choices[self.random.integers(len(choices))]

    def up_to(self, most=None):
        return int(self.random.integers((self.most if most is None else most) + 1))

    def dated(self, days=None):
        """Days and zones, for from one row to many."""
        rows = range(self.one_of(1, 2, 5, 12, 60))
        return [(_LAST_DAY - timedelta(self.up_to(days or self.days)), self.one_of(*self.zones)) for _ in rows]

    def releases(self):
        rows = [
            (*where, self.up_to(3 * self.most), self.one_of("F", "M"), self.one_of("adult", "adult", "pup"), *done)
            for where in self.dated()
            for done in [self.one_of(*[("sterilised", "released")] * 4, ("vaccinated", "released"), ("", "died"))]
        ]
        return csv("date,zone,count,sex,age,procedure,outcome", rows)

    def counters(self):
        rows = [(*where, self.one_of("A", "B"), self.up_to(), self.up_to()) for where in self.dated()]
        return csv("date,zone,team,marked,unmarked", rows)

    def surveys(self):
        header = "date,zone,route,km,observer,time_of_day,weather,"
        how = ("R1", "R2"), (2, 3.5), ("Asha", "Ravi"), ("06:00", "18:00"), ("dry", "rain")
        rows = [
            (*where, *(self.one_of(*each) for each in how), *(self.up_to() for _ in range(6))) for where in self.dated()
        ]
        return csv(header + "marked_female,marked_male,unmarked_female,unmarked_male,lactating,pups", rows)

    def health(self):
        return csv("date,zone,bites", [(*where, self.up_to()) for where in self.dated()])

    def captures(self):
        if self.up_to(1):
            seen = [(_LAST_DAY - timedelta(9 - day), self.up_to()) for day in range(2 + self.up_to(4))]
            return csv("date,seen,resighted", [(*row, self.up_to(row[1] // 2) * (n > 0)) for n, row in enumerate(seen)])
        days = [_LAST_DAY - timedelta(day + 120 * ago) for day in range(1 + self.up_to(3)) for ago in range(3)]
        days = days[:: self.one_of(1, 3)]
        rows = {(self.one_of(*days), self.up_to(self.most + 2)) for _ in range(self.one_of(3, 20, 150))}
        return csv("date,dog_id,sex", [(day, f"D{dog}", "FM"[dog % 2]) for day, dog in sorted(rows)])

    def blocks(self):
        days = [_LAST_DAY - timedelta(ago) for ago in (5, 300)[: 1 + self.up_to(1)]]
        blocks, counted = self.one_of(3, 8, 20), self.one_of(1, 2, 7)
        rows = [
            (day, f"B{block}", 100 + 37 * block % 90, 0.5, self.up_to() if block < counted else "NA")
            for day in days
            for block in range(blocks)
        ]
        return csv("date,block,people,km2,dogs", rows)

    def households(self):
        header = "date,zone,cluster,people,dogs,roaming,outside,marked,vaccinated,female_dogs,dogs_year_ago,died,gone"
        rows = [
            (*where, self.up_to(2), 1 + self.up_to(5), dogs, *(self.up_to(dogs) for _ in range(5)), *past)
            for where in self.dated(6)
            for dogs, past in [(self.up_to(3), (self.up_to(3), self.up_to(1), self.up_to(1)))]
        ]
        return csv(header, rows)

    def vaccinations(self):
        given = [(day - timedelta(4), zone, self.up_to(9 * self.most)) for day, zone in self.dated(self.one_of(4, 400))]
        return csv("date,zone,count,confined,unowned", [(*row, *[self.up_to(row[2] // 2)] * 2) for row in given])

    def transects(self):
        return csv("date,zone,marked,unmarked", [(*where, self.up_to(), self.up_to()) for where in self.dated(3)])


def erratic_programme(root, seeds, settings=""):
    kinds = "releases", "counters", "surveys", "health", "captures", "blocks", "households", "vaccinations", "transects"
    cities = {}
    for seed in seeds:
        records = _Records(seed)
        cities[f"C{seed}"] = {kind: getattr(records, kind)() for kind in kinds if records.up_to(5)}
        if records.up_to(2):
            settings += (
                f'[[surveys.area]]\ncity = "C{seed}"\nhouseholds = 300\npeople = 2000\nstreet_km = 40\nkm2 = 3\n'
            )
    return workspace_of(root, cities, settings)
