"""The files and tables that an account may take away."""

import re
from dataclasses import dataclass
from pathlib import Path

from earnotch.api.outputs import estimated_cities, latest_month, run_months
from earnotch.api.view.permissions import Permissions
from earnotch.core.months import month_label
from earnotch.core.names import file_stems
from earnotch.evaluation.results import ACROSS_CITIES
from earnotch.reports.exports.csv_text import as_text
from earnotch.reports.exports.database import database_path
from earnotch.reports.exports.tables import FILE_TABLES

_REPORT_NAME = re.compile(r"(?:(?P<city>.+)-)?(?P<kind>council|funder|overview|tables)(?:-(?P<language>[^-]+))?")


@dataclass(frozen=True)
class Report:
    """A PDF or the workbook. `language` is named only if it is not the programme's own."""

    path: Path
    kind: str | None
    language: str | None


@dataclass(frozen=True)
class Downloads:
    permissions: Permissions

    def reports(self, month: int, city: str | None = None) -> list[Report]:
        """With `city`, less other cities' own."""
        workspace = self.permissions.workspace
        if month not in run_months(workspace):
            return []
        owners = {stem: name for name, stem in file_stems(estimated_cities(workspace, month)).items()}
        folder, reports = workspace.out(month), []
        for path in sorted((*folder.glob("*.pdf"), *folder.glob("tables.xlsx")), key=lambda path: path.stem):
            parts = named.groupdict() if (named := _REPORT_NAME.fullmatch(path.stem)) else {}
            owner = owners.get(parts.get("city", ""))
            if self.permissions.covers([owner] if owner else None) and (city is None or owner in (None, city)):
                reports.append(Report(path, parts.get("kind"), parts.get("language")))
        return reports

    def are_reports_on_record(self, month: int) -> bool:
        """Whether the month has PDFs and a later one has been run, so that they are to stand as they were reported."""
        workspace = self.permissions.workspace
        return month < (latest_month(workspace) or month) and any(workspace.out(month).glob("*.pdf"))

    def table_names(self, month: int) -> list[str]:
        folder = self.permissions.workspace.out(month)
        names = [name for name in FILE_TABLES if (folder / f"{name}.csv").exists()]
        return [name for name in names if self.permissions.covers_all or name not in ACROSS_CITIES]

    def csv(self, month: int, name: str) -> str | None:
        if name not in FILE_TABLES or month not in run_months(self.permissions.workspace):
            return None
        return as_text(self.permissions.table(name, month_label(month))).write_csv(include_bom=True)

    def json(self, month: str | None, name: str) -> str:
        return self.permissions.table(name, month).write_json()

    def file(self, month: int, name: str) -> Path | None:
        """The name is only ever compared with those on offer."""
        offered = [report.path for report in self.reports(month)]
        offered += [database_path(self.permissions.workspace)] * self.permissions.covers_all
        return next((path for path in offered if path.name == name and path.exists()), None)
