"""`plan.csv`, `scenarios.csv`, `projection.csv` and `projection_sensitivity.csv`."""

from earnotch.estimators.ear_notch.change import RouteCounts
from earnotch.evaluation.city import Tables
from earnotch.evaluation.ear_notch.population import Population
from earnotch.evaluation.frames import Columns, frame
from earnotch.evaluation.outlook.current import current_population
from earnotch.evaluation.outlook.plan import Planner, recent_work
from earnotch.evaluation.outlook.scenarios import scenario_columns
from earnotch.evaluation.outlook.totton import totton_columns
from earnotch.evaluation.register import Register
from earnotch.settings.planning import Plan

_SCENARIO_TABLES = ("scenarios", "projection", "projection_sensitivity")


def outlook_tables(population: Population, register: Register, routes: RouteCounts, plan: Plan) -> Tables:
    city, current = population.city, current_population(population, routes)
    planner = Planner(city, current, recent_work(register, plan), plan)
    found: list[Columns] = []
    if current.initial:
        found = totton_columns(population, routes, planner) if plan.model else scenario_columns(planner)
    tables = {name: frame(city.name, name, *found[n : n + 1]) for n, name in enumerate(_SCENARIO_TABLES)}
    return tables | {"plan": frame(city.name, "plan", planner.columns())}
