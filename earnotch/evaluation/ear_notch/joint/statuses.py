"""Which zones belong to a city, and in which months each has a figure of its own or only a predicted one."""

import numpy as np

from earnotch.estimators.arrays import Flags, Floats, Ints, tabulate
from earnotch.estimators.ear_notch.daily import FEWEST_MARKS
from earnotch.estimators.ear_notch.joint.records import ANYWHERE, Records
from earnotch.evaluation.city import City
from earnotch.evaluation.ear_notch.joint.inputs import MONTHS_AHEAD
from earnotch.evaluation.ear_notch.population import BETWEEN, FEW, NO_MARKED, NO_RELEASES, NO_SIGHTINGS, OK, PREDICTED
from earnotch.values.spelling import Usage, misspelt_zones

_STRAY = 0.05
"""Of the releases of a zone that is really worked."""
_WORKED_SHARE = 0.1
"""Of the dogs seen. Fewer marks may have wandered in, or been misread."""
_NEVER = -(10**6)


def has_own_figure(status: Ints) -> Flags:
    return np.isin(status, (OK, FEW, BETWEEN))


def by_notches(records: Records, alive: Floats, window: int) -> Ints:
    """A zone's size is known once a count has met its marks. Routes carry that back to their own first survey."""
    counts, month = records.counts.take(records.counts.zone != ANYWHERE), np.arange(alive.shape[1])
    cells = counts.zone, records.month_of(counts.day)
    has_marks = (np.cumsum(records.daily, axis=1) - records.daily)[counts.zone, counts.day] > 0
    has_marks &= alive[cells] > FEWEST_MARKS
    sightings, met, marked, walked = (
        np.cumsum(tabulate(*cells, values, alive.shape), axis=1)
        for values in (counts.seen > 0, has_marks * counts.seen, has_marks * counts.marked, counts.adults)
    )
    most_marked, released = np.zeros(len(alive)), records.daily.sum(axis=1)
    np.maximum.at(most_marked, counts.zone, counts.marked)
    # A few stray records under a zone's name are not its register.
    met *= ((2 * released >= most_marked) | (released >= _STRAY * released.max()))[:, None]
    last = np.maximum.accumulate(np.where(np.diff(sightings, prepend=0) > 0, month, _NEVER), axis=1)
    reasons = {
        NO_SIGHTINGS: (sightings == 0) | (month - last.max(axis=0) > MONTHS_AHEAD),
        NO_RELEASES: np.where(walked > 0, met[:, -1:], met) == 0,
        NO_MARKED: marked[:, -1:] == 0,
        BETWEEN: month - last >= window,
        FEW: sightings[:, -1:] == 1,
    }
    return np.select(np.broadcast_arrays(*reasons.values()), list(reasons), OK)


def with_the_rest(status: Ints, records: Records, belongs: Flags, window: int) -> Ints:
    """Another survey gives its zones a figure. While any zone has one, the city's other zones are predicted."""
    month, surveyed = np.arange(status.shape[1]), np.full(status.shape, _NEVER)
    for survey in records.surveys:
        surveyed[survey.zones, survey.month] = survey.month
    last = np.maximum.accumulate(surveyed, axis=1)
    # The routes carry a survey's figure forward, as they do the notches'.
    counted = np.append(records.month_of(records.counts.day), surveyed.max(axis=0))
    latest = np.maximum.accumulate(np.where(np.isin(month, counted), month, _NEVER))
    is_surveyed = (last >= 0) & (month - latest <= MONTHS_AHEAD) & belongs[:, None]
    own = np.where(is_surveyed & ~has_own_figure(status), np.where(month - last < window, OK, BETWEEN), status)
    is_predicted = belongs[:, None] & ~has_own_figure(own) & has_own_figure(own).any(axis=0)
    return np.where(is_predicted, PREDICTED, own)


def members(city: City, records: Records) -> Flags:
    """A name with a few stray releases, or one that looks like a slip for another, must not add a ward of dogs."""
    released, counts = records.daily.sum(axis=1), records.counts.take(records.counts.zone != ANYWHERE)
    seen = np.bincount(counts.zone, counts.seen + counts.walks, len(released))
    if len(released) == 1:
        return np.ones(1, dtype=bool)
    used = [
        Usage(name, int(dogs + sightings), has_releases=dogs > 0, has_sightings=sightings > 0)
        for name, dogs, sightings in zip(city.zones, released, seen, strict=True)
    ]
    slips = {one.zone for one in misspelt_zones(city.name, used, city.listed) if one.check == "zone_spelling"}
    is_listed, usual = np.isin(city.zones, city.listed), np.median(released[released > 0]) if released.any() else 0
    is_doubtful = np.array([zone in slips for zone in city.zones]) | (
        (seen == 0) & (released > 0) & (released < _STRAY * usual)
    )
    belongs = is_listed | ~is_doubtful
    # Marked dogs under one name and their releases under another are one ward.
    marked = np.bincount(counts.zone, counts.marked, len(released))
    strangers = (belongs & (released < _STRAY * usual) & (marked > _WORKED_SHARE * seen)).sum()
    belongs[np.flatnonzero(belongs & ~is_listed & (seen == 0) & (released > 0))[:strangers]] = False
    return np.asarray(belongs)
