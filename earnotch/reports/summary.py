"""What a run found, in brief: for the terminal, Prefect's artifacts and mail."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from earnotch.evaluation.results import Results
from earnotch.problems import describe
from earnotch.reports.headline import headline_sentences
from earnotch.reports.language import Language
from earnotch.reports.publishing import ReportFile, report_files
from earnotch.workspace import Workspace


@dataclass(frozen=True)
class RunSummary:
    results: Results
    folder: Path
    files_read: int
    headlines: dict[str, list[str]]
    """By city, in English."""
    reports: list[ReportFile]

    @property
    def blocking(self) -> list[str]:
        return describe(self.results.problems.filter(pl.col("severity") == "blocking"))

    @property
    def has_refused_file(self) -> bool:
        return "file_refused" in self.results.problems["check"]

    def count(self, severity: str) -> int:
        return int((self.results.problems["severity"] == severity).sum())


def summarise(workspace: Workspace, results: Results, files_read: int, report: bool) -> RunSummary:
    english = Language.of("en", workspace.settings)
    headlines = {city: headline_sentences(tables, results.month, english) for city, tables in results.cities.items()}
    reports = report_files(workspace, results) if report else []
    return RunSummary(results, workspace.out(results.month), files_read, headlines, reports)
