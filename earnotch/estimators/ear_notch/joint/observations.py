"""Street counts, gathered into the observations that the model fits.

A series is what one source says over the years: the marked share that a zone's teams see, the marked share on a route,
or the number of adults on a route. An observation is a series' counts in one month, or in part of one during a drive,
since the rise of the share from day to day is what tells the number of dogs.
"""

from dataclasses import dataclass, replace

import numpy as np

from earnotch.estimators.arrays import DAYS_PER_YEAR, Flags, Floats, Ints
from earnotch.estimators.ear_notch.joint.records import ANYWHERE, Records

TEAM_SHARE, ROUTE_SHARE, ROUTE_COUNT = range(3)
_RISE_WITHIN_OBSERVATION = 0.15
_REMEMBERED_DAYS = 1000
_SAME_PACE = 0.08
"""Dogs a day: what rounding a few rows to whole dogs a month can do."""


@dataclass(frozen=True)
class Observations:
    """In the order of zones, and then of series."""

    zone: Ints
    series: Ints
    kind: Ints
    month: Ints
    route: Ints
    observer: Ints
    is_zoned: Flags
    """Routes in no zone are filed under the first, but owe nothing to it."""
    day: Floats
    """The mean over its counts."""
    size: Floats
    """Dogs seen or, for a number of adults, walks."""
    found: Floats
    """Marked dogs, or adults."""
    concentration: Floats
    """One over the number of equal counts that would be as good."""
    undated: Floats
    """The marks of the total for a month, or longer, that it falls in. Any of them may have been made by then."""
    fresh: Floats
    """Parts of the register by observations: the marks that joined earlier in the same month, on average."""

    @property
    def first_rows(self) -> Ints:
        """Of each series."""
        return np.flatnonzero(np.diff(self.series, prepend=-1))


def gather(records: Records, joined: Floats) -> Observations:
    """`joined` is parts of the register by zones by days: the marks that join the adults."""
    counts = records.counts
    shares = np.flatnonzero(counts.seen > 0)
    numbers = np.flatnonzero(counts.is_survey & (counts.route >= 0) & (counts.walks > 0))
    # A route on which no dog was ever seen says nothing of the trend.
    numbers = numbers[np.bincount(counts.route[numbers], counts.adults[numbers])[counts.route[numbers]] > 0]
    rows = counts.take(np.concatenate([shares, numbers]))
    is_zoned, rows = rows.zone != ANYWHERE, replace(rows, zone=np.maximum(rows.zone, 0))
    kind = np.concatenate([counts.is_survey[shares] * ROUTE_SHARE, np.full(len(numbers), ROUTE_COUNT)])
    is_share = kind != ROUTE_COUNT
    size, found = np.where(is_share, rows.seen, rows.walks), np.where(is_share, rows.marked, rows.adults)
    observer, month = np.where(is_share, -1, rows.observer), records.month_of(rows.day)

    so_far = np.pad(np.cumsum(joined, axis=2), ((0, 0), (0, 0), (1, 0)))
    start = records.month_starts[month]
    at_start = so_far[:, rows.zone, start]
    fresh = so_far[:, rows.zone, rows.day] - at_start
    earlier = (at_start - so_far[:, rows.zone, np.maximum(start - _REMEMBERED_DAYS, 0)]).sum(axis=0)
    in_month = (so_far[:, rows.zone, records.month_starts[month + 1]] - at_start).sum(axis=0)
    stage = (is_share * fresh.sum(axis=0) / (_RISE_WITHIN_OBSERVATION * (earlier + in_month + 1))).astype(np.int64)

    series = _numbered(rows.zone, kind, np.where(rows.is_survey, rows.route + 1, 0))
    cell = _numbered(series, month, stage, observer + 1)
    first, total = np.unique(cell, return_index=True)[1], np.bincount(cell, size).astype(np.float64)

    def mean(values: Floats) -> Floats:
        return np.asarray(np.bincount(cell, size * values) / total)

    return Observations(
        zone=rows.zone[first],
        series=series[first],
        kind=kind[first],
        month=month[first],
        route=np.where(rows.is_survey, rows.route, -1)[first],
        observer=observer[first],
        is_zoned=is_zoned[first],
        day=mean(rows.day.astype(np.float64)),
        size=total,
        found=np.bincount(cell, found).astype(np.float64),
        concentration=mean(size) / total,
        undated=_undated(records)[rows.zone[first], month[first]] * is_share[first],
        fresh=np.array([mean(part) for part in fresh]),
    )


def _undated(records: Records) -> Floats:
    """Zones by months. A total was spread evenly over its days, so one for a year shows as months of one pace."""
    starts, daily = records.month_starts, records.daily
    least, most = (how.reduceat(daily, starts[:-1], axis=1) for how in (np.minimum, np.maximum))
    pace = least * ((least == most) | (least % 1 > 0))
    is_new = (np.abs(np.diff(pace, prepend=np.inf)) > _SAME_PACE) | (pace == 0)
    period = np.cumsum(is_new).reshape(pace.shape)
    totals = np.bincount(period.ravel(), (pace * np.diff(starts)).ravel())[period]
    return np.asarray(np.minimum(totals, pace * DAYS_PER_YEAR))


def _numbered(*keys: Ints) -> Ints:
    """The rank of each entry's combination of keys, none of which is negative."""
    return np.unique(np.ravel_multi_index(keys, [int(key.max(initial=0)) + 1 for key in keys]), return_inverse=True)[1]
