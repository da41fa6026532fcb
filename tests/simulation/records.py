"""What a simulated programme does and writes down: its drives, its register, its teams' logs and its route counts."""

import numpy as np
import polars as pl

from tests.simulation.scenarios import months_in
from tests.simulation.streets import MARKED, NEVER, PATCH, PUP_DAYS, SINCE, UNTIL, WEANED, first_day


def work(scenario, random):
    """Zones by months: the yearly rate at which unmarked dogs are caught."""
    zones, months = scenario.zones, scenario.months
    is_worked = np.ones((zones, months))
    if scenario.rhythm == "ward_by_ward":
        is_worked = zones * (np.arange(months) // 4 % zones == random.permutation(zones)[:, None])
    elif scenario.rhythm != "steady":
        is_together = scenario.rhythm == "city_drives"
        period = random.choice([6, 12] if is_together else [4, 6, 9, 12])
        length = random.integers(1 + (is_together and period == 12), 2 + period // 5)
        offsets = np.zeros(zones, int) if is_together else random.permutation(zones) * period // zones
        rounds = np.arange(0, months + period, period)
        slips = random.choice([-1, 0, 0, 0, 0, 1], (1 if is_together else zones, len(rounds))) * (rounds > 0)
        since = np.arange(months)[:, None, None] - (offsets[:, None] + rounds + slips)
        is_worked = ((since >= 0) & (since < length)).any(axis=2).T * period / length
    effort = random.uniform(0.6, 1.4, (zones, 1)) * random.gamma(25, 1 / 25, (zones, months))
    funding = np.repeat(random.lognormal(0, 0.15, months // 12 + 1), 12)[:months]
    return scenario.catch_rate * is_worked * effort * funding * ~months_in(scenario.pause, scenario)


class Clerk:
    """Its tables have `date` and `zone`, and hold only what the programme kept."""

    def __init__(self, streets, census, rates):
        self.streets, self.scenario, self.random = streets, streets.scenario, streets.random
        self.census, self.rates = census, rates
        scenario = self.scenario
        self.starts = streets.day(np.arange(scenario.months + 1))
        self.is_kept = months_in(range(-(scenario.recorded_months or scenario.months), 0), scenario)
        self.is_counted = self.is_kept & (scenario.counted is None or months_in(scenario.counted, scenario))
        has_lost = self.random.permutation(scenario.zones) < scenario.lost_zones * scenario.zones
        self.is_lost = has_lost[:, None] & months_in(scenario.lost, scenario)
        self.first_new_observer = scenario.months - self.random.integers(1, 36)
        self.street_km = None
        if scenario.has_lengths:
            # A zone has more dogs partly by having more streets, and partly by having more on each.
            dogs = streets.capacity.reshape(scenario.zones, -1).sum(axis=1)
            per_km = 12 * np.sqrt(dogs / dogs.mean()) * self.random.lognormal(0, 0.2, scenario.zones)
            self.street_km = (dogs / per_km).round(1)

    def tables(self):
        found = {"releases": self._releases()}
        if self.scenario.has_teams:
            found["counters"] = self._counters()
        if self.scenario.routes:
            found["surveys"] = self._surveys()
        if self.scenario.records_removals:
            found["removals"] = self._removals()
        if self.scenario.has_study:
            found["captures"] = self._study()
        return found

    def _removals(self):
        dogs = self.streets.removed
        rows = self._table(dogs[UNTIL], dogs[PATCH] // self.streets.patches, marked=dogs[MARKED] < NEVER)
        totals = rows.group_by("date", "zone").agg(count=pl.len(), marked=pl.sum("marked"))
        return totals.with_columns(reason=pl.lit("court order")).sort("date", "zone")

    def _study(self):
        """Pups are photographed too, half as often."""
        streets, day = self.streets, self.starts[-1] - 10
        dogs = streets.dogs.compress((streets.dogs[SINCE] <= day) & (streets.dogs[UNTIL] > day), axis=1)
        chance = (
            self.random.uniform(0.2, 0.4) * streets.visibility(dogs) * np.where(dogs[WEANED] + PUP_DAYS > day, 0.5, 1)
        )
        seen = self.random.random((5, len(chance))) < chance
        zone = dogs[PATCH] // streets.patches
        is_found = seen.any(axis=0) & np.isin(zone, self.random.permutation(self.scenario.zones)[:2])
        histories = ["".join(map(str, row)) for row in seen.T[is_found] * 1]
        return self._table(np.full(len(histories), day), zone[is_found], history=histories)

    def _month(self, day):
        return np.searchsorted(self.starts, day, side="right") - 1

    def _table(self, day, zone, **columns):
        dates = (first_day(self.streets.first_month) + day).astype("datetime64[D]")
        return pl.DataFrame({"date": dates, "zone": zone_names(self.scenario.zones)[zone], **columns})

    def _releases(self):
        visits = np.hstack(self.streets.visits)
        month = self._month(visits[0])
        is_listed = self.is_kept[month] & ~self.is_lost[visits[1], month]
        if self.scenario.unlisted:
            is_listed &= self.random.random(len(month)) >= self.scenario.unlisted
        day, zone, male, age, tag, again, lost = visits[:, is_listed]
        rows = self._table(
            day,
            zone,
            sex=pl.Series(["female", "male"])[male],
            age=pl.Series(["pup", "young", "adult"])[np.searchsorted([PUP_DAYS, 305], age, side="right")],
            outcome=pl.Series(["released", "died"])[lost],
        ).drop([] if self.scenario.has_sexes else "sex")
        if self.scenario.recapture_rate:
            procedure = pl.Series(["sterilised", "recaptured"])[again]
            return rows.with_columns(dog_id=tag, procedure=procedure).sort("date", "dog_id")
        return rows.group_by(rows.columns).len("count").sort(rows.columns)

    def _counters(self):
        """Teams count on some of the days on which they catch."""
        random, patches = self.random, self.streets.patches
        days_a_month = np.minimum(random.uniform(2, 5) * self.rates / self.scenario.catch_rate, 20) * self.is_counted
        days_a_month *= min(self.scenario.dogs_per_zone / 500, 1)
        chance = np.repeat(days_a_month / 30, np.diff(self.starts), axis=1)
        zone, day = np.nonzero(random.random(chance.shape) < chance)
        patch = zone * patches + random.integers(patches, size=len(zone))
        if self.scenario.teams_follow_unmarked:
            unmarked = self.census[zone[:, None] * patches + np.arange(patches), 0, :, day[:, None]].sum(axis=2) + 1
            patch = zone * patches + (np.log(unmarked) + random.gumbel(size=unmarked.shape)).argmax(axis=1)
        usual = np.minimum(35 * patches / self.streets.capacity.reshape(-1, patches).sum(axis=1), 0.45)
        seen = self._seen(patch, day, usual[zone] * random.gamma(8, 1 / 8, len(day)), self.scenario.teams_odds)
        team = pl.Series(["A", "B", "C"])[zone % 3]
        return self._table(day, zone, team=team, **seen).sort("date", "zone")

    def _surveys(self):
        """Each route is counted on two days running."""
        scenario, random, streets = self.scenario, self.random, self.streets
        calendar = (streets.first_month + np.arange(scenario.months)) % 12 + 1
        due = np.flatnonzero(np.isin(calendar, list(scenario.survey_months)) & self.is_counted)
        zone, number = np.divmod(np.arange(scenario.zones * scenario.routes), scenario.routes)
        patch = zone * streets.patches + number % streets.patches
        reach = np.minimum(random.uniform(0.25, 0.55, len(zone)), random.uniform(50, 130) / streets.capacity[patch])
        km = random.uniform(6, 16, len(zone)).round(1)
        if scenario.has_lengths:
            walked = random.uniform(0.6, 1, len(zone)) * np.minimum(250 / streets.capacity[patch], 1)
            km = np.maximum(walked * self.street_km[zone] / streets.patches, 0.1).round(1)
            reach = 0.45 * walked * random.lognormal(0, 0.15, len(zone))
        route, month, repeat = (x.ravel() for x in np.meshgrid(range(len(zone)), due, (0, 1)))
        day = self.starts[month] + 3 + route % 22 + repeat
        is_new = (month >= self.first_new_observer) & (not scenario.keeps_observer)
        sight = random.lognormal(0, 0.07, 13)[calendar] * random.lognormal(0, 0.05, scenario.months)
        chance = reach[route] * sight[month] * random.lognormal(0, 0.08, len(day))
        seen = self._seen(patch[route], day, chance * np.where(is_new, scenario.new_observers, 1))
        observer = {"observer": pl.Series(["First", "Second"])[is_new * 1]} if scenario.names_observers else {}
        observer |= {"worked": np.where(patch[route] % 2, "no", "yes")} if scenario.unworked_streets else {}
        names = pl.Series([f"R{n + 1}" for n in range(len(zone))])[route]
        return self._table(day, zone[route], route=names, km=km[route], **observer, **seen).sort("date", "route")

    def _seen(self, patch, day, chance, odds=1.0):
        scenario, by_kind = self.scenario, np.tile([1, odds, 0.5], (len(day), 1))
        if scenario.shyness:
            by_kind[:, :2] *= np.array([self.streets.boldness[month] for month in range(scenario.months)])[
                self._month(day)
            ]
        chances = np.minimum(chance[:, None, None] * by_kind[..., None], 0.95)
        seen = self.random.binomial(self.census[patch, :, :, day].astype(np.int64), chances)
        (unmarked, marked, pups) = seen.transpose(1, 2, 0)
        if scenario.missed or scenario.misread:
            wrong = self.random.binomial(unmarked, scenario.misread) - self.random.binomial(marked, scenario.missed)
            unmarked, marked = unmarked - wrong, marked + wrong
        if not self.scenario.has_sexes:
            return {"marked": marked.sum(axis=0), "unmarked": unmarked.sum(axis=0), "pups": pups.sum(axis=0)}
        by_sex = {"marked_female": marked[0], "marked_male": marked[1]}
        return by_sex | {"unmarked_female": unmarked[0], "unmarked_male": unmarked[1], "pups": pups.sum(axis=0)}


def zone_names(zones):
    return pl.Series([f"Ward {number + 1}" for number in range(zones)])
