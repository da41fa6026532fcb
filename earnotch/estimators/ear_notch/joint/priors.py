"""What is believed before the records are read, and how the records revise it. docs/methods.md gives the reasons."""

from typing import Any

import numpy as np

from earnotch.estimators.arrays import Floats, Ints
from earnotch.estimators.ear_notch.joint.marks import log_odds
from earnotch.estimators.ear_notch.joint.model import Model
from earnotch.estimators.ear_notch.joint.nested import Solution
from earnotch.estimators.ear_notch.joint.observations import ROUTE_COUNT, ROUTE_SHARE, TEAM_SHARE
from earnotch.estimators.ear_notch.joint.records import PriorKnowledge
from earnotch.estimators.ear_notch.joint.silences import BEFORE
from earnotch.estimators.ear_notch.joint.spreads import SpikeAndSlab, Spread

_SURVIVAL_SD = 0.45
_UNKNOWN_SD = 10.0
_FIXED: dict[str, tuple[Any, Any]] = {
    # The mean and the standard deviation.
    "drift": (0, 0.12),
    "bend": (0, 0.04),
    "teams": (0, 0.3),
    "timing": (0, (0.2, 0.1)),
    "season": (0, 0.15),
    "moving": (0.05, 0.15),
    "growing_up": ((0.75, 0.95), (0.15, 0.05)),
}
_LEARNED = {
    # The usual standard deviation, and the weight of that belief.
    "zone_level": (1.0, 2),
    "zone_drift": (0.035, 2),
    "zone_walk": (0.035, 2),
    "walk": (0.035, 4),
    "breeding": (0.015, 1),
    "round": (0.05, 2),
    "round_odds": (0.025, 2),
    "observer": (0.2, 3),
}
_OF_SERIES = {
    # As above: for its level, and for its passing departures.
    TEAM_SHARE: ((0.1, 3), (0.07, 2)),
    ROUTE_SHARE: ((0.33, 1.5), (0.1, 1.5)),
    ROUTE_COUNT: (None, (0.04, 2)),
}
_BIRTHS_AND_DEATHS = 0.6
"""A year, for each dog. By chance alone they move a small ward's numbers."""
_EARLIER_WORK, _LOST_WORK = (0.7, 0.55), (1.0, 0.4)
"""Where there was any: its mean and standard deviation, as a share of what the usual pace gives."""
_OBSERVER_STEPS_A_MONTH, _OBSERVER_STEP_SD = 0.014, 0.3
_DAMPING = 0.6


def survival_prior(knowledge: PriorKnowledge) -> tuple[float, float]:
    """The mean and standard deviation of logit S."""
    if knowledge.survival_se is None:
        return log_odds(min(knowledge.survival, 0.99)), _SURVIVAL_SD
    centre = min(knowledge.survival, 1 - max(knowledge.survival_se, 1e-4))
    return log_odds(centre), float(np.clip(knowledge.survival_se / (centre * (1 - centre)), 1e-3, 2))


