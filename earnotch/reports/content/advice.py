"""The three things to do next: first mend the evidence, then act on it, then sharpen it."""

from collections.abc import Iterator
from itertools import islice

import polars as pl

from earnotch.core.months import parse_month
from earnotch.messages.language import Language
from earnotch.reports.content import outlook
from earnotch.reports.content.figures import Figures
from earnotch.reports.content.learned import model_findings, open_question
from earnotch.reports.content.terms import MOST_NAMED, some_zones
from earnotch.reports.content.trust import best_step

_NOTICE_MONTHS = 2
_SPAYING_MONTHS = 6
_STALE_MONTHS = 9


def next_steps(found: Figures, is_blocked: bool, t: Language) -> list[str]:
    return list(islice(_steps(found, is_blocked, t), 3))


def _steps(found: Figures, is_blocked: bool, t: Language) -> Iterator[str]:
    yield from _mending(found, is_blocked, t)
    if found.plan and not found.is_in_conflict and found.plan["status"] != "old_estimate":
        yield outlook.advice(found.plan, t, found.recent_gap is None)
    yield from _due_soon(found, t)
    if found.has_zones and (zones := found.zones_by("rank")["zone"].to_list()):
        first = zones[: min(MOST_NAMED, max(1, len(zones) // 2))]
        yield t("Send catching teams first to where most females lack a notch: {zones}.", zones=some_zones(first, t))
    # The step that narrows the range most stands on the same page.
    said = (best_step(found) or {}).get("step")
    if not found.has_routes and said != "add_route":
        yield t("Choose fixed routes and count them in the same month each year, as a check on the estimate.")
    if not found.row("survival", source="recaptures", status="ok") and said != "tag_dogs" and not found.is_baseline:
        yield t("Record the tag number of every notched dog that is caught again, to learn how long they live here.")
    if (count := _next_count(found)) and count > found.month_number + _NOTICE_MONTHS:
        yield _count_again(count, t)
    if found.is_before_work:
        yield t("Once sterilisation begins, upload the clinic’s records every month.")
    else:
        yield t("Upload the clinic’s records every month, even when no dog was released.")


def _mending(found: Figures, is_blocked: bool, t: Language) -> Iterator[str]:
    is_estimated, status = found.headline["estimate"] is not None, found.headline["status"]
    if found.fit_status == "failed":
        yield t("Look for missing releases, a wrong zone or a mistyped count.")
        yield t("Show this to whoever looks after earnotch.")
        return
    missing = [
        finding.remedy for finding in model_findings(found, t) if finding.is_of_missing_records and finding.remedy
    ]
    if found.is_in_conflict:
        yield t("Check that every release is in the register, other organisations’ too, before using these figures.")
    elif is_blocked and found.recent_gap and not missing:
        yield t(
            "Upload the clinic’s records for {months}, other organisations’ too.", months=t.months(*found.recent_gap)
        )
    elif is_blocked and not missing:
        yield t("Put right the problems found in the records, and upload the corrected files.")
    yield from missing[:1]
    if (question := open_question(found, t)) and question.remedy:
        yield question.remedy
    if found.is_before_work:
        if found.months_uncounted >= _STALE_MONTHS:
            yield t("Repeat the survey, to bring the baseline up to date.")
        return
    if not found.last_release_month or status == "no_releases":
        yield t("Upload the clinic’s release records, back to the first dog that was notched.")
    elif found.month_number - parse_month(found.last_release_month) > _STALE_MONTHS and not (missing or is_blocked):
        last = t.month(found.last_release_month)
        yield t("The register’s last release is in {month}. If work went on, upload its records.", month=last)
    is_stale = found.months_uncounted >= _STALE_MONTHS and not found.has_routes
    is_unchecked = found.is_baseline and found.last_release_month
    if found.is_dated or is_stale or is_unchecked or not (is_estimated or status == "no_releases"):
        yield t("Count dogs with and without a notch, on at least three routes or days in each zone.")
    elif is_estimated and found.zones_lacking:
        yield t(
            "Count dogs, and check the release records, where there is no estimate: {zones}.",
            zones=some_zones(found.zones_lacking, t),
        )
    elif found.zones_unseen:
        yield t("Count dogs where the figure is only predicted: {zones}.", zones=some_zones(found.zones_unseen, t))


def _due_soon(found: Figures, t: Language) -> Iterator[str]:
    """A report is read in the month after its own, and a peak in that month is too near to work towards."""
    if (count := _next_count(found)) and count <= found.month_number + _NOTICE_MONTHS:
        yield _count_again(count, t)
    if found.peak_of_pregnancy:
        peak = _next(found.peak_of_pregnancy - 1, found.month_number)
        if 1 < peak - found.month_number <= _SPAYING_MONTHS:
            yield t("Spay as many as possible before the breeding peak ({month}).", month=t.month(peak))


def _next(calendar_month: int, after: int) -> int:
    return after + 1 + (calendar_month - after - 1) % 12


def _next_count(found: Figures) -> int | None:
    """The next anniversary of a month in which routes were counted, in the last year that they were."""
    months = [parse_month(month) for month in found.tables["effort"].filter(pl.col("route_days") > 0)["month"]]
    return min((_next(month, found.month_number) for month in months if month > months[-1] - 12), default=None)


def _count_again(month: int, t: Language) -> str:
    return t("Count the same routes again in {month}.", month=t.month(month))
