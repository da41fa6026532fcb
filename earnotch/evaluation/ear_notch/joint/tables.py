"""The tables that depend on the method, under `joint`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import polars as pl
from scipy.special import expit

from earnotch.estimators.ear_notch.change import RouteCounts
from earnotch.estimators.ear_notch.joint.fitting import FitError
from earnotch.estimators.ear_notch.joint.hierarchy import survival_prior
from earnotch.estimators.ear_notch.joint.learned import survival
from earnotch.estimators.estimate import Z_95, Estimate
from earnotch.evaluation.city import Tables
from earnotch.evaluation.ear_notch.changes import change_table
from earnotch.evaluation.ear_notch.joint.estimates import estimate_columns, failed_columns, sensitivity_table
from earnotch.evaluation.ear_notch.joint.figures import JointFit, fit_jointly
from earnotch.evaluation.ear_notch.joint.findings import (
    fit_table,
    learned_of,
    learned_table,
    next_steps_table,
    trend_table,
)
from earnotch.evaluation.ear_notch.joint.inputs import lacks_zones, prior_knowledge, records_of
from earnotch.evaluation.ear_notch.joint.other_surveys import usable_surveys
from earnotch.evaluation.ear_notch.joint.problems import fit_failed, problems_of, unknown_zones
from earnotch.evaluation.ear_notch.population import Population, as_in_the_paper, estimate_table, limits
from earnotch.evaluation.ear_notch.survival import Evidence, recaptures_used, survival_table
from earnotch.evaluation.frames import Columns, frame, month_texts
from earnotch.evaluation.register import Register
from earnotch.evaluation.surveys.builder import SurveyEstimate
from earnotch.messages.problems import problem_table
from earnotch.settings import Settings
from earnotch.settings.surveys import OWN_STUDY

JOINT_TABLES = ("learned", "trend", "next_steps", "by_method", "fit")


def joint_tables(
    population: Population,
    register: Register,
    routes: RouteCounts,
    evidence: dict[str, Evidence],
    settings: Settings,
    others: Sequence[SurveyEstimate],
) -> tuple[Population, Tables]:
    """The population with its fit, and the tables. There are none where no method could give an estimate."""
    city = population.city
    is_pooled = lacks_zones(city, population.sightings)
    is_detection_own = OWN_STUDY in [one.detection for one in (settings.surveys, *settings.areas_of(city.name))]
    surveys = partial(usable_surveys, city, others, is_pooled or city.is_pooled, is_detection_own)
    surveyed = max((one.month for is_baseline in (False, True) for one in surveys(is_baseline).values()), default=0)
    records = records_of(register, population.sightings, settings, evidence, is_pooled, surveyed)
    knowledge = prior_knowledge(city, settings, evidence, is_pooled)
    try:
        joint = fit_jointly(population, records, knowledge, is_pooled, surveys)
    except FitError:
        return _without_estimates(population), _failed(population)
    if not joint:
        return population, {}
    population, learned = replace(population, joint=joint), learned_of(joint)
    centre, spread = survival_prior(knowledge)
    prior = Estimate(*expit(centre + Z_95 * spread * np.array([0, -1, 1])).round(4))
    sources = {"setting": Evidence("ok", None, prior), "joint": Evidence("ok", None, survival(joint.posterior))}
    return population, {
        "estimates": estimate_table(population, lambda group: estimate_columns(population, joint, group)),
        "changes": change_table(population, routes),
        "survival": survival_table(city, evidence | sources, "joint"),
        "sensitivity": sensitivity_table(population, joint),
        "learned": learned_table(city, learned),
        "trend": trend_table(city, joint),
        "next_steps": next_steps_table(city, joint),
        "by_method": _by_method(population, joint),
        "fit": fit_table(city, joint, recaptures_used(evidence)),
        "problems": problem_table([*problems_of(city, joint, learned), *unknown_zones(city, settings)]),
    }


def _without_estimates(population: Population) -> Population:
    """So that no plan or projection falls back on `daily` unnoticed."""
    fits = {
        group: replace(fit, abundance=replace(fit.abundance, estimate=fit.abundance.estimate + np.nan))
        for group, fit in population.fits.items()
    }
    return replace(population, fits=fits)


def _failed(population: Population) -> Tables:
    city = population.city
    return {
        "estimates": estimate_table(population, lambda group: failed_columns(population, group)),
        "fit": frame(city.name, "fit", {"status": "failed"}),
        "problems": problem_table([fit_failed(city)]),
    }


def _by_method(population: Population, joint: JointFit) -> pl.DataFrame:
    figures = joint.figures
    found: dict[str, tuple[Any, ...]] = {
        "joint": (
            figures.estimate[0],
            figures.lower[0],
            figures.upper[0],
            ~joint.is_estimated[joint.belongs].all(axis=0),
        )
    }
    for method, fit in (("daily", population.fits["all"]), ("hiby2011", as_in_the_paper(population))):
        total = fit.abundance.total()
        lower, upper, _ = limits(total, population.estimation.model_copy(update={"method": method}))
        found[method] = total.estimate, lower, upper, np.isnan(fit.abundance.estimate).any(axis=0)
    parts: list[Columns] = []
    for method, values in found.items():
        months = np.flatnonzero(~np.isnan(values[0]))
        columns = {
            name: each[months] for name, each in zip(("estimate", "lower", "upper", "is_partial"), values, strict=True)
        }
        parts.append(columns | {"method": method, "month": month_texts(population.city, months)})
    return frame(population.city.name, "by_method", *parts)
