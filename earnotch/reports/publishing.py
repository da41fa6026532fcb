"""Which reports a month has, and writing those whose data have changed."""

import threading
from dataclasses import dataclass
from pathlib import Path

from earnotch.core.digests import folder_digest, hashed
from earnotch.core.months import month_label
from earnotch.core.names import file_stems
from earnotch.evaluation.results import Results
from earnotch.reports.content.report_data import ReportData, report_data
from earnotch.reports.content.revisions import MailedEstimates
from earnotch.reports.pdf.pango import require_pango
from earnotch.settings.reports import OVERRIDES
from earnotch.settings.workspace import Workspace

_WORKBOOK = "tables.xlsx"
_ONE_AT_A_TIME = threading.Lock()
"""A Dask worker may have several threads, and matplotlib and WeasyPrint keep state that they would share."""


@dataclass(frozen=True)
class ReportFile:
    """`audience` is council or funder. With no `city`, it is the overview of every city, for funders."""

    city: str | None
    audience: str
    language: str
    path: Path


@dataclass(frozen=True)
class RenderJob:
    workspace: Workspace
    month: int
    file: ReportFile
    cities_data: list[ReportData]
    digest: str

    @property
    def seconds(self) -> float:
        return 1.5 if self.file.audience == "funder" else 0.5


@dataclass(frozen=True)
class Rendered:
    month: int
    file: ReportFile
    digest: str
    content: bytes


def report_files(workspace: Workspace, results: Results) -> list[ReportFile]:
    """A language other than the programme's own adds its code to the name, as in Jaipur-council-hi.pdf."""
    settings, folder = workspace.settings, workspace.out(results.month)
    wanted: list[tuple[str | None, str, str]] = [
        (city, audience, f"{stem}-{audience}")
        for city, stem in file_stems(results.cities).items()
        for audience in ("council", "funder")
        if city in results.sound_cities
    ]
    if len(results.sound_cities) == len(results.cities) > 1:
        wanted.append((None, "funder", "overview"))
    files = []
    for city, audience, name in wanted:
        for code in settings.languages_for(city, audience):
            suffix = "" if code == settings.programme.language else f"-{code}"
            files.append(ReportFile(city, audience, code, folder / f"{name}{suffix}.pdf"))
    return files


def prepare(workspace: Workspace, results: Results, mailed: MailedEstimates) -> list[RenderJob]:
    """Also removes the reports that earlier runs wrote for cities or languages that the month no longer has."""
    cities_data = {city: report_data(workspace, results, city, mailed) for city in results.sound_cities}
    digests = {city: hashed(results.digests[city], own.digest()) for city, own in cities_data.items()}
    shared, written = _shared_digest(workspace), workspace.read_note(_record(workspace, results.month))
    files = report_files(workspace, results)
    if cities_data:
        files.append(ReportFile(None, "workbook", "en", workspace.out(results.month) / _WORKBOOK))
    jobs = []
    for file in files:
        cities = [file.city] if file.city else list(cities_data)
        digest = hashed(shared, file.audience, file.language, *(digests[city] for city in cities))
        if not file.path.is_file() or written.get(file.path.name) != hashed(digest, file.path.read_bytes()):
            jobs.append(RenderJob(workspace, results.month, file, [cities_data[city] for city in cities], digest))
    for name in written.keys() - {file.path.name for file in files}:
        (workspace.out(results.month) / Path(name).name).unlink(missing_ok=True)
    return jobs


def render(job: RenderJob) -> Rendered:
    """Needs no warehouse, so any worker can do it."""
    with _ONE_AT_A_TIME:
        return Rendered(job.month, job.file, job.digest, _content(job))


def _content(job: RenderJob) -> bytes:
    """The imports take seconds, so only a run that renders pays."""
    workspace, month, file = job.workspace, job.month, job.file
    if file.audience == "workbook":
        from earnotch.reports.exports.workbook import workbook

        return workbook(workspace.settings, month, job.cities_data)
    require_pango()
    from earnotch.reports.pdf import documents

    if file.city is None:
        return documents.overview(workspace, month, job.cities_data, file.language)
    write = documents.council_brief if file.audience == "council" else documents.funder_evaluation
    return write(workspace, month, job.cities_data[0], file.language)


def publish(workspace: Workspace, rendered: Rendered) -> None:
    workspace.write(rendered.file.path, rendered.content)
    note = _record(workspace, rendered.month)
    made = {rendered.file.path.name: hashed(rendered.digest, rendered.content)}
    workspace.write_note(note, workspace.read_note(note) | made)


def _record(workspace: Workspace, month: int) -> Path:
    """It has, for each file, a digest of what it was made from and of what was made."""
    return workspace.state / "rendered" / f"{month_label(month)}.json"


def _shared_digest(workspace: Workspace) -> str:
    """All that can change how a report looks, besides its cities' own digests, which cover the code."""
    report = workspace.settings.report
    logo = workspace.file(report.logo, "report.logo").read_bytes() if report.logo else b""
    return hashed(report.model_dump_json(), logo, folder_digest(workspace.root / OVERRIDES))
