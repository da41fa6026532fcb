"""The linear parts of the model: the trend of log N, and what else moves a share or a count."""

import numpy as np

from earnotch.estimators.arrays import DAYS_PER_YEAR, Floats, Ints, or_zero, ratio
from earnotch.estimators.ear_notch.joint.observations import ROUTE_COUNT, ROUTE_SHARE, TEAM_SHARE, Observations
from earnotch.estimators.ear_notch.joint.records import ANYWHERE, Event, Records

_KNOT_YEARS = 0.5
_MONTHS_A_ROUND = 3
_MOST_OBSERVERS = 40
_MEMORY_YEARS = 1.0
"""How long a route or team stays unusual in one way, as the time in which the correlation falls to 1/e."""


class Timeline:
    """Knots are counted back from the end of the last month with a count, and go on for a year after it."""

    def __init__(self, first_day: float, end: float) -> None:
        self.end, self.span = end, (end - first_day) / DAYS_PER_YEAR
        self.knots = _KNOT_YEARS * np.arange(-np.ceil(self.span / _KNOT_YEARS), 1 / _KNOT_YEARS)

    @property
    def half_years(self) -> Floats:
        """The days on which those with counts begin and end."""
        return self.end + DAYS_PER_YEAR * self.knots[self.knots <= 0]

    def steps_after(self, day: Floats) -> Floats:
        """Days by the walks' steps: 1 for that in which the day falls, and for the next."""
        since = self.knots - (day[:, None] - self.end) / DAYS_PER_YEAR
        return np.asarray((since > -_KNOT_YEARS) & (since <= _KNOT_YEARS), dtype=np.float64)

    def trend(self, day: Floats) -> dict[str, Floats]:
        """Days by columns, for each effect on log N. Levels are those of the middle of the counts."""
        years = np.append((day - self.end) / DAYS_PER_YEAR, -self.span / 2)[:, None]
        steps = np.clip((years - self.knots) / _KNOT_YEARS, 0, 1) * np.sqrt(_KNOT_YEARS)
        walk, since, angle = steps[:-1] - steps[-1], years[:-1] - years[-1], 2 * np.pi * years[:-1]
        level = np.ones_like(since)
        return {
            **{"zone_level": level, "zone_drift": since, "zone_walk": walk, "level": level, "drift": since},
            "bend": since**2 / max(self.span, 4),
            "walk": walk,
            "breeding": np.hstack([np.sin(angle), np.cos(angle)]),
        }

    def own(self, day: Floats) -> Floats:
        """Days by columns, for a series: its level, then a departure from it that fades."""
        knots = self.knots[self.knots <= 0]
        nearness = np.maximum(1 - np.abs((day[:, None] - self.end) / DAYS_PER_YEAR - knots) / _KNOT_YEARS, 0)
        correlation = np.exp(-np.abs(knots[:, None] - knots) / _MEMORY_YEARS)
        return np.column_stack([np.ones(len(day)), nearness @ np.linalg.cholesky(correlation)])


class Conditions:
    """What a whole round of surveys has in common: its season, its weather and its observers."""

    def __init__(self, observed: Observations, records: Records, events: tuple[Event, ...]) -> None:
        is_count, month = observed.kind == ROUTE_COUNT, observed.month
        latest = month[observed.kind != TEAM_SHARE].max(initial=0)
        round_ = (month - latest - 1) // _MONTHS_A_ROUND
        in_round = _indicators(round_, np.unique(round_[is_count])) * is_count[:, None]
        named, times = np.unique(observed.observer[observed.observer >= 0], return_counts=True)
        observers = _indicators(observed.observer, np.sort(named[np.argsort(-times, kind="stable")[:_MOST_OBSERVERS]]))
        is_route_share = observed.kind == ROUTE_SHARE
        contrast, self.stratum_variance = _strata(observed, records)
        # Other eyes may have come for just the event's months, or for good at some time within them.
        changes = [
            is_count & one.zones[observed.zone] & (observed.day < day)
            for one in events
            if one.cause == "observer"
            for day in (one.start, (one.start + one.stop) / 2, one.stop)
        ]
        self.effects = {
            "worked": contrast[:, None][:, : int(contrast.any())],
            "observer_event": np.unique(np.reshape(changes, (len(changes), len(month))) * 1.0, axis=0).T,
            "teams": (observed.kind == TEAM_SHARE)[:, None] * 1.0,
            "round_odds": _indicators(round_, np.unique(round_[is_route_share])) * is_route_share[:, None],
            "season": _indicators(month % 12, np.unique(month[is_count] % 12)) * is_count[:, None],
            "round": in_round,
            "observer": observers,
            "observer_step": np.cumsum(in_round[:, ::-1], axis=1)[:, ::-1][:, 1:],
        }
        self.round_months = np.array([month[column > 0].min() for column in in_round.T], dtype=np.int64)
        self.named_share = observers.sum(axis=1) @ in_round / in_round.sum(axis=0)


def _strata(observed: Observations, records: Records) -> tuple[Floats, Floats]:
    """For each route's share: whether it is worked, less the part of its zone that is; and the variance of that."""
    counts, zones = records.counts, len(records.daily)
    if records.routes is None or not np.isfinite(records.routes.worked).any():
        return np.zeros(len(observed.kind)), np.zeros(len(observed.kind))
    worked = np.append(records.routes.worked, np.nan)
    walks = counts.take((counts.walks > 0) & np.isfinite(worked[counts.route]) & (counts.zone != ANYWHERE))
    dogs = walks.adults / np.bincount(walks.route, walks.walks)[walks.route]
    part = ratio(np.bincount(walks.zone, dogs * worked[walks.route], zones), np.bincount(walks.zone, dogs, zones))
    contrast = or_zero(worked[observed.route] - part[observed.zone]) * (observed.kind == ROUTE_SHARE)
    return contrast, or_zero(part * (1 - part))[observed.zone] * (contrast != 0)


def _indicators(values: Ints, levels: Ints) -> Floats:
    return np.asarray(values[:, None] == levels, dtype=np.float64)
