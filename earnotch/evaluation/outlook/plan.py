"""The operations that each zone needs, and where more surveys would help most: `plan.csv`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from earnotch.core.months import month_label, parse_month
from earnotch.estimators.arrays import Floats, ratio
from earnotch.estimators.projection.calibration import DRAWS, Assumptions, assumptions_for, calibrate
from earnotch.estimators.projection.draws import band
from earnotch.estimators.projection.planning import RequiredEffort, Target, WorkMix, solve
from earnotch.evaluation.city import City
from earnotch.evaluation.ear_notch.marks import recent_average
from earnotch.evaluation.ear_notch.population import FEW, OK, STATUSES, city_status
from earnotch.evaluation.frames import Columns, Texts, month_texts, place_columns
from earnotch.evaluation.outlook.current import CurrentPopulation
from earnotch.evaluation.register import Register
from earnotch.settings.planning import Plan

_DEFAULT_HORIZON_MONTHS = 24
_OLDEST_ESTIMATE_MONTHS = 12


@dataclass(frozen=True)
class RecentWork:
    """How a programme has worked of late, which the plan and the scenarios carry on."""

    mix: WorkMix
    operations_per_mark: float
    """A little over one, since a few dogs die or are adopted."""
    operations: Floats
    """Operations a month in each zone, and last those with no zone."""


def recent_work(register: Register, plan: Plan) -> RecentWork:
    """The shares of females and of sterilisations are those of the last two years in which dogs were marked."""
    is_operation, marks = ~register.has_procedure("recaptured"), register.dogs * register.is_new_mark
    late = marks * (register.month > register.month[marks > 0].max(initial=0) - 24)
    females, males = (late @ register.has_sex(sex) for sex in ("female", "male"))
    unsexed = late.sum() - females - males
    female_share = (females + unsexed / 2) / late.sum() if late.any() else 0.5
    sterilised_share = late @ register.has_procedure("sterilised") / late.sum() if late.any() else 1
    # Dogs that are still held have no outcome yet.
    operations = register.dogs @ (is_operation & ~register.has_outcome("held"))
    return RecentWork(
        WorkMix(float(female_share if plan.female_share is None else plan.female_share), float(sterilised_share)),
        float(operations / np.sum(marks)) if marks.any() else 1,
        recent_average(register.monthly(is_operation)),
    )


class Planner:
    """Each zone is solved on its own, and the city needs their sum."""

    def __init__(self, city: City, current: CurrentPopulation, work: RecentWork, settings: Plan) -> None:
        self.city, self.current, self.work, self.settings = city, current, work, settings
        months = parse_month(settings.target_month) - city.months[-1] if settings.target_month else 0
        self._is_month_set = months > 0
        self.target = Target(settings.target_share, months if months > 0 else _DEFAULT_HORIZON_MONTHS)
        self.unit_cost = np.nan if settings.unit_cost is None else settings.unit_cost

    @cached_property
    def assumed(self) -> Assumptions:
        assert self.current.initial
        return assumptions_for(self.current.initial.total(), self.settings.uncatchable_share)

    @cached_property
    def required(self) -> RequiredEffort:
        """By the zones that have an estimate, and draws."""
        if not self.current.initial:
            return RequiredEffort(*np.zeros((4, 0, DRAWS + 1)))
        return solve(*calibrate(self.current.initial, self.assumed), self.work.mix, self.target)

    @property
    def reachable_share(self) -> float:
        """Exactly the target, unless some zone cannot reach it."""
        shares = self.required.share[:, 0]
        if (shares > self.target.share - 1e-9).all():
            return self.target.share
        return float(np.average(shares, weights=self.required.adults[:, 0]))

    @property
    def recent_operations(self) -> float:
        """Beside a need that leaves out the zones with no estimate, their operations would flatter the city."""
        recent, is_known = self.work.operations, self.current.is_known
        return float(recent.sum() - (0 if is_known.all() or not is_known.any() else recent[:-1] @ ~is_known))

    def columns(self) -> Columns:
        city, current, required, now = self.city, self.current, self.required, self.city.months[-1]
        reach, hold = (self._spread(x) * self.work.operations_per_mark for x in (required.to_reach, required.to_hold))
        lower, upper = band(reach)
        month = np.append(current.month.max(), current.month)
        is_old = (month >= 0) & (month < len(city.months) - 1 - _OLDEST_ESTIMATE_MONTHS)
        status = np.append(city_status(current.status[:, None], current.dogs[:, None]), current.status)
        weight = current.share_weight
        shares = np.where(current.is_known.any(), self.reachable_share, np.nan), self._spread(required.share)[1:, 0]
        by_place = {
            "dogs": _with_city(current.dogs),
            "marked_share": ratio(_with_city(current.marked_share * weight), _with_city(weight)),
            "unmarked_females": _with_city(current.unmarked_females),
            "rank": _ranks(current.unmarked_females),
            "operations_to_reach": reach[:, 0],
            "operations_to_reach_lower": lower,
            "operations_to_reach_upper": upper,
            "operations_to_hold": hold[:, 0],
            "cost_to_reach": reach[:, 0] * self.unit_cost,
            "cost_to_hold": hold[:, 0] * self.unit_cost,
            "survey_gain": np.append(np.nan, current.survey_gain),
            "survey_rank": _ranks(current.survey_gain),
            "dogs_at_target": self._spread(required.adults)[:, 0],
            "reachable_share": np.append(*shares).round(9),
        }
        # Every reason for a missing figure has its own status, but for a fit that failed.
        is_failed = np.isin(status, (OK, FEW)) & (month < 0)
        status = np.select([is_old, is_failed], [len(STATUSES), len(STATUSES) + 1], status)
        if current.is_whole:
            zones = len(city.zones)
            by_place = {name: np.append(x[0], np.full(zones, np.nan)) for name, x in by_place.items()}
            month = np.append(month[0], np.full(zones, -1))
            status = np.append(status[0], np.full(zones, STATUSES.index("no_sightings")))
        return (place_columns(city, np.arange(len(month))) | by_place) | {
            "month": month_label(now),
            "estimate_month": month_texts(city, month),
            "target_share": self.target.share,
            "target_month": month_label(now + self.target.months),
            "is_target_month_set": self._is_month_set,
            "recent_operations": np.append(self.recent_operations, self.work.operations[:-1]),
            "currency": self.settings.currency,
            "female_share": self.work.mix.female_share,
            "status": Texts((*STATUSES, "old_estimate", "fit_failed"), status),
        }

    def _spread(self, known: Floats) -> Floats:
        """The city and then every zone, by draws."""
        zones = np.full((len(self.current.month), DRAWS + 1), np.nan)
        zones[self.current.is_known] = known
        return _with_city(zones)


def _with_city(zones: Floats) -> Floats:
    """The total of the zones that are known, and then the zones. They are the first axis."""
    total = np.where(np.isnan(zones).all(axis=0), np.nan, np.nansum(zones, axis=0))
    return np.concatenate([total[None], zones])


def _ranks(zones: Floats) -> Floats:
    """1 for the largest. The city, which comes first, has none."""
    return np.append(np.nan, np.where(np.isnan(zones), np.nan, np.argsort(np.argsort(-zones, kind="stable")) + 1))
