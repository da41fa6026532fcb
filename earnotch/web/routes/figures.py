"""See: a city's figures in any month, and the files to download."""

from dataclasses import dataclass

import polars as pl
from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import FileResponse

from earnotch.api import figures
from earnotch.api.coverage import coverage
from earnotch.api.remedies import latest_problems
from earnotch.core.months import month_label, parse_month
from earnotch.messages.errors import require_month
from earnotch.reports.charts.style import Style
from earnotch.reports.content import headline
from earnotch.reports.content.advice import next_steps
from earnotch.reports.content.figures import Figures
from earnotch.reports.content.illustrations import Illustrations
from earnotch.reports.content.quality import gaps_in, quality_of
from earnotch.reports.content.terms import Terms
from earnotch.reports.content.trust import trust_of
from earnotch.reports.exports.csv_text import as_text
from earnotch.reports.exports.database import database_path
from earnotch.reports.exports.parts import FILE_TABLES
from earnotch.values.places import Gazetteer
from earnotch.web.visit import Viewer, Visit

router = APIRouter()
_WIDTHS = {"narrow": 250.0, "wide": 640.0}
"""In points, so that a chart's lettering comes out near the size of the page's."""
_MAP_SIZE = 290.0
_PICTURE_POLICY = "default-src 'none'; style-src 'unsafe-inline'; sandbox"


@dataclass(frozen=True)
class _Shown:
    month: int
    run: int | None
    """The run whose tables are read. The month that is not over needs its own."""
    found: Figures | None
    problems: pl.DataFrame
    months: range


def _shown(visit: Visit) -> _Shown:
    workspace, latest = visit.workspace, figures.latest_month(visit.workspace)
    asked, now = visit.query.get("month"), workspace.month(None) + 1
    month = workspace.month(asked) if asked or latest is None else latest
    run = latest if latest and month <= latest else month if month in figures.run_months(workspace) else None
    first, found, problems = latest or month, None, latest_problems(visit.reach, visit.city)
    if latest and visit.city in figures.estimated_cities(workspace, latest):
        first = parse_month(min(figures.city_tables(visit.reach, visit.city, latest, latest)["cohorts"]["month"]))
    if run and visit.city in figures.estimated_cities(workspace, run):
        tables = figures.city_tables(visit.reach, visit.city, run, month)
        found = Figures(tables, month, gaps_in(problems)) if tables["estimates"].height else None
    return _Shown(month, run, found, problems, range(now, min(first, month) - 1, -1))


def _charts(visit: Visit, found: Figures, width: float) -> Illustrations:
    settings = visit.settings
    style = Style(visit.t, settings.report.colour, settings.report.accent, width)
    boundaries = Gazetteer(settings, visit.workspace).boundaries(visit.city)
    return Illustrations(found, style, boundaries, settings.plan.target_share)


def may_write(visit: Visit, month: int) -> bool:
    """An earlier month's PDFs stand as they were reported, in every city, until a manager of all has them replaced."""
    workspace = visit.workspace
    if month < (figures.latest_month(workspace) or month) and any(workspace.out(month).glob("*.pdf")):
        return visit.reach.is_whole and visit.me.may_act_as("manager")
    return visit.me.may_act_as("uploader")


@router.get("/")
def see(visit: Viewer) -> Response:
    if not visit.query.get("city") and (latest := figures.latest_month(visit.workspace)):
        estimated = figures.estimated_cities(visit.workspace, latest)
        visit.city = next((city for city in visit.cities if city in estimated), visit.city)
    shown, reach = _shown(visit), visit.reach
    found, quality = (
        shown.found,
        quality_of(shown.problems.with_columns(is_own=False), Terms(visit.t)),
    )
    charts, is_blocked = found and _charts(visit, found, _MAP_SIZE), bool(quality.blocking)
    return visit.page(
        "figures",
        shown=shown,
        may_write=may_write(visit, shown.month),
        found=found,
        label=month_label,
        says=headline,
        terms=Terms(visit.t),
        quality=quality,
        charts=charts,
        trust=found and trust_of(found, visit.t, is_blocked),
        steps=next_steps(found, is_blocked, visit.t) if found and shown.month == shown.run else [],
        zone_map=charts and charts.zone_map(_MAP_SIZE),
        records=None if found and found.history.height else coverage(reach, visit.city),
        files=[
            (path.name, *figures.report_parts(path)) for path in figures.report_files(reach, shown.month, visit.city)
        ],
        tables=figures.table_names(reach, shown.run) if shown.run else [],
    )


@router.get("/charts/{name}")
def chart(visit: Viewer, name: str) -> Response:
    found, size = _shown(visit).found, visit.query.get("size", "wide")
    if found is None or size not in _WIDTHS:
        raise HTTPException(404)
    charts = _charts(visit, found, _MAP_SIZE if name == "map" else _WIDTHS[size])
    if name == "trend" and charts.trend.height > 1:
        picture = charts.population(200 if size == "wide" else 160)
    elif name == "releases" and found.last_release_month:
        picture = charts.releases(150)
    elif name == "map" and (drawn := charts.zone_map(_MAP_SIZE)):
        picture = drawn.svg
    else:
        raise HTTPException(404)
    return Response(picture, media_type="image/svg+xml", headers={"Content-Security-Policy": _PICTURE_POLICY})


@router.get("/files/{month}/{name}")
def download(visit: Viewer, month: str, name: str) -> Response:
    """A name is only ever compared with those on offer."""
    number = require_month(month)
    if name.removesuffix(".csv") in FILE_TABLES and number in figures.run_months(visit.workspace):
        rows = as_text(visit.reach.table(name.removesuffix(".csv"), month))
        headers = {"Content-Disposition": f'attachment; filename="{month}-{name}"'}
        return Response(rows.write_csv(include_bom=True), media_type="text/csv", headers=headers)
    offered = figures.report_files(visit.reach, number) + [database_path(visit.workspace)] * visit.reach.is_whole
    for path in offered:
        if path.name == name and path.exists():
            return FileResponse(path, filename=name)
    raise HTTPException(404)
