"""Every dog of a simulated city, from weaning or arrival to death. It shares no code with the estimators.

A zone is made of patches. A dog has a row for each spell that it spends in one patch. Days count from the first month
of notching.
"""

from copy import copy

import numpy as np

PATCH, MALE, WEANED, SINCE, UNTIL, MARKED, TAG, BOLDNESS = range(8)
NEVER = 10**6
PUP_DAYS = 120
"""From weaning, at two months, until a dog is counted as an adult."""

_AGES = np.array([0, PUP_DAYS, 305, 2500, 12000])
_RELATIVE_HAZARDS = np.array([1.7, 1.0, 1.4]) / 1.09
_PUP_HAZARD = 1.5
_SETTLING_MONTHS = 6
_MOVES_WITHIN_ZONE = 0.15
_LOST_IN_CLINIC = 0.012
_REMOVAL_MONTH, _EPIDEMIC_SURVIVAL = -10, 0.45


def first_day(month):
    return np.asarray(month).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


class Streets:
    def __init__(self, scenario, random):
        self.scenario, self.random = scenario, random
        self.patches = 6 if scenario.dogs_per_zone > 300 else max(scenario.routes, 3)
        self.first_month = scenario.last_month - scenario.months + 1
        self.month = -_SETTLING_MONTHS
        sizes = scenario.dogs_per_zone * random.lognormal(-0.08, 0.4, (scenario.zones, 1))
        self.capacity = (sizes * random.dirichlet(np.full(self.patches, 15), scenario.zones)).ravel()
        self._drift = scenario.growth + random.normal(0, 0.025, scenario.zones)
        self._access = random.lognormal(-0.03, 0.25, len(self.capacity))
        if scenario.unworked_streets:
            self._access *= np.resize([1.7, 0.3], len(self._access))
        self._peak = random.integers(12)
        self._hazard = -np.log(scenario.survival)
        hazards = np.append(_PUP_HAZARD, self._hazard * _RELATIVE_HAZARDS)
        self._cumulative = np.append(0, np.cumsum(hazards * np.diff(_AGES) / 365))
        self._reared = np.exp(-self._cumulative[1])
        self._tags = 0
        self.ended, self.visits = [], []
        self.removed, self.boldness = None, {}
        """The adults taken away; and by month, how readily unmarked and marked adults are seen."""
        self.dogs = self._founders()

    def copy(self, random):
        twin = copy(self)
        twin.random, twin.dogs, twin.ended, twin.visits = random, self.dogs.copy(), [*self.ended], [*self.visits]
        return twin

    def day(self, month):
        return first_day(self.first_month + month) - first_day(self.first_month)

    def settle(self):
        while self.month < 0:
            self.live()

    def live(self, rates=None, operations=None, female_share=None):
        """One month. Teams work at yearly `rates` by zone, or do a number of `operations` by zone."""
        start, stop = int(self.day(self.month)), int(self.day(self.month + 1))
        self._recruit(start, stop)
        if operations is not None or (rates is not None and rates.any()):
            self._catch(start, stop, rates, operations, female_share)
        self._lose(start, stop)
        if self.scenario.shyness:
            self._weigh_boldness(stop)
        self.month += 1
        if self.month % 3 == 0:  # Monthly would cost half as much again.
            self._move(stop, years=0.25)
            is_alive = self.dogs[UNTIL] > stop
            self.ended.append(self.dogs.compress(~is_alive, axis=1))
            self.dogs = self.dogs.compress(is_alive, axis=1)

    def _lose(self, start, stop):
        scenario, dogs, month = self.scenario, self.dogs, self.month - self.scenario.months
        if month == _REMOVAL_MONTH and scenario.removed:
            share = scenario.removed
        elif month in scenario.epidemic:
            share = 1 - (_EPIDEMIC_SURVIVAL / scenario.survival) ** (1 / 12)
        else:
            return
        day = self.random.integers(start, stop, dogs.shape[1])
        is_gone = (self.random.random(len(day)) < share) & (dogs[SINCE] <= day) & (day < dogs[UNTIL])
        is_gone &= (dogs[MARKED] <= day) | (dogs[MARKED] == NEVER)
        dogs[UNTIL, is_gone] = day[is_gone]
        if month == _REMOVAL_MONTH:
            self.removed = dogs.compress(is_gone & (dogs[WEANED] + PUP_DAYS <= day), axis=1)

    def _weigh_boldness(self, day):
        dogs = self.dogs.compress((self.dogs[WEANED] + PUP_DAYS <= day) & (self.dogs[UNTIL] > day), axis=1)
        seen, is_marked = self.visibility(dogs), dogs[MARKED] < NEVER
        self.boldness[self.month] = (np.bincount(is_marked, seen, 2) + 1) / (np.bincount(is_marked, None, 2) + 1)

    def visibility(self, dogs):
        """About 1 on average. Dogs that cannot be caught are still seen at times."""
        seen = np.maximum(dogs[BOLDNESS] / 1000, 0.3) ** self.scenario.shyness
        return seen / seen.mean()

    def _new(self, patch, weaned, since):
        random, count = self.random, len(patch)
        is_male = random.random(count) < 0.52
        lived = np.interp(since - weaned, _AGES, self._cumulative)
        age = np.interp(lived + random.exponential(size=count), self._cumulative, _AGES)
        boldness = 1000 * random.gamma(5, 0.2, count) * (random.random(count) >= self.scenario.uncatchable)
        self._tags += count
        tags = np.arange(self._tags - count, self._tags)
        return np.array(
            [patch, is_male, weaned, since, weaned + age + 1, np.full(count, NEVER), tags, boldness], np.int32
        )

    def _founders(self):
        ages = np.arange(0, _AGES[-1], 10)
        alive = np.exp(-np.interp(ages, _AGES, self._cumulative))
        patch = self._patches(np.round(self.capacity * alive.sum() / alive[ages >= PUP_DAYS].sum()))
        since = np.full(len(patch), self.day(self.month))
        return self._new(patch, since - self.random.choice(ages, len(patch), p=alive / alive.sum()), since)

    def _patches(self, counts):
        return np.repeat(np.arange(len(self.capacity)), counts.astype(np.int64))

    def _recruit(self, start, stop):
        scenario, random, dogs = self.scenario, self.random, self.dogs
        if self.month >= 0 and not scenario.is_unchanged:
            change = self._drift / 12 + random.normal(0, 0.008, scenario.zones) + random.normal(0, 0.006)
            self.capacity = self.capacity * np.repeat(np.exp(change), self.patches)
        kind = dogs[PATCH] * 4 + (dogs[MARKED] < NEVER) * 2 + dogs[MALE]
        is_adult = (dogs[WEANED] <= start - PUP_DAYS) & (dogs[UNTIL] > start)
        counts = np.bincount(kind, is_adult, 4 * len(self.capacity)).reshape(-1, 4)
        mothers, adults = counts[:, 0], counts.sum(axis=1)
        room = np.minimum(np.exp(scenario.compensation * (1 - adults / self.capacity)), 3.5)
        sires = counts[:, 1].sum() / max(adults.sum(), 1)
        season = 1 + 0.7 * np.cos(2 * np.pi * (self.first_month + self.month - self._peak) / 12)
        births = mothers / 0.48 * self._hazard * (1 - scenario.arrivals) / self._reared / 12
        births *= room * season * 1.04 * sires / (sires + 0.02)
        if scenario.is_unchanged:
            births *= 0.5 / room
            staying = (dogs[UNTIL] > stop) & (dogs[WEANED] + PUP_DAYS <= stop)
            newcomers = np.maximum(np.round(self.capacity) - np.bincount(dogs[PATCH], staying, len(adults)), 0)
        else:
            newcomers = random.poisson(self.capacity * self._hazard * scenario.arrivals / 12 * np.sqrt(room))
        born, come = self._patches(random.poisson(births)), self._patches(newcomers)
        since = random.integers(start, stop, len(born) + len(come))
        age = np.append(np.zeros(len(born)), PUP_DAYS + random.exponential(500, len(come)))
        self.dogs = np.hstack([dogs, self._new(np.append(born, come), since - age, since)])

    def _catch(self, start, stop, rates, operations, female_share):
        scenario, random = self.scenario, self.random
        rows = (
            np.arange(self.dogs.shape[1]) if rates is None else np.flatnonzero(rates[self.dogs[PATCH] // self.patches])
        )
        dogs = self.dogs.take(rows, axis=1)
        zone, day = dogs[PATCH] // self.patches, random.integers(start, stop, len(rows))
        is_pup, is_marked = dogs[WEANED] + PUP_DAYS > day, dogs[MARKED] < NEVER
        is_present = (dogs[SINCE] <= day) & (day < dogs[UNTIL] - 1)
        attention = self._access * random.gamma(3, 1 / 3, len(self._access))
        chance = attention[dogs[PATCH]] * dogs[BOLDNESS] / 1000 * (is_present & ~is_marked)
        chance[is_pup] *= 14 * scenario.pups / (1 - scenario.pups)
        if rates is not None:
            chance *= 2 * np.where(dogs[MALE], 1 - scenario.female_share, scenario.female_share)
            is_caught = random.exponential(size=len(rows)) < chance * rates[zone] / 12
            again = scenario.recapture_rate * rates[zone] / scenario.catch_rate / 12
            is_again = is_marked & is_present & (random.random(len(rows)) < again)
        else:
            is_caught, is_again = self._chosen(dogs, chance, operations, female_share), np.zeros(len(rows), bool)
        is_lost = is_caught & (random.random(len(rows)) < _LOST_IN_CLINIC)
        self.dogs[MARKED, rows[is_caught]] = day[is_caught] + 1
        self.dogs[UNTIL, rows[is_lost]] = day[is_lost] + 1
        visits = np.array([day, zone, dogs[MALE], day - dogs[WEANED], dogs[TAG], is_again, is_lost])
        self.visits.append(visits.compress(is_caught | is_again, axis=1))

    def _chosen(self, dogs, chance, operations, female_share):
        """The first dogs that the teams come upon. When one sex runs out they take the other."""
        free = np.flatnonzero(chance)
        free = free[np.argsort(self.random.exponential(size=len(free)) / chance[free])]
        is_caught = np.zeros(len(chance), bool)
        for zone, wanted in enumerate(np.floor(operations + self.random.random(len(operations))).astype(int)):
            found = free[dogs[PATCH, free] // self.patches == zone]
            if female_share is not None:
                females, males = found[dogs[MALE, found] == 0], found[dogs[MALE, found] == 1]
                quota = int(wanted * female_share + self.random.random())
                found = np.concatenate(
                    [females[:quota], males[: wanted - quota], females[quota:], males[wanted - quota :]]
                )
            is_caught[found[:wanted]] = True
        return is_caught

    def _move(self, day, years):
        random, count = self.random, self.dogs.shape[1]
        zones = self.scenario.zones
        leaving = -np.log(1 - self.scenario.movement) * zones / max(zones - 1, 1)
        rate = leaving + _MOVES_WITHIN_ZONE
        rows = np.unique(random.integers(count, size=random.poisson(count * rate * years)))
        rows = rows[self.dogs[UNTIL, rows] > day]
        spells = self.dogs.take(rows, axis=1)
        spells[UNTIL] = day
        self.ended.append(spells)
        anywhere = np.searchsorted(self.capacity.cumsum(), random.random(len(rows)) * self.capacity.sum())
        nearby = spells[PATCH] // self.patches * self.patches + random.integers(self.patches, size=len(rows))
        self.dogs[PATCH, rows] = np.where(random.random(len(rows)) < leaving / rate, anywhere, nearby)
        self.dogs[SINCE, rows] = day

    def census(self):
        """Dogs at the start of each day: by patch, by kind (unmarked adult, marked adult, pup), by sex, by day."""
        spells, days = np.hstack([*self.ended, self.dogs]), int(self.day(self.month)) + 2
        since, until = spells[SINCE], spells[UNTIL]
        grown = np.clip(spells[WEANED] + PUP_DAYS, since, until)
        marked = np.clip(spells[MARKED], grown, until)
        steps = np.zeros(len(self.capacity) * 6 * days, np.int16)
        for kind, ends in enumerate([(grown, marked), (marked, until), (since, grown)]):
            cell = ((spells[PATCH] * 3 + kind) * 2 + spells[MALE]) * days
            for sign, day in zip(np.int16([1, -1]), ends, strict=True):
                np.add.at(steps, cell + np.clip(day, 0, days - 1), sign)
        return steps.reshape(-1, 3, 2, days).cumsum(axis=-1, dtype=np.int16)[..., :-1]

    def marked_survival(self):
        """The yearly survival that the marked adults really had."""
        end = self.day(self.month)
        spells = np.hstack([*self.ended, self.dogs])
        first = np.maximum.reduce([spells[MARKED], spells[SINCE], spells[WEANED] + PUP_DAYS])
        days = np.maximum(np.minimum(spells[UNTIL], end) - first, 0)
        died = np.setdiff1d(spells[TAG, days > 0], self.dogs[TAG, self.dogs[UNTIL] > end])
        return float(np.exp(-len(died) * 365.25 / max(days.sum(), 1)))
