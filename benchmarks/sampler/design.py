"""All that the model needs of one city, worked out once."""

import numpy as np

from benchmarks.sampler.places import Calendar, Spans, cohorts
from earnotch.estimators.arrays import DAYS_PER_YEAR, Flags, Floats, Ints
from earnotch.estimators.ear_notch.joint.marks import UnrecordedMarks, joining_adults
from earnotch.estimators.ear_notch.joint.observations import ROUTE_COUNT, ROUTE_SHARE, TEAM_SHARE, gather
from earnotch.estimators.ear_notch.joint.priors import PRIORS
from earnotch.estimators.ear_notch.joint.records import PriorKnowledge, Records
from earnotch.estimators.ear_notch.joint.silences import find_silences
from earnotch.estimators.ear_notch.joint.zone_sizes import expected_levels

_MOST_CHANCE_OF_STEP = 0.3


class Design:
    """Places are the observations, and then every zone at each loss's middle, removal's start and month of interest.

    The effects that may be absent are the untold losses, then the steps j, then the episodes e.
    """

    def __init__(self, records: Records, knowledge: PriorKnowledge) -> None:
        joined, starts = joining_adults(records), records.month_starts
        self.records, self.knowledge, self.zones = records, knowledge, joined.shape[1]
        self.observed = observed = gather(records, joined)
        self._refuse_what_is_not_written()
        counted = np.append(observed.month, [survey.month for survey in records.surveys]).astype(np.int64)
        self.calendar = Calendar(starts[counted.min()], starts[counted.max() + 1])
        self.levels, self.silences = expected_levels(records), find_silences(records, knowledge)
        self.unrecorded = UnrecordedMarks(records, self.silences, counted.max())
        self.is_count = observed.kind == ROUTE_COUNT
        self.has_no_marks = np.bincount(observed.zone, observed.found * ~self.is_count, self.zones) == 0
        self._find_losses()
        self._find_rounds()

        months = [counted.max(), max(counted.max() - 12, 0), *(survey.month for survey in records.surveys)]
        days = [self.losses.middle, self.losses.start[self.untold :], starts[np.array(months) + 1]]
        others = np.repeat(np.concatenate(days), self.zones)
        self.day = np.append(observed.day, others)
        self.zone = np.append(observed.zone, np.arange(len(others)) % self.zones)
        grid = np.arange(len(observed.day), len(self.day)).reshape(-1, self.zones)
        self.middles, self.removals, self.month_ends = np.split(grid, np.cumsum([len(part) for part in days[:2]]))
        until = np.append(starts[observed.month], others).astype(np.int64)
        self.cohorts = cohorts(joined, self.zone, self.day, until, np.pad(observed.fresh, ((0, 0), (0, len(others)))))

        edges = [self.untold, self.untold + len(self.step_chance)]
        self.kinds_of_effect = np.split(np.arange(edges[1] + len(self.silences.chance_lost)), edges)
        self.chance = np.concatenate([self.loss_chance, self.step_chance, self.silences.chance_lost])
        slabs = [*self.loss_priors, *[PRIORS.observer_step] * len(self.step_chance), PRIORS.earlier_work]
        slabs += [PRIORS.lost_work] * (len(self.chance) - len(slabs))
        self.slab_mean, self.slab_sd = np.array([(prior.mean, prior.sd) for prior in slabs]).T

    def _refuse_what_is_not_written(self) -> None:
        records, knowledge = self.records, self.knowledge
        parts = {
            "declared events": knowledge.events,
            "a standard error of survival": knowledge.survival_se,
            "recaptures": records.death_rates,
            "a survival for some dogs": any(part.survival for part in records.releases),
            "worked routes": records.routes and np.isfinite(records.routes.worked).any(),
            "routes in no zone": not self.observed.is_zoned.all(),
            "removals in no zone": records.removals and records.removals.dogs[-1].any(),
        }
        if found := [name for name, is_there in parts.items() if is_there]:
            raise NotImplementedError(f"The sampler's model lacks {', '.join(found)}")

    def _find_losses(self) -> None:
        knots, starts, removals = np.maximum(self.calendar.knots, 0), self.records.month_starts, self.records.removals
        months = np.flatnonzero(removals.dogs.any(axis=0)) if removals else np.zeros(0, np.int64)
        parts = (removals.dogs, removals.examined, removals.marked) if removals else np.zeros((3, self.zones + 1, 0))
        self.removed, self.examined, self.removed_marks = (part[:-1, months] for part in parts)
        self.losses = Spans(
            np.concatenate([knots[:-1], knots[:-2], starts[months]]),
            np.concatenate([knots[1:], knots[2:], starts[months + 1]]),
        )
        self.loss_priors = [PRIORS.fall] * len(knots[1:]) + [PRIORS.long_fall] * len(knots[2:])
        self.untold = len(self.loss_priors)
        within = np.append(2 * np.diff(knots), knots[2:] - knots[:-2]) / DAYS_PER_YEAR
        self.loss_chance = within * [prior.chance for prior in self.loss_priors]
        ahead = 2 * (self.calendar.knots[:-1] - self.losses.middle[:, None]) / DAYS_PER_YEAR
        self.steps_after_loss = ((ahead > -1 + 1e-9) & (ahead <= 1 + 1e-9)) * 1.0

    def _find_rounds(self) -> None:
        observed = self.observed
        latest = observed.month[observed.kind != TEAM_SHARE].max(initial=0)
        round_ = -((latest - observed.month) // 3)
        self.share_round = _indicators(round_, observed.kind == ROUTE_SHARE)
        self.count_round = rounds = _indicators(round_, self.is_count)
        self.season = _indicators(observed.month % 12, self.is_count)
        self.observer = _indicators(observed.observer, observed.observer >= 0)
        self.before_step = np.cumsum(rounds, axis=1)[:, :-1]
        months = np.array([observed.month[column > 0].min() for column in rounds.T])
        named = (observed.observer >= 0) @ rounds / rounds.sum(axis=0)
        left = 1 - (1 - PRIORS.named_change.chance) * np.minimum(named[1:], named[:-1])
        self.step_chance = np.minimum(np.diff(months) * PRIORS.observer_step.chance, _MOST_CHANCE_OF_STEP) * left


def _indicators(values: Ints, applies: Flags) -> Floats:
    return ((values[:, None] == np.unique(values[applies])) & applies[:, None]) * 1.0
