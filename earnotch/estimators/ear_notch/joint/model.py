"""What the model expects each observation to be, and how that changes with each parameter.

    share seen      = expit(logit(φ + (1 - φ) M / N) + the log odds of the teams or the route)
    adults on route = walks × N × exp(the route's reach + season + round + observer)

docs/joint-model.md has every equation.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from earnotch.estimators.arrays import Floats, Ints, or_zero, ratio
from earnotch.estimators.ear_notch.joint.design import Conditions, Timeline
from earnotch.estimators.ear_notch.joint.losses import Losses
from earnotch.estimators.ear_notch.joint.marks import RecordedMarks, UnrecordedMarks, joining_adults
from earnotch.estimators.ear_notch.joint.nested import Layout
from earnotch.estimators.ear_notch.joint.observations import ROUTE_COUNT, ROUTE_SHARE, TEAM_SHARE, gather
from earnotch.estimators.ear_notch.joint.records import PriorKnowledge, Records
from earnotch.estimators.ear_notch.joint.silences import find_silences

_SMALL_DEPARTURE = 0.5
"""Of log N, of log odds, or of marks as a share of themselves. Beyond it a departure is real, and is followed."""


@dataclass(frozen=True)
class Places:
    """Zones on days, at which marks are wanted. Each of these is followed by every zone at every loss."""

    zone: Ints
    month: Ints
    day: Floats
    fresh: Floats
    passed: Floats
    years_since: Floats
    wanted: int


@dataclass(frozen=True)
class MarksAlive:
    total: Floats
    departure: Floats
    """The part that is only the zone's or the half-year's difference from what was expected."""
    arrived: Floats
    """The part that came from other zones."""
    slopes: dict[str, Floats]
    """Places by columns, for each effect."""


@dataclass(frozen=True)
class Expected:
    value: Floats
    """The share marked, or the adults counted."""
    usual: Floats
    """The same without the small departures of its zone and series. The slopes and the variance are those of this."""
    residual: Floats
    upper: Floats
    """Slopes by the parameters of its zone and the city. For adults they, and the residual, are relative."""
    own: Floats
    """Slopes by those of its series."""
    by_marks: Floats
    factor: Floats
    """What multiplies the odds of the share, or N."""


class Model:
    def __init__(self, records: Records, knowledge: PriorKnowledge) -> None:
        self.records, self.knowledge, joined = records, knowledge, joining_adults(records)
        self.observed = observed = gather(records, joined)
        counted = np.append(observed.month, [survey.month for survey in records.surveys]).astype(np.int64)
        self.zones, self.last_counted = joined.shape[1], int(counted.max())
        self.silences = find_silences(records, knowledge)
        self.recorded = RecordedMarks(records, joined, knowledge.survival)
        self.unrecorded = UnrecordedMarks(records, self.silences, self.last_counted)
        starts = records.month_starts
        self.timeline = Timeline(starts[counted.min()], starts[self.last_counted + 1])
        self.losses = Losses(records, knowledge.events, self.timeline)
        self.conditions = Conditions(observed, records, knowledge.events)
        self.is_count = observed.kind == ROUTE_COUNT
        ages = [None if part.is_survival_for_age else part.age for part in records.releases]
        self.ages = np.array([[age == "pup", age == "young"] for age in ages]) * 1.0

        trend, self.own = self.timeline.trend(observed.day), self.timeline.own(observed.day)
        sizes = {name: columns.shape[1] for name, columns in (trend | self.conditions.effects).items()}
        by_zone = {name: sizes.pop(name) for name in trend if name.startswith("zone_")}
        by_zone["zone_marks"] = self.unrecorded.usual.shape[1]
        sizes |= {"survival": 1, "moving": 1, "misread": 1, "growing_up": 2, "timing": 2, "fall": self.losses.fitted}
        sizes |= {"episode": len(self.silences.chance_lost), "half_year": len(self.unrecorded.silent_periods)}
        self.layout = Layout(by_zone, sizes, self.zones, len(observed.first_rows), self.own.shape[1])
        self.effects = np.hstack(list(self.conditions.effects.values()))
        first = self.layout.columns[next(iter(self.conditions.effects))].start
        self.effect_columns = slice(first, first + self.effects.shape[1])

        # Routes in no zone follow the city.
        self._zone_or_city = np.where(observed.is_zoned, observed.zone, self.zones)
        shortfall = self.losses.shortfall(observed.day)
        falls = -_with_mean(self.losses.reaches)[self._zone_or_city] * shortfall[:, : self.losses.fitted]
        self.trend, self._shortfall = self.matrix(trend | {"fall": falls}), shortfall[:, self.losses.fitted :]
        self.trend[~observed.is_zoned, : self.layout.local] = 0
        self._trend_at_removals = self.trend_of_zones(self.losses.start[self.losses.fitted :])
        self.undated = observed.undated[:, None] * (observed.kind[:, None] == [TEAM_SHARE, ROUTE_SHARE])
        self.counted = self.places(observed.zone, observed.month, observed.day, observed.fresh)

    def matrix(self, effects: dict[str, Floats]) -> Floats:
        """The effects' columns among those of a zone and the city."""
        whole = np.zeros((len(next(iter(effects.values()))), self.layout.upper.shape[1]))
        for name, columns in effects.items():
            whole[:, self.layout.columns[name]] = columns
        return whole

    def trend_of_zones(self, day: Floats) -> Floats:
        """Zones by days by columns: the slopes of log N, which recorded removals then take from."""
        slopes = np.repeat(self.matrix(self.timeline.trend(day))[None], self.zones, axis=0)
        shortfall = self.losses.shortfall(day)[:, : self.losses.fitted]
        slopes[..., self.layout.columns["fall"]] = -self.losses.reaches[:, None] * shortfall
        return slopes

    def depths(self, theta: Floats) -> Floats:
        """Zones by losses."""
        removals = self.losses.removal_depths(np.matvec(self._trend_at_removals, theta[self.layout.upper]))
        return np.hstack([self.losses.reaches * theta[self.layout.at["fall"]], removals])

    def places(self, zone: Ints, month: Ints, day: Floats, fresh: Floats) -> Places:
        wanted, starts = len(zone), self.records.month_starts
        zones, days = np.repeat(np.arange(self.zones), len(self.losses.middle)), np.tile(self.losses.middle, self.zones)
        months = self.records.month_of(days.astype(np.int64))
        so_far = self.recorded.monthly[:, zones, months] * (days - starts[months]) / np.diff(starts)[months]
        zone, month, day = np.append(zone, zones), np.append(month, months), np.append(day, days)
        return Places(zone, month, day, np.hstack([fresh, so_far]), *self.unrecorded.exposure(zone, day), wanted)

    def marks(self, theta: Floats, places: Places, depths: Floats | None = None) -> MarksAlive:
        every, wanted, losses = self._marks_with_no_loss(theta, places), slice(places.wanted), self.losses
        survival, zone, day = expit(theta[self.layout.at["survival"][0]]), places.zone[wanted], places.day[wanted]
        at_losses = every.total[places.wanted :].reshape(self.zones, -1)
        lost = losses.marks_lost(self.depths(theta) if depths is None else depths, at_losses, survival)
        passed = losses.passed(day)
        left = passed * survival ** losses.years_since(day)
        total = every.total[wanted] - np.vecdot(left, lost.marks[zone])
        kept = np.clip(1 + or_zero(ratio(total - every.total[wanted], every.total[wanted])), 0.1, 2)
        by_depth = (left * lost.slope[zone] * losses.later(lost.depth[zone], passed))[:, : losses.fitted]
        slopes = {name: columns[wanted] * kept[:, None] for name, columns in every.slopes.items()}
        slopes["fall"] = -by_depth * losses.reaches[zone]
        return MarksAlive(total, every.departure[wanted] * kept, every.arrived[wanted] * kept, slopes)

    def _marks_with_no_loss(self, theta: Floats, places: Places) -> MarksAlive:
        at, zone, periods = self.layout.at, places.zone, self.unrecorded.silent_periods
        odds, moving = theta[at["survival"][0]], theta[at["moving"][0]]
        found = self.recorded.survivors(odds, moving, zone, places.month, places.day, places.fresh)
        sizes = np.exp(theta[at["zone_level"][:, 0]])
        # Marks that leave their zone spread over the city as its dogs are spread.
        arriving, weights = (sizes / sizes.sum())[zone], 1 + self.ages @ (theta[at["growing_up"]] - 1)
        alive, by_odds, by_moving = (own + arriving * all_ for own, all_ in zip(found.stayed, found.moved, strict=True))

        survival = expit(odds)
        left = places.passed * np.exp(np.log(survival) * places.years_since)
        usual = left * self.unrecorded.usual[zone]
        hidden = usual * (self.unrecorded.in_episode @ theta[at["episode"]])[zone]
        foreseen = weights @ alive + hidden.sum(axis=1)
        episodes = self.unrecorded.episode[zone]
        by_episode = _by_episode(usual, episodes, self.unrecorded.in_episode.shape[2])
        # A busy half-year takes from the others of its episode. Otherwise it would hide what the episode holds in all.
        spread_evenly = np.take_along_axis(by_episode, episodes[:, periods], axis=1) * self.unrecorded.part[zone]
        by_half_year = usual[:, periods] - spread_evenly
        departures = np.vecdot(left, theta[at["zone_marks"]][zone]) + by_half_year @ theta[at["half_year"]]
        slopes = {
            "survival": (weights @ by_odds + (1 - survival) * np.vecdot(hidden, places.years_since))[:, None],
            "moving": (weights @ by_moving)[:, None],
            "growing_up": alive.T @ self.ages,
            "episode": by_episode,
            "half_year": by_half_year,
            "zone_marks": left,
        }
        return MarksAlive(foreseen + departures, departures, arriving * (weights @ found.moved[0]), slopes)

    def expect(self, theta: Floats, series_variance: Floats | float = 0) -> Expected:
        """A zone's fitted departures hold some of its counts' own noise. Slopes and weights that rested on them would
        lean the same way in every zone, and in a city of many zones that would outweigh all that is known of the
        city's parameters. So they are taken where the departures are zero.
        """
        observed, layout, is_count, depths = self.observed, self.layout, self.is_count, self.depths(theta)
        upper, own = theta[layout.upper][observed.zone], theta[layout.series][observed.series]
        removed = np.vecdot(self._shortfall, _with_mean(depths[:, self.losses.fitted :])[self._zone_or_city])
        dogs = np.exp(np.vecdot(self.trend, upper) - removed)
        marks, misread = self.marks(theta, self.counted, depths), theta[layout.at["misread"][0]]
        alive = marks.total + self.undated @ theta[layout.at["timing"]]

        passing = slice(layout.columns["zone_drift"].start, layout.columns["zone_walk"].stop)
        usual_dogs = dogs * np.exp(-_small(np.vecdot(self.trend[:, passing], upper[:, passing])))
        leeway = _SMALL_DEPARTURE * np.abs(alive) + 0.01 * usual_dogs
        usual_share = (alive - np.clip(marks.departure, -leeway, leeway)) / usual_dogs
        steady = np.clip(misread + (1 - misread) * usual_share, 0, 1)

        series = np.vecdot(self.own, own)
        log_factor = self.effects @ theta[layout.upper[0, self.effect_columns]] + series
        # It is the routes' shares, and not their log odds, whose mean is the zone's.
        between = series_variance + self.conditions.stratum_variance * theta[layout.at["worked"]].sum() ** 2
        log_factor -= np.where(is_count, 0, (0.5 - steady) * between / (1 + between / 4))
        factor, usual_factor = np.exp(log_factor), np.exp(log_factor - _small(series - is_count * own[:, 0]))
        seen = _seen(misread + (1 - misread) * alive / dogs, factor)[0]
        usual_seen, slope = _seen(steady, usual_factor)
        value = np.where(is_count, dogs * factor * observed.size, seen)
        usual = np.where(is_count, usual_dogs * usual_factor * observed.size, usual_seen)
        residual = np.where(
            is_count, observed.found / np.where(is_count, value, 1) - 1, observed.found / observed.size - value
        )

        by_share = np.where(is_count, 0, slope * (1 - misread))
        by_marks, by_factor = by_share / usual_dogs, np.where(is_count, 1, slope * steady * (1 - steady))
        jacobian = np.where(is_count, 1, -by_share * usual_share)[:, None] * self.trend
        jacobian[:, self.effect_columns] = by_factor[:, None] * self.effects
        # Arrivals grow with the zone, so they say nothing of its size.
        jacobian[:, layout.columns["zone_level"].start] += by_marks * marks.arrived * (1 - 1 / self.zones)
        jacobian[:, layout.columns["misread"].start] = ~is_count * slope * (1 - usual_share)
        for name, columns in (marks.slopes | {"timing": self.undated}).items():
            jacobian[:, layout.columns[name]] += by_marks[:, None] * columns
        return Expected(value, usual, residual, jacobian, by_factor[:, None] * self.own, by_marks, factor)


def _seen(share: Floats, factor: Floats) -> tuple[Floats, Floats]:
    """With its odds multiplied, and the slope of that. Beyond 0 and 1 it goes on straight, to draw a stray fit back."""
    inside = np.clip(share, 0, 1)
    divisor = 1 - inside + inside * factor
    slope = factor / divisor**2
    return inside * factor / divisor + slope * (share - inside), slope


def _small(departure: Floats) -> Floats:
    return np.clip(departure, -_SMALL_DEPARTURE, _SMALL_DEPARTURE)


def _with_mean(zones: Floats) -> Floats:
    return np.vstack([zones, zones.mean(axis=0)])


def _by_episode(values: Floats, episode: Ints, episodes: int) -> Floats:
    """Each row's sum over the periods of each episode. Periods in none are worth nothing."""
    cells = np.arange(len(values))[:, None] * episodes + np.maximum(episode, 0)
    return np.bincount(cells.ravel(), values.ravel(), len(values) * episodes).reshape(-1, episodes).astype(np.float64)
