"""From each city's records and tables to the results, with every problem that a run reports."""

from earnotch.checks.checking import across_cities, check_cities, open_problems
from earnotch.checks.sources_down import with_sources_down
from earnotch.checks.standing import note_standing
from earnotch.core.progress import announce
from earnotch.evaluation.city import Tables
from earnotch.evaluation.indicators.comparisons import with_city_comparisons
from earnotch.evaluation.kept import Worked, forget_all_but, keep
from earnotch.evaluation.results import Results
from earnotch.messages.problems import Problem
from earnotch.settings.workspace import Workspace
from earnotch.sql.warehouse import open_warehouse
from earnotch.tasks.estimate import Changes
from earnotch.tasks.step import Step
from earnotch.values.places import Gazetteer


@Step
def check(workspace: Workspace, changes: Changes, estimated: dict[str, Tables]) -> Results:
    """Checks the cities that have changed, keeps them for the next run, and puts them with the others."""
    announce("Checking")
    settings, month, gazetteer = workspace.settings, changes.month, Gazetteer(workspace.settings, workspace)
    checked = check_cities(changes.cities, estimated, settings, gazetteer, month)
    fresh = {city: Worked(tables, tables.pop("problems"), checked[city]) for city, tables in estimated.items()}
    for city, worked in fresh.items():
        keep(workspace, month, changes.digests[city], worked)
    forget_all_but(workspace, month, set(changes.digests.values()))

    every = {city: fresh.get(city) or changes.kept[city] for city in changes.digests}
    tables = {city: worked.tables for city, worked in every.items()}
    found = across_cities({city: worked.checks for city, worked in every.items()}, gazetteer)
    found += (Problem.from_row(row) for worked in every.values() for row in worked.problems.iter_rows(named=True))
    with open_warehouse(workspace) as warehouse:
        note_standing(workspace, warehouse, month, found)
        problems, inputs = open_problems(warehouse, settings, found), warehouse.table("city_inputs")
    results = Results(month, with_city_comparisons(tables) if tables else tables, problems, inputs, changes.digests)
    return with_sources_down(workspace, results)
