"""The three things to do next: first mend the evidence, then act on it, then sharpen it."""

from collections.abc import Iterator
from itertools import islice

import polars as pl

from earnotch.reports.findings import Findings
from earnotch.reports.language import Language

_MOST_NAMED = 3
_WORTHWHILE_GAIN = 0.03
_LONGEST_NAME = 60


def next_steps(found: Findings, is_blocked: bool, t: Language) -> list[str]:
    return list(islice(_steps(found, is_blocked, t), 3))


def _steps(found: Findings, is_blocked: bool, t: Language) -> Iterator[str]:
    is_conflict = bool(found.change and found.change["verdict"] == "conflict")
    is_estimated = found.headline["estimate"] is not None
    if is_conflict:
        yield t("Check that every release is in the register, other organisations’ too, before using these figures.")
    elif is_blocked:
        yield t("Put right the problems found in the records, and upload the corrected files.")
    if not found.last_release_month or found.headline["status"] == "no_releases":
        yield t("Upload the clinic’s release records, back to the first dog that was notched.")
    if not is_estimated or found.is_dated:
        yield t("Count dogs with and without a notch, on at least three routes or days in each zone.")
    elif found.zones_lacking:
        yield t(
            "Count dogs, and check the release records, where there is no estimate: {zones}.",
            zones=_some(found.zones_lacking, t),
        )
    if found.plan and not is_conflict and found.plan["status"] != "old_estimate":
        yield _effort(found, t)
    if found.has_zones and (zones := found.zones_by("rank")["zone"].to_list()):
        first = zones[: min(_MOST_NAMED, max(1, len(zones) // 2))]
        yield t("Send catching teams first to where most females lack a notch: {zones}.", zones=_some(first, t))
    if not found.has_routes:
        yield t("Choose fixed routes and count them in the same month each year, as a check on the estimate.")
    gains = found.zones_by("survey_rank").filter(pl.col("survey_gain") >= _WORTHWHILE_GAIN)
    if found.has_zones and gains.height:
        yield t("To narrow the range, count more often in: {zones}.", zones=_some(gains["zone"].to_list(), t))
    if not found.row("survival", source="recaptures", status="ok"):
        yield t("Record the tag number of every notched dog that is caught again, to learn how long they live here.")
    if peak := found.peak_of_pregnancy:
        yield t("Spay as many as possible before the breeding peak ({month}).", month=t.month_name(peak))
    yield t("Count the same routes again in the same month next year.")
    yield t("Upload the clinic’s records every month, even when no dog was released.")


def _effort(found: Findings, t: Language) -> str:
    plan = found.plan or {}
    values = {"target": t.percent(plan["target_share"]), "recent": t.rounded(plan["recent_operations"])}
    if plan["marked_share"] >= plan["target_share"]:
        return t(
            "Keep up about {operations} operations a month to hold {target} notched (the recent rate is {recent}).",
            operations=t.rounded(plan["operations_to_hold"]),
            **values,
        )
    return t(
        "Do about {operations} operations a month to reach {target} notched by {month} (the recent rate is {recent}).",
        operations=t.rounded(plan["operations_to_reach"]),
        month=t.month(plan["target_month"]),
        **values,
    )


def _some(zones: list[str], t: Language) -> str:
    names = [name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}…" for name in zones[:_MOST_NAMED]]
    rest = len(zones) - len(names)
    return t.listed([*names, t.plural("{n} other zone", "{n} other zones", rest)] if rest else names)
