"""From each city's records and tables to the results, with every problem that a run reports."""

from collections.abc import Iterator
from dataclasses import replace

from earnotch.checks.checking import across_cities, check_cities, open_problems, with_sources_down
from earnotch.checks.outputs import faulty_tables
from earnotch.checks.snapshot import save_snapshot
from earnotch.core.progress import announce
from earnotch.evaluation.cache import CityResults, prune_cache, write_cached
from earnotch.evaluation.city import Tables
from earnotch.evaluation.indicators.comparisons import with_city_comparisons
from earnotch.evaluation.results import ACROSS_CITIES, FAULTY_TABLE, Results
from earnotch.mail.record import MailRecord
from earnotch.messages.problems import Problem
from earnotch.reports.content.revisions import revisions
from earnotch.schemas.outputs import column_types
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
    doubts = {city: tables.pop("problems") for city, tables in estimated.items()}
    checked = check_cities(changes.cities, estimated, settings, gazetteer, month)
    fresh = {city: CityResults(tables, doubts[city], checked[city]) for city, tables in estimated.items()}
    for city, own in fresh.items():
        write_cached(workspace, month, changes.digests[city], own)
    prune_cache(workspace, month, set(changes.digests.values()))

    every = {city: fresh.get(city) or changes.cached[city] for city in changes.digests}
    found = across_cities({city: own.checks for city, own in every.items()}, gazetteer)
    found += (Problem.from_row(row) for own in every.values() for row in own.problems.iter_rows(named=True))
    faulty = {problem.city for problem in found if problem.check == FAULTY_TABLE}
    tables = {city: own.tables for city, own in every.items()}
    tables |= with_city_comparisons({city: own for city, own in tables.items() if city not in faulty})
    with open_warehouse(workspace) as warehouse:
        inputs = warehouse.table("city_inputs").cast(column_types("inputs"))
        results = Results(month, tables, open_problems(warehouse, settings, found), inputs, changes.digests)
        if faults := faulty_tables(_uncached_tables(workspace, results)):
            results = replace(results, problems=open_problems(warehouse, settings, found + faults))
        save_snapshot(workspace, warehouse, month, found + faults, results.problems)
    return with_sources_down(workspace, results)


def _uncached_tables(workspace: Workspace, results: Results) -> Iterator[Tables]:
    """Those that rest on more than one city's records, and so are made and checked in every run."""
    yield {"problems": results.problems.select(*column_types("problems")), "inputs": results.inputs}
    mailed = MailRecord(workspace).stated_before(results.month)
    for city in results.sound_cities:
        yield {name: results.cities[city][name] for name in ACROSS_CITIES}
        yield {"revisions": revisions(workspace, results, city, mailed)}
