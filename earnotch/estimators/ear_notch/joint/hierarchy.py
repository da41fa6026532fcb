"""The normal prior that each parameter has in the fit, and how the records revise it between steps."""

import numpy as np

from earnotch.estimators.arrays import DAYS_PER_YEAR, Floats, Ints
from earnotch.estimators.ear_notch.joint.marks import log_odds
from earnotch.estimators.ear_notch.joint.model import Model
from earnotch.estimators.ear_notch.joint.nested import Solution
from earnotch.estimators.ear_notch.joint.observations import ROUTE_COUNT, ROUTE_SHARE, TEAM_SHARE
from earnotch.estimators.ear_notch.joint.priors import PRIORS, Prior
from earnotch.estimators.ear_notch.joint.records import PriorKnowledge
from earnotch.estimators.ear_notch.joint.silences import BEFORE
from earnotch.estimators.ear_notch.joint.spreads import SpikeAndSlab, Spread
from earnotch.estimators.ear_notch.joint.sudden import SuddenChanges
from earnotch.estimators.ear_notch.joint.zone_sizes import expected_levels

_FIXED = {name: [getattr(PRIORS, name)] for name in ("drift", "bend", "teams", "worked", "season", "moving", "misread")}
_FIXED |= {"timing": [PRIORS.timing_of_teams, PRIORS.timing_of_routes], "growing_up": [PRIORS.pups, PRIORS.young]}
_FIXED |= {"observer_event": [PRIORS.observer_step]}
_LEARNED = ("zone_drift", "zone_walk", "walk", "breeding", "round", "round_odds", "observer")
_LEVELS = {TEAM_SHARE: PRIORS.team_level, ROUTE_SHARE: PRIORS.route_level}
_DRIFTS = {TEAM_SHARE: PRIORS.team_drift, ROUTE_SHARE: PRIORS.route_drift, ROUTE_COUNT: PRIORS.count_drift}
_LEFT_IF_NONE = {"earlier": 0.08, "lost": 0.2, "half_year": 0.11}
"""The part of each spread that stays when no work seems to have been missed, so that the fit can change its mind."""
_MOST_CHANCE_OF_STEP = 0.3
_FEWEST_DOGS = 20
_DAMPING = 0.6


def survival_prior(knowledge: PriorKnowledge) -> tuple[float, float]:
    """The mean and standard deviation of logit S."""
    if knowledge.survival_se is None:
        return log_odds(min(knowledge.survival, 0.99)), PRIORS.survival.sd
    centre = min(knowledge.survival, 1 - max(knowledge.survival_se, 1e-4))
    return log_odds(centre), float(np.clip(knowledge.survival_se / (centre * (1 - centre)), 1e-3, 2))


