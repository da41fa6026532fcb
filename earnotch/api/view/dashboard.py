"""A city's figures in any month, in the sentences and charts of its reports."""

from functools import lru_cache
from importlib.resources import files
from pathlib import Path

import polars as pl

from earnotch.api.outputs import edition, estimated_cities, latest_month, run_months
from earnotch.api.view.permissions import Permissions
from earnotch.api.view.problems import Problems
from earnotch.core.months import month_label, parse_month
from earnotch.evaluation.city import Tables
from earnotch.messages.language import Language
from earnotch.reports.charts.style import FONT, Style
from earnotch.reports.content import headline
from earnotch.reports.content.advice import next_steps
from earnotch.reports.content.figures import Figures
from earnotch.reports.content.illustrations import Illustrations
from earnotch.reports.content.learned import open_question
from earnotch.reports.content.quality import gaps_in, quality_of
from earnotch.reports.content.terms import Terms
from earnotch.reports.content.trust import trust_of
from earnotch.reports.content.worked_routes import worked_route_sentences
from earnotch.reports.exports.reading import open_results, read_table
from earnotch.reports.exports.tables import FILE_TABLES, WHOLE_TABLES
from earnotch.schemas.outputs import column_types
from earnotch.settings.workspace import Workspace
from earnotch.values.places import Gazetteer

REPORT_FONT, REPORT_TEMPLATES = FONT, Path(str(files("earnotch.reports"))) / "templates"
"""The page shares these with the PDFs."""
_WIDTHS = {"narrow": 250.0, "wide": 640.0}
"""In points, so that a chart's lettering comes out near the size of the page's."""
_MAP_SIZE = 290.0
_OF_THEIR_RUN_ONLY = ("plan", "next_steps", "projection", "scenarios", "learned")


class Dashboard:
    def __init__(self, permissions: Permissions, city: str, month: int) -> None:
        permissions.require([city])
        self._workspace, self._city, self.month = permissions.workspace, city, month
        self._problems, latest = Problems(permissions).latest(city), latest_month(self._workspace)
        self.run = latest if latest and month <= latest else month if month in run_months(self._workspace) else None
        """The run whose tables are read. The month that is not over needs its own."""
        first = parse_month(min(whole["cohorts"]["month"])) if (whole := self._tables(latest)) else latest or month
        self.months = range(self._workspace.month(None) + 1, min(first, month) - 1, -1)
        """Those that can be chosen, the latest first."""
        tables = self._tables(self.run)
        if tables and month != self.run:
            tables = _up_to(tables, month)
        self.found = Figures(tables, month, gaps_in(self._problems)) if tables and tables["estimates"].height else None

    def _tables(self, run: int | None) -> Tables | None:
        if run is None or self._city not in estimated_cities(self._workspace, run):
            return None
        return _city_tables(self._workspace.root, self._city, run, edition(self._workspace))

    def content(self, t: Language) -> dict[str, object]:
        """By the names that the reports' templates use, as the page includes some of those."""
        found, terms = self.found, Terms(t)
        quality = quality_of(self._problems.with_columns(is_own=False), terms)
        charts, is_blocked = found and self._charts(found, t, _MAP_SIZE), bool(quality.blocking)
        return {
            "found": found,
            "says": headline,
            "terms": terms,
            "quality": quality,
            "charts": charts,
            "target": self._workspace.settings.plan.target_share,
            "trust": found and trust_of(found, t, is_blocked),
            "has_question": bool(found and open_question(found, t)),
            "worked_routes": worked_route_sentences(found, t) if found else [],
            "steps": next_steps(found, is_blocked, t) if found and self.month == self.run else [],
            "zone_map": charts and charts.zone_map(_MAP_SIZE),
        }

    def chart(self, name: str, size: str, t: Language) -> str | None:
        """As SVG, if the figures bear one of that name."""
        if self.found is None or size not in _WIDTHS:
            return None
        charts = self._charts(self.found, t, _MAP_SIZE if name == "map" else _WIDTHS[size])
        if name == "trend" and charts.trend.height > 1:
            return charts.population(200 if size == "wide" else 160)
        if name == "releases" and self.found.last_release_month:
            return charts.releases(150)
        return drawn.svg if name == "map" and (drawn := charts.zone_map(_MAP_SIZE)) else None

    def _charts(self, found: Figures, t: Language, width: float) -> Illustrations:
        settings = self._workspace.settings
        style = Style(t, settings.report.colour, settings.report.accent, width)
        boundaries = Gazetteer(settings, self._workspace).boundaries(self._city)
        return Illustrations(found, style, boundaries, settings.plan.target_share)


@lru_cache(maxsize=16)
def _city_tables(root: Path, city: str, run: int, edition: int) -> Tables:
    workspace, label = Workspace.open(root), month_label(run)
    names = [name for name in FILE_TABLES if name not in WHOLE_TABLES]
    with open_results(workspace) as results:
        if results and results.sql("select month from run").fetchall() == [(label,)]:
            # An earlier version of earnotch wrote fewer tables.
            written = {name for (name,) in results.sql("show tables").fetchall()}
            return {
                name: results.sql(f"from {name} where city = ?", params=[city]).pl()
                if name in written
                else pl.DataFrame(schema=column_types(name))
                for name in names
            }
    return {name: read_table(workspace, name, label).filter(city=city) for name in names}


def _up_to(tables: Tables, month: int) -> Tables:
    def earlier(rows: pl.DataFrame) -> pl.DataFrame:
        dated = [column for column in ("month", "to_month") if column in rows.columns]
        return rows.filter(*((pl.col(column) <= month_label(month)).fill_null(True) for column in dated), True)

    kept = {name: rows.clear() if name in _OF_THEIR_RUN_ONLY else earlier(rows) for name, rows in tables.items()}
    last_counted = pl.lit(kept["effort"]["counted_to"].max(), pl.String)
    return kept | {"fit": kept["fit"].with_columns(last_counted=last_counted)}
