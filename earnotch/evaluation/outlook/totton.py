"""The scenarios on Totton's model, for those who set `[plan] model`."""

from dataclasses import replace

import numpy as np

from earnotch.estimators.arrays import Floats, Ints
from earnotch.estimators.ear_notch.change import VERDICTS, Comparison, RouteCounts
from earnotch.estimators.ear_notch.cohorts import Marks, marks_by_month
from earnotch.estimators.ear_notch.daily import Abundance
from earnotch.estimators.projection.calibration import DRAWS
from earnotch.estimators.projection.draws import standard_draws
from earnotch.estimators.projection.planning import YEARS
from earnotch.estimators.projection.scenarios import (
    EFFECTS,
    PARAMETERS,
    birth_rates,
    doubts,
    outlook,
    sensitivity,
)
from earnotch.estimators.projection.totton import (
    BIRTH_RATE_RANGE,
    Model,
    Stepping,
    balancing_competition,
    fit_to_register,
)
from earnotch.evaluation.ear_notch.marks import recent_average
from earnotch.evaluation.ear_notch.population import Population
from earnotch.evaluation.frames import Columns, Texts, month_text
from earnotch.evaluation.outlook.current import HIGHEST_SHARE, log_spread
from earnotch.evaluation.outlook.plan import Planner

_FITTED_OVER_MONTHS = (36, 24, 48, 60)
"""In order of preference: long enough for a trend to show, and short enough for the rates to hold."""


def totton_columns(population: Population, routes: RouteCounts, planner: Planner) -> list[Columns]:
    """Those of `scenarios`, `projection` and `projection_sensitivity`, for the zones in the latest city estimate."""
    city, plan, initial = population.city, planner.settings, planner.current.initial
    assert plan.model
    if population.joint and initial:
        # The fit below needs a whole register, which the joint model does not take for granted.
        month, fitted, fitted_from = len(city.months) - 1, None, -1
        births = birth_rates(standard_draws(1, DRAWS, seed=2)[0])
        model = _published(initial.adults.sum(axis=(0, 1)), initial.sterilised.sum(axis=(0, 1)), births)
        work = planner.work
        recent = planner.recent_operations / work.operations_per_mark * float(work.mix.sterilised_share)
    else:
        month = population.latest_month
        draws = _Draws(population, month)
        fitted, fitted_from = draws.fitted(routes, plan.model)
        model = fitted or draws.published()
        recent = float(recent_average(draws.operations[None, : month + 1])[0])
    efforts = {
        "carry_on": recent,
        "hold_steady": float(model.holding_rate[0] * model.intact[0] / 12),
        "stop": 0.0,
    }
    if plan.operations_per_month is not None:
        efforts["chosen"] = plan.operations_per_month
    rates = 12 * np.array(list(efforts.values()))[:, None] / model.intact
    found = outlook(model, rates, YEARS, plan.model)
    scenarios = {name: values for name, values in vars(found).items() if values.ndim == 1} | {
        "month": month_text(city, month),
        "scenario": list(efforts),
        "basis": "fitted" if fitted else "published",
        "fitted_from": month_text(city, fitted_from),
        "model": plan.model,
        "operations_per_month": list(efforts.values()),
        "caution": doubts(found) if planner.current.is_trusted else "contradiction",
    }
    scenario, year = np.indices(found.dogs.shape).reshape(2, -1)
    paths = {name: values.ravel() for name, values in vars(found).items() if values.ndim == 2}
    paths |= {"scenario": Texts(list(efforts), scenario), "year": year}
    effects = sensitivity(replace(model, sterilisation_rate=rates[0])).T
    return [scenarios, paths, dict(zip(EFFECTS, effects, strict=True)) | {"parameter": list(PARAMETERS)}]


