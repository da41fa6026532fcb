"""What a run found, in brief: for the terminal, Prefect's artifacts and mail."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from earnotch.evaluation.results import Results
from earnotch.mail.dispatch import Mailing
from earnotch.messages.problems import describe
from earnotch.reports.content.headline import headline_among
from earnotch.reports.publishing import ReportFile, report_files
from earnotch.settings.workspace import Workspace
from earnotch.sql.warehouse import open_warehouse

_MOST_CITIES = 12


@dataclass(frozen=True)
class RunSummary:
    results: Results
    folder: Path
    receipts: list[str]
    """What was read from each new or changed file."""
    headlines: dict[str, list[str]]
    """For the first cities, in English. Where there are more than a few cities, each has one sentence."""
    reports: list[ReportFile]
    mailing: Mailing | None = None

    @property
    def blocking(self) -> list[str]:
        return describe(self.results.problems.filter(pl.col("severity") == "blocking"))

    @property
    def has_refused_file(self) -> bool:
        return "file_refused" in self.results.problems["check"]

    @property
    def has_left_files(self) -> bool:
        """For the next run, as they were still being copied."""
        return "still_copying" in self.results.problems["check"]

    @property
    def sources_down(self) -> list[str]:
        return self.results.problems.filter(check="source_down")["message"].to_list()

    @property
    def counts(self) -> str:
        return (
            f"Files read: {len(self.receipts):,}. Errors that set a row aside: {self.count('error'):,}. "
            f"Warnings: {self.count('warning'):,}."
        )

    @property
    def mail_lines(self) -> list[str]:
        if self.mailing is None:
            return []
        unsent = self.mailing.unsent
        gone = [delivery for delivery in self.mailing.earlier if delivery.state == "sent"]
        doubtful = [delivery for delivery in self.mailing.earlier if delivery.state != "sent"]
        lines = [delivery.describe() for delivery in (*self.mailing.deliveries, *doubtful)]
        if gone:
            lines.append(f"Already sent, and not repeated: {', '.join(dict.fromkeys(one.email for one in gone))}.")
        if unsent.held:
            lines.append(f"Held by blocking problems: {', '.join(unsent.held)}.")
        if unsent.in_review:
            lines.append(f'Held for review until "earnotch send": {", ".join(unsent.in_review)}.')
        return [*lines, *map(str, unsent.unknown_cities)]

    def count(self, severity: str) -> int:
        return int((self.results.problems["severity"] == severity).sum())


def summarise(workspace: Workspace, results: Results, receipts: dict[int, str], report: bool) -> RunSummary:
    english = workspace.settings.language("en")
    headlines = {
        city: headline_among(len(results.cities), results.cities[city], results.month, english)
        for city in results.sound_cities[:_MOST_CITIES]
    }
    reports = report_files(workspace, results) if report else []
    return RunSummary(results, workspace.out(results.month), _receipt_lines(workspace, receipts), headlines, reports)


def _receipt_lines(workspace: Workspace, receipts: dict[int, str]) -> list[str]:
    if not receipts:
        return []
    with open_warehouse(workspace) as warehouse:
        uploads = warehouse.table("upload_status").filter(pl.col("id").is_in(list(receipts)))
    lines = []
    for upload in uploads.iter_rows(named=True):
        line = f"{upload['file']}: {receipts[upload['id']]}"
        if upload["copy_of"]:
            line += f" It is a copy of upload {upload['copy_of']}, and adds nothing."
        elif upload["status"] == "retracted":
            line += " It is retracted."
        elif upload["replaced"]:
            line += f" Earlier records that it replaces: {upload['replaced']:,}."
        lines.append(line)
    return lines
