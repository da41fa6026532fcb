"""Which reports a month has, and writing those that have changed."""

from dataclasses import dataclass
from pathlib import Path

from earnotch.evaluation.results import Results
from earnotch.names import file_stems
from earnotch.reports.headline import headline_sentences
from earnotch.reports.language import Language
from earnotch.workspace import Workspace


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
    results: Results
    file: ReportFile
    seconds: float = 1


@dataclass(frozen=True)
class Rendered:
    file: ReportFile
    content: bytes


def report_files(workspace: Workspace, results: Results) -> list[ReportFile]:
    """A language other than the programme's own adds its code to the name, as in Jaipur-council-hi.pdf."""
    settings, folder = workspace.settings, workspace.out(results.month)
    stems = file_stems(results.cities)
    wanted: list[tuple[str | None, str, str]] = [
        (city, audience, f"{stem}-{audience}") for city, stem in stems.items() for audience in ("council", "funder")
    ]
    if len(stems) > 1:
        wanted.append((None, "funder", "overview"))
    return [
        ReportFile(
            city, audience, code, folder / f"{name}{'' if code == settings.programme.language else f'-{code}'}.pdf"
        )
        for city, audience, name in wanted
        for code in settings.languages_for(city, audience)
    ]


def plan(workspace: Workspace, results: Results) -> list[RenderJob]:
    return [RenderJob(workspace, results, file) for file in report_files(workspace, results)]


def render(job: RenderJob) -> Rendered:
    from markupsafe import escape
    from weasyprint import HTML

    t = Language.of(job.file.language, job.workspace.settings)
    cities = [job.file.city] if job.file.city else job.results.cities
    lines = [
        f"{city}: {line}"
        for city in cities
        for line in headline_sentences(job.results.cities[city], job.results.month, t)
    ]
    return Rendered(job.file, HTML(string="".join(f"<p>{escape(line)}" for line in lines)).write_pdf())


def publish(workspace: Workspace, rendered: Rendered) -> None:
    workspace.write(rendered.file.path, rendered.content)
