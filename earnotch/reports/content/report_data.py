"""One city's share of a run's results."""

import hashlib
from dataclasses import dataclass

import polars as pl

from earnotch.evaluation.city import Tables
from earnotch.evaluation.results import Results
from earnotch.reports.content.revisions import MailedEstimates, MethodChange, method_change, revisions
from earnotch.settings.workspace import Workspace


@dataclass(frozen=True)
class ReportData:
    """All that a city's reports may draw on."""

    city: str
    tables: Tables
    problems: pl.DataFrame
    """With `is_own`: whether each concerns this city alone."""
    inputs: pl.DataFrame
    revisions: pl.DataFrame
    method_change: MethodChange | None = None

    def digest(self) -> str:
        """Of all but the tables, which the city's own digest stands for."""
        digest = hashlib.sha256(f"{self.city} {self.method_change}".encode())
        for table in (self.problems, self.inputs, self.revisions):
            digest.update(table.write_csv().encode())
        return digest.hexdigest()


def report_data(workspace: Workspace, results: Results, city: str, mailed: MailedEstimates) -> ReportData:
    is_own = (pl.col("cities").list.len() == 1).fill_null(len(results.cities) == 1)
    problems = results.problems_of(city).with_columns(is_own=is_own).drop("cities")
    inputs = results.inputs.filter(city=city)
    # That one names the other cities.
    tables = {name: table for name, table in results.cities[city].items() if name != "city_comparisons"}
    revised = revisions(workspace, results, city, mailed)
    return ReportData(city, tables, problems, inputs, revised, method_change(workspace, results, city, mailed))
