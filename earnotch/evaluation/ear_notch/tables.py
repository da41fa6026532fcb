"""Every table that rests on a city's ear notches, its clinic records or its street counts."""

from collections.abc import Sequence
from functools import partial

from earnotch.estimators.ear_notch.change import RouteCounts
from earnotch.evaluation.city import City, Tables
from earnotch.evaluation.counts import Counts, read_surveys, route_counts
from earnotch.evaluation.ear_notch.changes import change_table
from earnotch.evaluation.ear_notch.joint.tables import JOINT_TABLES, joint_tables
from earnotch.evaluation.ear_notch.marks import strata
from earnotch.evaluation.ear_notch.population import (
    Population,
    cohort_table,
    estimate_population,
    estimate_table,
    group_columns,
)
from earnotch.evaluation.ear_notch.survival import (
    find_survival,
    sensitivity_table,
    source_used,
    survival_table,
    with_survival,
)
from earnotch.evaluation.frames import frame
from earnotch.evaluation.indicators.clinic import breeding_table, clinic_table, health_table
from earnotch.evaluation.indicators.comparisons import comparison_table
from earnotch.evaluation.indicators.street import effort_table, indicator_table, measure
from earnotch.evaluation.indicators.worked_routes import worked_route_table
from earnotch.evaluation.outlook.tables import outlook_tables
from earnotch.evaluation.register import Register, read_register
from earnotch.evaluation.surveys.builder import SurveyEstimate
from earnotch.settings import Settings


def ear_notch_tables(city: City, settings: Settings, others: Sequence[SurveyEstimate]) -> tuple[Population, Tables]:
    register, surveys = read_register(city), read_surveys(city)
    routes = route_counts(surveys, "adults", settings.estimate.window_months)
    population, tables = population_tables(register, surveys, routes, settings, others)
    measures, health = measure(population, surveys), health_table(city)
    return population, {
        "cohorts": cohort_table(population),
        **tables,
        "effort": effort_table(population),
        "indicators": indicator_table(population, measures, surveys),
        "clinic": clinic_table(register),
        "breeding": breeding_table(register, population.sightings),
        "health": health,
        "comparisons": comparison_table(population, measures, health),
        "worked_routes": worked_route_table(population, surveys),
        **outlook_tables(population, register, routes, settings.plan),
    }


def population_tables(
    register: Register, surveys: Counts, routes: RouteCounts, settings: Settings, others: Sequence[SurveyEstimate]
) -> tuple[Population, Tables]:
    """The tables that depend on the method."""
    city, estimation = register.city, settings.estimate
    layers = strata(register, estimation.survival, settings.survival)
    evidence = find_survival(city, estimation, layers, surveys)
    source = source_used(evidence, estimation)
    if source != "setting" and (local := evidence[source].survival):
        estimation, layers = with_survival(estimation, layers, local)

    population = estimate_population(city, estimation, layers)
    fitted: Tables = {}
    if estimation.method == "joint":
        population, fitted = joint_tables(population, register, routes, evidence, settings, others)
    if population.joint:
        return population, fitted
    by_window = {
        "estimates": estimate_table(population, partial(group_columns, population)),
        "changes": change_table(population, routes),
        "survival": survival_table(city, evidence, source),
        "sensitivity": sensitivity_table(population),
    }
    return population, by_window | {name: frame(city.name, name) for name in JOINT_TABLES} | fitted
