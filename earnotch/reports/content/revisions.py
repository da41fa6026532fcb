"""What a report must say of earlier ones: which of their figures were corrected, and whether the method has changed."""

from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from earnotch.core.digests import hashed
from earnotch.core.months import month_label
from earnotch.evaluation.results import Results
from earnotch.reports.content.reported import (
    FIRST_JOINT,
    JOINT,
    Figure,
    History,
    Reported,
    earlier_method,
    present_method,
    read_reported,
    write_reported,
)
from earnotch.reports.content.used_settings import estimate_settings
from earnotch.schemas.outputs import column_types
from earnotch.settings.estimation import Estimation
from earnotch.settings.workspace import Workspace

MailedEstimates = dict[str, dict[str, float | None]]
"""The headline estimates that were mailed, by city and then by month."""
_DEFAULTS = Estimation().model_dump()


@dataclass(frozen=True)
class MethodChange:
    """The last figure that was reported, and what the present method gives for the same month."""

    month: str
    reported: float
    estimate: float | None


def revisions(workspace: Workspace, results: Results, city: str, mailed: MailedEstimates) -> pl.DataFrame:
    """`city, month, reported, estimate`, oldest first. Either figure is null where there was, or is, no estimate.

    A revision is stated once: the next report compares with the revised figure.
    """
    pairs = _EarlierReports(workspace, results, city, read_reported(workspace), mailed).pairs
    rows = [(city, then.month, then.estimate, now.estimate) for then, now in pairs if _is_correction(then, now)]
    return pl.DataFrame(rows, schema=column_types("revisions"), orient="row")


def method_change(workspace: Workspace, results: Results, city: str, mailed: MailedEstimates) -> MethodChange | None:
    """Only the first report by a new method has one."""
    earlier = _EarlierReports(workspace, results, city, read_reported(workspace), mailed)
    last = earlier.last_headline()
    if last is None or last.estimate is None or last.method == present_method(workspace):
        return None
    return MethodChange(last.month, last.estimate, earlier.history.estimates.get(last.month))


def note_figures(workspace: Workspace, results: Results) -> None:
    """Enter this run's figures in the record. It comes before the run's tables, which may replace older ones."""
    reported = dict(read_reported(workspace))
    for city in results.sound_cities:
        earlier = _EarlierReports(workspace, results, city, reported, {})
        # A figure that new records left as it was still stands, and rests on those from here on.
        new = [
            now if _is_correction(then, now) else replace(now, estimate=then.estimate)
            for then, now in earlier.pairs
            if _is_correction(then, now) or not then.rests_on_same(now)
        ]
        new.append(earlier.now(earlier.report))
        old = (figure for figure in reported.get(earlier.key, []) if replace(figure, is_replaced=False) not in new)
        reported[earlier.key] = [
            *(replace(figure, is_replaced=True) if figure.report == earlier.report else figure for figure in old),
            *new,
        ]
    write_reported(workspace, reported)


def headline_estimates(estimates: pl.DataFrame) -> dict[str, float | None]:
    """One city's estimates of all its dogs, by month."""
    return History({"estimates": estimates}).estimates


def _is_correction(then: Figure, now: Figure) -> bool:
    """The joint model refines every earlier month as records come in. That corrects nothing, and nor does a change
    of method, or one that a report's two significant figures would not show.
    """
    shown = {figure.estimate and f"{figure.estimate:.2g}" for figure in (then, now)}
    is_fixed = then.method == now.method and now.method not in (JOINT, FIRST_JOINT)
    return len(shown) > 1 and (is_fixed or not then.rests_on_same(now))


@dataclass(frozen=True)
class _EarlierReports:
    """Until a city is first mailed, the figures that were written for it stand for its reports."""

    workspace: Workspace
    results: Results
    city: str
    reported: Reported
    mailed: MailedEstimates

    @cached_property
    def key(self) -> str:
        return self.workspace.settings.city_key(self.city)

    @property
    def report(self) -> str:
        return month_label(self.results.month)

    @cached_property
    def history(self) -> History:
        return History(self.results.cities[self.city])

    @cached_property
    def _written(self) -> list[Figure]:
        """In earlier months' reports, under any of the city's names, oldest first."""
        own = [self.reported[key] for key in self.reported if self.workspace.settings.city_key(key) == self.key]
        earlier = (one for figures in own for one in figures if one.report < self.report and one.month <= self.report)
        return sorted(earlier, key=lambda figure: figure.report)

    @cached_property
    def _settings(self) -> str:
        """A digest of what the user has said about this city, whatever the method."""
        settings = self.workspace.settings
        (_, values), *rules = estimate_settings(settings, self.city)
        changed = {name: value for name, value in values.items() if value != _DEFAULTS[name] and name != "method"}
        return hashed(repr((changed, rules, settings.city_named(self.city).pool_zones)))[:8]

    def now(self, month: str) -> Figure:
        estimate, method = self.history.estimates.get(month), present_method(self.workspace)
        return Figure(self.report, month, estimate, method, self._settings, self.history.records(month))

    def _stated(self, written: list[Figure]) -> dict[str, Figure]:
        if not (mailed := self.mailed.get(self.key)):
            return {figure.month: figure for figure in written if not figure.is_replaced}
        known, method = {(figure.month, figure.estimate): figure for figure in written}, earlier_method(self.workspace)
        return {
            month: known.get((month, estimate)) or Figure("", month, estimate, method, None, None)
            for month, estimate in mailed.items()
        }

    @cached_property
    def pairs(self) -> list[tuple[Figure, Figure]]:
        """Each earlier month as it was last stated, and as it is."""
        stated = self._stated(self._written)
        return [(stated[month], self.now(month)) for month in sorted(stated) if month < self.report]

    def last_headline(self) -> Figure | None:
        """The latest report's own figure. If it had none by an old method, the last that there was."""
        headlines = [figure for figure in self._written if figure.report in ("", figure.month)]
        stated = [figure for _, figure in sorted(self._stated(headlines).items())]
        for figure in reversed(stated):
            if figure.estimate is not None or figure.method == present_method(self.workspace):
                return figure
        return None
