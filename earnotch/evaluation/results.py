"""Everything that a month's run finds, city by city."""

from dataclasses import dataclass

import polars as pl

from earnotch.evaluation.checking import check_cities, open_problems
from earnotch.evaluation.city import City, Tables, cities
from earnotch.evaluation.comparisons import with_city_comparisons
from earnotch.evaluation.ear_notch import ear_notch_tables
from earnotch.evaluation.other_methods import other_method_tables
from earnotch.intake.places import Gazetteer
from earnotch.problems import Problem
from earnotch.settings import Settings
from earnotch.sql.warehouse import open_warehouse
from earnotch.workspace import Workspace


@dataclass(frozen=True)
class Results:
    month: int
    cities: dict[str, Tables]
    problems: pl.DataFrame
    """With `cities`: those that each problem concerns, or null where it may concern any."""
    inputs: pl.DataFrame
    """The uploads that count, for each city: `city`, `upload_id`, `file`, `sha256`, `rows_kept`, `rows_set_aside`."""

    @property
    def table_names(self) -> list[str]:
        return list(dict.fromkeys(name for tables in self.cities.values() for name in tables))

    def table(self, name: str) -> pl.DataFrame:
        return pl.concat(tables[name] for tables in self.cities.values() if name in tables)

    def problems_of(self, city: str) -> pl.DataFrame:
        return self.problems.filter(pl.col("cities").list.contains(city).fill_null(True))


def evaluate(workspace: Workspace, month: int) -> Results:
    settings = workspace.settings
    gazetteer = Gazetteer(settings, workspace)
    with open_warehouse(workspace) as warehouse:
        every_city = list(cities(warehouse, settings, gazetteer, month))
        found = {city.name: _evaluate_city(city, settings) for city in every_city}
        cohorts = [tables["cohorts"] for tables in found.values()]
        findings = check_cities(every_city, cohorts, settings, gazetteer, month)
        for tables in found.values():
            findings += (Problem(**row) for row in tables.pop("survey_problems", pl.DataFrame()).iter_rows(named=True))
        problems, inputs = open_problems(warehouse, settings, findings), warehouse.table("city_inputs")
    return Results(month, with_city_comparisons(found) if found else found, problems, inputs)


def _evaluate_city(city: City, settings: Settings) -> Tables:
    tables = ear_notch_tables(city, settings)
    return tables | other_method_tables(city, settings, tables)