class Hierarchy:
    """A parameter's variance is `least` plus `scale` times that of its spread. `dogs` is a guess for each zone."""

    def __init__(self, model: Model, dogs: Floats) -> None:
        layout, at, levels = model.layout, model.layout.at, expected_levels(model.records)
        self.model, self.mean, self.variance = model, np.zeros(layout.size), np.full(layout.size, PRIORS.level.sd**2)
        for name, priors in _FIXED.items():
            self.mean[at[name]], self.variance[at[name]] = _means_and_variances(priors)
        self.mean[at["survival"]], sd = survival_prior(model.knowledge)
        self.variance[at["survival"]], self.mean[at["level"]] = sd**2, np.log(dogs).mean()

        self.least, self.scale = np.zeros(layout.size), np.ones(layout.size)
        self.mean[at["zone_level"][:, 0]], self.least[at["zone_level"][:, 0]] = levels.mean, levels.variance
        self._by_chance = PRIORS.turnover.mean / np.maximum(dogs, _FEWEST_DOGS)[:, None]
        self.of_effects = {name: Spread.of(getattr(PRIORS, name)) for name in _LEARNED}
        self.of_effects["zone_level"] = Spread.of(levels.spread)
        self.spreads: list[tuple[Ints, Spread]] = [(at[name].ravel(), own) for name, own in self.of_effects.items()]
        kinds = model.observed.kind[model.observed.first_rows]
        self.of_levels = {kind: Spread.of(prior) for kind, prior in _LEVELS.items()}
        self.spreads += [(layout.series[kinds == kind, 0], spread) for kind, spread in self.of_levels.items()]
        self.spreads += [(layout.series[kinds == k, 1:].ravel(), Spread.of(prior)) for k, prior in _DRIFTS.items()]

        self.episodes, self.sudden = self._episodes(), self._sudden_changes()
        self.lost = np.where(model.silences.chance_lost > 0, np.maximum(model.silences.chance_lost, 0.5), 0)
        self._allow_for_missed_work()
        for spread in self.between_zones:
            spread.variance = spread.usual**2
        self._apply_spreads(self.mean)

    @property
    def series_variance(self) -> Floats:
        """For each observation: that of its series' own log odds."""
        variance = self.variance[self.model.layout.series][self.model.observed.series]
        return np.asarray(np.vecdot(self.model.own**2, variance))

    def _episodes(self) -> SpikeAndSlab:
        at, chances, unrecorded = self.model.layout.at, self.model.silences.chance_lost, self.model.unrecorded
        is_before = np.arange(len(chances)) == BEFORE
        size, variance = _means_and_variances([PRIORS.earlier_work if own else PRIORS.lost_work for own in is_before])
        episodes = SpikeAndSlab(at["episode"], chances, size, np.sqrt(variance))
        self.mean[at["episode"]], self.variance[at["episode"]] = size * chances, episodes.widest / 2
        self.least[at["zone_marks"]], self.scale[at["zone_marks"]] = unrecorded.chance_variance, unrecorded.usual**2
        self.variance[at["zone_marks"]] = unrecorded.chance_variance
        self.between_zones = [Spread.of(PRIORS.earlier_by_zone if own else PRIORS.lost_by_zone) for own in is_before]
        self.spreads += [(at["zone_marks"][unrecorded.episode == k], own) for k, own in enumerate(self.between_zones)]
        return episodes

    def _sudden_changes(self) -> SuddenChanges:
        """The losses, and then the steps between rounds. Named observers leave less for a step to explain."""
        at, losses, conditions = self.model.layout.at, self.model.losses, self.model.conditions
        is_half = np.arange(losses.untold) < losses.half_years
        priors = [PRIORS.fall if own else PRIORS.long_fall for own in is_half]
        whole = (losses.stop - losses.start)[: losses.untold] / (DAYS_PER_YEAR * np.where(is_half, 0.5, 1))
        named = np.minimum(conditions.named_share[1:], conditions.named_share[:-1])
        steps = np.minimum(np.diff(conditions.round_months) * PRIORS.observer_step.chance, _MOST_CHANCE_OF_STEP)
        chance = np.append(
            whole * [one.chance for one in priors], steps * (1 - (1 - PRIORS.named_change.chance) * named)
        )
        sudden = SuddenChanges(
            np.append(at["fall"][: losses.untold], at["observer_step"]),
            chance,
            *_means_and_variances(priors + [PRIORS.observer_step] * len(steps)),
        )
        self.mean[sudden.at], self.variance[sudden.at] = sudden.mean, sudden.working_variance

        # A declared event may be no more than the removals that are recorded for its months.
        declared, removed = at["fall"][losses.untold :], losses.middle[losses.fitted :]
        is_recorded = [((one.start < removed) & (removed < one.stop)).any() for one in losses.events]
        self.mean[declared], self.variance[declared] = np.where(is_recorded, 0, PRIORS.event.mean), PRIORS.event.sd**2
        return sudden

    def learn(self, start: Floats, solution: Solution) -> None:
        theta, posterior, where = start + solution.step, solution.variance, self.model.layout.at
        squares, freedom = (theta - self.mean) ** 2 / self.variance, np.maximum(1 - posterior / self.variance, 0)
        for at, spread in self.spreads:
            spread.learn(1 - self.least[at] / self.variance[at], squares[at], freedom[at])
        growth = solution.city_covariance[where["level"], where["episode"]] / posterior[where["episode"]]
        self.episodes.learn(start, solution, self.mean, self.variance, np.maximum(growth, 0))
        self.sudden.learn(start, solution, self.mean, self.variance)
        self.lost += _DAMPING * (self.episodes.cases.verdict - self.lost)
        self._allow_for_missed_work()
        self._apply_spreads(theta)

    def _allow_for_missed_work(self) -> None:
        """Where work went unrecorded, it was uneven between zones and between half-years."""
        for number, spread in enumerate(self.between_zones):
            name, prior = ("earlier", PRIORS.earlier_by_zone) if number == BEFORE else ("lost", PRIORS.lost_by_zone)
            spread.usual = prior.sd * float(np.sqrt(_LEFT_IF_NONE[name] ** 2 + self.lost[number]))
        periods = self.model.unrecorded.silent_periods
        likeliest = (self.model.unrecorded.in_episode[:, periods] @ self.lost).max(axis=0)
        variance = PRIORS.lost_by_half_year.sd**2 * (_LEFT_IF_NONE["half_year"] ** 2 + likeliest)
        self.variance[self.model.layout.at["half_year"]] = variance

    def _apply_spreads(self, theta: Floats) -> None:
        """After a loss the number of dogs may come back sooner or later than is usual, so its walks may go farther."""
        model, at = self.model, self.model.layout.at
        depths, follows = model.depths(theta), model.timeline.steps_after(model.losses.middle)
        common, doubt = depths.mean(axis=0), PRIORS.recovery_doubt.sd**2
        self.least[at["walk"]] = doubt * common**2 @ follows
        self.least[at["zone_walk"]] = self._by_chance + doubt * (depths - common) ** 2 @ follows
        for own, spread in self.spreads:
            self.variance[own] = self.least[own] + self.scale[own] * spread.variance


def _means_and_variances(priors: list[Prior]) -> tuple[Floats, Floats]:
    return np.array([prior.mean for prior in priors]), np.array([prior.sd**2 for prior in priors])