class _Draws:
    """Versions of the city that its records allow. Survival moves the marks and the estimates together."""

    def __init__(self, population: Population, month: int) -> None:
        self.population, self.month = population, month
        self.fit = population.fits["all"]
        self.is_covered = ~np.isnan(self.fit.abundance.estimate[:, month])
        by_survival, self.count_error, self.earlier_error, self.birth_error = standard_draws()
        self.survival_error = by_survival * population.estimation.survival_se
        covered = [(layer.sterilised[self.is_covered].sum(axis=0), layer.survival) for layer in population.strata]
        self.operations = sum((operations for operations, _ in covered), np.zeros(1))
        none = Marks(*np.zeros((3, 1, 1)))
        self.marks = sum((marks_by_month(operations[None], survival) for operations, survival in covered), none)
        self.now = self._total(month)
        self.dogs = self._dogs(self.now, self.count_error)

    def _total(self, month: int) -> Abundance:
        return self.fit.abundance.take((np.flatnonzero(self.is_covered), slice(month, month + 1))).total()

    def _dogs(self, total: Abundance, error: Floats) -> Floats:
        return np.asarray(total.estimate * np.exp(log_spread(total) * error + total.gradient * self.survival_error))

    def _sterilised(self, months: Ints, dogs: Floats) -> Floats:
        """Draws by months."""
        alive, slope = self.marks.alive[0, months], self.marks.slope[0, months]
        moved = alive * np.exp(np.outer(self.survival_error, slope / np.maximum(alive, 1e-300)))
        return np.asarray(np.minimum(moved, HIGHEST_SHARE * dogs))

    def published(self) -> Model:
        sterilised = self._sterilised(np.array([self.month]), self.dogs[:, None])[:, 0]
        return _published(self.dogs, sterilised, birth_rates(self.birth_error))

    def fitted(self, routes: RouteCounts, stepping: Stepping) -> tuple[Model | None, int]:
        """With the month it was fitted from: an earlier estimate of the same zones, which routes do not dispute."""
        month, is_known = self.month, ~np.isnan(self.fit.abundance.estimate[self.is_covered])
        first = next((month - n for n in _FITTED_OVER_MONTHS if n <= month and is_known[:, month - n].all()), None)
        if first is None:
            return None, -1
        before = np.tile([first, month - 12], (len(self.is_covered), 1))
        comparison = Comparison(self.fit, before, np.array([month, month]), self.population.survival, is_city=True)
        verdicts = comparison.change(routes, self.population.estimation.survival_se).verdict
        if VERDICTS.index("conflict") in verdicts:
            return None, -1

        then = self._total(first)
        s0, s1, apart = (
            log_spread(then),
            log_spread(self.now),
            log_spread(comparison.ratio(comparison.is_compared))[0, 0],
        )
        together = np.clip((s0**2 + s1**2 - apart**2) / np.maximum(2 * s0 * s1, 1e-12), 0, 1)
        earlier = self._dogs(then, together * self.count_error + np.sqrt(1 - together**2) * self.earlier_error)
        months = np.arange(first, month + 1)
        dogs = earlier[:, None] * np.exp(np.outer(np.log(self.dogs / earlier), np.linspace(0, 1, len(months))))
        sterilised = self._sterilised(months, dogs)
        births, competition = fit_to_register(dogs, sterilised, self.operations[months[1:]].sum(), stepping)
        is_sound = (births > 0) & (competition > 0)
        if not (BIRTH_RATE_RANGE[0] <= births[0] <= BIRTH_RATE_RANGE[1] and is_sound[0] and is_sound.mean() >= 0.975):
            return None, -1
        births, competition = (
            np.fmin(np.fmax(births, 1e-3), 2 * BIRTH_RATE_RANGE[1]),
            np.fmax(competition, competition[is_sound].min()),
        )
        return Model.of(self.dogs - sterilised[:, -1], sterilised[:, -1], births, 0, competition), first


def _published(dogs: Floats, sterilised: Floats, births: Floats) -> Model:
    intact = dogs - sterilised
    return Model.of(intact, sterilised, births, 0, balancing_competition(births, intact, sterilised))