class Priors:
    """A normal prior for each parameter. `dogs` is a rough guess for each zone."""

    def __init__(self, model: Model, dogs: Floats) -> None:
        layout, at = model.layout, model.layout.at
        self.model, self.mean, self.variance = model, np.zeros(layout.size), np.full(layout.size, _UNKNOWN_SD**2)
        own = {"survival": survival_prior(model.knowledge), "level": (np.log(dogs).mean(), _UNKNOWN_SD)}
        for name, (mean, sd) in (_FIXED | own).items():
            self.mean[at[name]], self.variance[at[name]] = mean, np.square(sd)

        self.least, self.scale = np.zeros(layout.size), np.ones(layout.size)
        self.least[at["zone_walk"]] = _BIRTHS_AND_DEATHS / np.maximum(dogs, 20)[:, None]
        self.of_effects = {name: Spread(*belief) for name, belief in _LEARNED.items()}
        self.spreads: list[tuple[Ints, Spread]] = [(at[name].ravel(), own) for name, own in self.of_effects.items()]
        kinds = model.observed.kind[model.observed.first_rows]
        self.of_levels = {kind: Spread(*level) for kind, (level, _) in _OF_SERIES.items() if level}
        self.spreads += [(layout.series[kinds == kind, 0], spread) for kind, spread in self.of_levels.items()]
        self.spreads += [(layout.series[kinds == k, 1:].ravel(), Spread(*own[1])) for k, own in _OF_SERIES.items()]

        chances, unrecorded = model.silences.chance_lost, model.unrecorded
        is_before = np.arange(len(chances)) == BEFORE
        size, sd = np.where(is_before[:, None], _EARLIER_WORK, _LOST_WORK).T
        self.episodes = SpikeAndSlab(at["episode"], chances, size, sd, is_decided=True)
        self.least[at["zone_marks"]], self.scale[at["zone_marks"]] = unrecorded.chance_variance, unrecorded.usual**2
        self.variance[at["zone_marks"]] = unrecorded.chance_variance
        self.between_zones = [Spread(0.3, 1) for _ in chances]
        self.spreads += [(at["zone_marks"][unrecorded.episode == k], own) for k, own in enumerate(self.between_zones)]

        # Named observers have effects of their own, so there is less left for an unnamed change to explain.
        named = model.conditions.named_share
        chance = np.minimum(np.diff(model.conditions.round_months) * _OBSERVER_STEPS_A_MONTH, 0.3)
        chance *= 1 - 0.8 * np.minimum(named[1:], named[:-1])
        self.observer_steps = SpikeAndSlab(
            at["observer_step"], chance, 0 * chance, np.full(len(chance), _OBSERVER_STEP_SD), is_decided=False
        )
        self.mean[at["episode"]] = self.episodes.prior.mean[1] * chances
        self.variance[at["episode"]], self.variance[at["observer_step"]] = self.episodes.widest / 2, 0.05**2
        self.lost = np.where(chances > 0, np.maximum(chances, 0.5), 0)
        self._allow_for(self.lost)
        for spread in self.between_zones:
            spread.variance = spread.usual**2
        self._apply_spreads()

    def learn(self, start: Floats, solution: Solution) -> None:
        theta, posterior, where = start + solution.step, solution.variance, self.model.layout.at
        squares, freedom = (theta - self.mean) ** 2 / self.variance, np.maximum(1 - posterior / self.variance, 0)
        for at, spread in self.spreads:
            spread.learn(1 - self.least[at] / self.variance[at], squares[at], freedom[at])
        growth = solution.city_covariance[where["level"], where["episode"]] / posterior[where["episode"]]
        self.episodes.learn(start, solution, self.mean, self.variance, np.maximum(growth, 0))
        self.observer_steps.learn(start, solution, self.mean, self.variance, np.zeros(1))
        self.lost += _DAMPING * (self.episodes.cases.verdict - self.lost)
        self._allow_for(self.lost)
        self._apply_spreads()

    @property
    def series_variance(self) -> Floats:
        """For each observation: that of its series' own log odds."""
        variance = self.variance[self.model.layout.series][self.model.observed.series]
        return np.asarray(np.vecdot(self.model.own**2, variance))

    def _allow_for(self, lost: Floats) -> None:
        """Where work went unrecorded, it was uneven between zones and between half-years."""
        for number, spread in enumerate(self.between_zones):
            least, most = (0.02, 0.25) if number == BEFORE else (0.1, 0.5)
            spread.usual = float(np.sqrt(least**2 + lost[number] * most**2))
        periods = self.model.unrecorded.silent_periods
        likeliest = (self.model.unrecorded.in_episode[:, periods] @ lost).max(axis=0)
        self.variance[self.model.layout.at["half_year"]] = 0.05**2 + likeliest * 0.45**2

    def _apply_spreads(self) -> None:
        for at, spread in self.spreads:
            self.variance[at] = self.least[at] + self.scale[at] * spread.variance
