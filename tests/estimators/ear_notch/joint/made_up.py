"""Small sets of records for the joint model, with nothing but what a test asks for."""

from dataclasses import replace

import numpy as np

from earnotch.estimators.ear_notch.joint.records import Records, Releases, StreetCounts


def month_starts(months):
    days = (np.datetime64("2020-01") + np.arange(months + 1)).astype("datetime64[D]")
    return (days - days[0]).astype(np.int64)


def register(worked, a_day=3.0):
    """`worked` has a text for each zone, with an x for each month of work."""
    starts = month_starts(len(worked[0]))
    return np.repeat([[a_day * (month == "x") for month in zone] for zone in worked], np.diff(starts), axis=1)


def random_counts(random, zones, days, counts):
    """Half are teams' and half are on two routes a zone."""
    zone, seen, is_survey = (
        random.integers(zones, size=counts),
        random.integers(1, 60, counts),
        random.random(counts) < 0.5,
    )
    route = np.where(is_survey, 2 * zone + random.integers(2, size=counts), -1)
    marked = random.binomial(seen, random.uniform(0.05, 0.9))
    observer = np.where(is_survey, random.integers(-1, 2, counts), -1)
    day = random.integers(days, size=counts)
    return StreetCounts(zone, day, seen * 1.0, marked * 1.0, is_survey, route, seen * 1.0, is_survey * 1.0, observer)


def records(worked, first_counted=None):
    """With one count in each zone, on the day given or the last."""
    daily, zone, one = register(worked), np.arange(len(worked)), np.ones(len(worked))
    day = np.full(len(zone), daily.shape[1] - 1 if first_counted is None else first_counted)
    counts = StreetCounts(zone, day, 50 * one, 20 * one, one < 0, zone * 0 - 1, 0 * one, 0 * one, zone * 0 - 1)
    return Records(month_starts(len(worked[0])), (Releases(daily),), counts)


def steady_city(random, wards, dogs, first_counted=0, has_routes=False, months=36):
    """Simulated: `dogs` adults throughout, of whom four in five are notched on random days, and survive at 0.7 a year.

    In each ward unbiased teams count a tenth of them every month, and a route has a fifth in May and November.
    """
    starts, each = month_starts(months), dogs // wards
    notched = random.integers(starts[-1], size=(wards, each * 4 // 5))
    died = notched + random.exponential(365.25 / -np.log(0.7), notched.shape)
    daily = np.array([np.bincount(days, minlength=starts[-1]) for days in notched]) * 1.0
    counted = [(month, False) for month in range(first_counted, months)]
    counted += [(month, True) for month in range(first_counted, months) if has_routes and month % 6 == 4]
    month, is_survey = (np.tile(column, wards) for column in zip(*counted, strict=True))
    zone = np.repeat(np.arange(wards), len(counted))
    day = starts[month] + random.integers(28, size=len(zone))
    alive = np.sum((notched[zone] < day[:, None]) & (died[zone] > day[:, None]), axis=1)
    seen = random.binomial(each, np.where(is_survey, 0.2, 0.1)).clip(1)
    marked, route = random.hypergeometric(alive, each - alive, seen) * 1.0, np.where(is_survey, zone, -1)
    counts = StreetCounts(
        zone, day, seen * 1.0, marked, is_survey, route, seen * 1.0 * is_survey, is_survey * 1.0, zone * 0 - 1
    )
    return Records(starts, (Releases(daily),), counts)


def joined(city, wards):
    """The same dogs and the same counts, in fewer wards."""
    daily = city.releases[0].daily
    fewer = daily.reshape(wards, -1, daily.shape[1]).sum(axis=1)
    counts = replace(city.counts, zone=city.counts.zone * wards // len(daily))
    return replace(city, releases=(Releases(fewer),), counts=counts)
