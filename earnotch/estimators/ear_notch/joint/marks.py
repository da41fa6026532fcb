"""The marks alive in a zone on a day: the register's survivors, those from other zones, and the unrecorded."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from earnotch.estimators.arrays import DAYS_PER_YEAR, Flags, Floats, Ints, or_zero, ratio
from earnotch.estimators.ear_notch.joint.records import Records
from earnotch.estimators.ear_notch.joint.silences import BEFORE, Silences

USUAL_DEATH_RATE = 0.357
_DAYS_AS_PUP = 91
_PACE_DAYS = 550


def joining_adults(records: Records) -> Floats:
    """Parts of the register by zones by days. Counts leave pups out, so their marks show only when they have grown."""
    joined = np.array([part.daily for part in records.releases])
    for daily, part in zip(joined, records.releases, strict=True):
        if part.age == "pup":
            daily[:] = np.pad(part.daily, ((0, 0), (_DAYS_AS_PUP, 0)))[:, :-_DAYS_AS_PUP]
            if part.is_survival_for_age and part.survival:
                daily *= part.survival ** (_DAYS_AS_PUP / DAYS_PER_YEAR)
    return joined


def log_odds(survival: float) -> float:
    return float(logit(min(survival, 0.9999)))


@dataclass(frozen=True)
class Survivors:
    """Parts of the register by places. Each is followed by its derivatives by logit S and by the rate of moving."""

    stayed: tuple[Floats, Floats, Floats]
    moved: tuple[Floats, Floats, Floats]
    """From every zone of the city, to anywhere."""


class RecordedMarks:
    """The register by months, each month's marks being placed on their mean day."""

    def __init__(self, records: Records, joined: Floats, survival: float) -> None:
        self.starts = records.month_starts / DAYS_PER_YEAR
        years = np.arange(joined.shape[2]) / DAYS_PER_YEAR
        self.monthly = np.add.reduceat(joined, records.month_starts[:-1], axis=2)
        self.when = or_zero(ratio(np.add.reduceat(joined * years, records.month_starts[:-1], axis=2), self.monthly))
        self.offsets = np.array([log_odds(part.survival or survival) - log_odds(survival) for part in records.releases])

    def survivors(self, odds: float, moving: float, zone: Ints, month: Ints, day: Floats, fresh: Floats) -> Survivors:
        """`odds` is logit S. S^(t - u) is S^t times S^-u, so one running sum serves every t."""
        survival = expit(odds + self.offsets)[:, None]
        rates, years = -np.log(survival) + np.array([0, moving])[:, None, None], day / DAYS_PER_YEAR
        grown = self.monthly * np.exp(rates[..., None] * self.when)
        sums = np.zeros((2, *grown.shape[:-1], grown.shape[-1] + 1))
        np.cumsum([grown, grown * self.when], axis=-1, out=sums[..., 1:])
        decay = np.exp(-rates * years)
        (anywhere, home), timed = sums.sum(axis=3)[..., month] * decay
        anywhere_slope, home_slope = timed[0] - years * anywhere, timed[1] - years * home
        own, own_timed = sums[:, 1][:, :, zone, month] * decay[1]
        age = (years - self.starts[month]) / 2
        recent = fresh * np.exp(-rates[0] * age)
        slope, by_odds = own_timed - years * own, survival - 1
        return Survivors(
            (own + recent, (slope - age * recent) * by_odds, slope),
            (anywhere - home, (anywhere_slope - home_slope) * by_odds, -home_slope),
        )


class UnrecordedMarks:
    """Marks gained or lost unseen, in each zone and period: first before its register, then by half-years.

    In a silence a half-year may have gained what the zone's usual pace gives. In any, more or fewer dogs may have died
    than survival leads one to expect, which matters in a small ward.
    """

    def __init__(self, records: Records, silences: Silences, last_counted: int) -> None:
        starts, daily = records.month_starts, records.daily
        zones, days = daily.shape
        self.starts = starts[np.unique(np.append(np.arange(last_counted % 6 + 1, len(starts) - 1, 6), 0))]
        lengths = np.diff(self.starts, append=days)

        def totals(values: Floats) -> Floats:
            return np.add.reduceat(values, self.starts, axis=1)

        is_silent = silences.episode >= 0
        silent_days = totals(is_silent.astype(np.float64))
        # A period with no silence has only its chance deaths, which fall on any of its days.
        shape = np.where(np.repeat(silent_days, lengths, axis=1) > 0, is_silent, 1.0)
        self.lengths = totals(shape)
        self.so_far = np.pad(np.cumsum(shape, axis=1), ((0, 0), (1, 0)))
        self.middle = np.column_stack([silences.first_day, totals(shape * np.arange(days)) / self.lengths])

        pace = _pace(daily, silences.is_working, np.append(silences.first_day.min(), self.starts + lengths / 2))
        expected = pace[:, 1:] * silent_days
        kept = totals(daily * is_silent)
        # A period that is declared lost may hold some records, and then lacks at least a few.
        missing = np.maximum(expected - kept, np.maximum(expected, kept) / 4)
        self.usual = np.column_stack([pace[:, 0] * DAYS_PER_YEAR / USUAL_DEATH_RATE, missing])
        latest = np.maximum.reduceat(silences.episode, self.starts, axis=1)
        self.episode = np.column_stack([np.full(zones, BEFORE), latest])
        self.silent_periods = 1 + np.flatnonzero(missing.any(axis=0))
        self.in_episode = (self.episode[..., None] == np.arange(len(silences.chance_lost))) * 1.0
        whole = np.matvec(self.in_episode, np.vecmat(self.usual, self.in_episode))
        self.part = or_zero(ratio(self.usual, whole))[:, self.silent_periods]

        growth = np.exp(USUAL_DEATH_RATE * np.arange(days) / DAYS_PER_YEAR)
        deaths = totals(np.cumsum(daily * growth, axis=1) / growth) * USUAL_DEATH_RATE / DAYS_PER_YEAR
        self.chance_variance = np.column_stack([np.zeros(zones), deaths]) + 0.01

    def exposure(self, zone: Ints, day: Floats) -> tuple[Floats, Floats]:
        """Places by periods: the share of the period that has passed, and the years since."""
        passed = self.so_far[zone, day.astype(np.int64), None] - self.so_far[:, self.starts][zone]
        shares = np.column_stack([np.ones(len(zone)), np.clip(passed / self.lengths[zone], 0, 1)])
        return shares, np.maximum(day[:, None] - self.middle[zone], 0) / DAYS_PER_YEAR


def _pace(daily: Floats, is_working: Flags, about: Floats) -> Floats:
    """Zones by times: marks a day. Nearer work weighs more, as catching slows when unmarked dogs grow scarce.

    Less than a year's work is taken to be the whole year's.
    """
    weights = np.exp(-np.abs(np.arange(daily.shape[1])[:, None] - about) / _PACE_DAYS)
    days = is_working.sum(axis=1, keepdims=True)
    pace = or_zero(ratio((daily * is_working) @ weights, is_working @ weights))
    return np.asarray(pace * np.minimum(days / DAYS_PER_YEAR, 1))
