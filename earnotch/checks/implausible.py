"""Implausible months, in words that staff can act on. A run of months is one problem."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from earnotch.checks.expectations import EXPECTATIONS, CheckFailedError, unexpected_rows
from earnotch.checks.monthly_totals import SEEN
from earnotch.core.months import month_label
from earnotch.messages import Message
from earnotch.messages.problems import Problem

_SUBJECTS = ("city", "zone", "team")
_MATERIAL = 0.05
"""A fault that could move the estimate by less than this holds no mail."""
_IS_RECENT = pl.col("month") >= pl.col("first_recent")


@dataclass(frozen=True)
class _Rule:
    """How the months that fail an expectation become problems. Their words are in messages/english/checks.toml."""

    figures: tuple[pl.Expr, ...] = ()
    """They sum up the months of a run, for its message."""
    is_grave: pl.Expr | bool = False
    """Which months are so surely wrong that they may hold back mail."""
    effect: pl.Expr | None = None
    """The share by which each month could move the estimate. A city's grave months add up."""
    is_one_run: bool = False
    check: str | None = None
    """The name that it is reported under, if not its own."""
    yields_to: str | None = None
    """A check that says it better, where both find the same month."""


def _of_marks(dogs: pl.Expr) -> pl.Expr:
    return dogs * pl.col("weight")


_RULES = {
    "missing_month": _Rule(
        is_grave=pl.col("has_habit") & _IS_RECENT.any().over("city", "run"), effect=_of_marks(pl.col("missing"))
    ),
    "ignored_loss": _Rule(check="missing_month"),
    "doubled_records": _Rule(
        (pl.sum("even_tallies"),), pl.col("even_tallies") >= 16, _of_marks(pl.col("released") / 2)
    ),
    "releases_jump": _Rule(
        (pl.max("released"), pl.first("usual")),
        (pl.col("released") > 5 * pl.col("usual")) & (pl.col("released") > 3 * pl.col("highest") + 100),
        _of_marks(pl.col("released") - pl.col("highest")),
    ),
    "record_slip": _Rule(
        (pl.max("dogs"), pl.first("high")),
        pl.col("dogs") > 5 * pl.col("high") + 100,
        _of_marks(pl.col("dogs") - pl.col("high")),
        check="releases_jump",
        yields_to="releases_jump",
    ),
    "releases_drop": _Rule((pl.min("released"), pl.first("usual"))),
    "reused_tags": _Rule(
        (pl.sum("reused_tags"),),
        _IS_RECENT & (pl.col("reused_tags") >= pl.max_horizontal(20, "released")),
        _of_marks(pl.col("reused_tags")),
    ),
    "unzoned_releases": _Rule((pl.sum("unzoned_released"),), is_one_run=True),
    "unzoned_sightings": _Rule((pl.sum("unzoned_seen"),), is_one_run=True),
    "too_many_marked": _Rule(
        (pl.max("most_marked"), pl.col("alive").get(pl.col("most_marked").arg_max())), is_grave=_IS_RECENT
    ),
    "count_slip": _Rule(
        (pl.first("date", "marked", "unmarked", "usual"),),
        _IS_RECENT & (4 * pl.col("usual") < SEEN),
        (SEEN - pl.col("usual")) / pl.col("in_window").clip(lower_bound=1),
        yields_to="too_many_marked",
    ),
    "marks_without_releases": _Rule((pl.sum("marked"),)),
    "total_overlaps_days": _Rule(
        (pl.sum("total"), pl.sum("daily")),
        (pl.col("total") - pl.col("daily")).abs() <= 0.1 * pl.col("total"),
        _of_marks(pl.min_horizontal("total", "daily")),
    ),
    "catch_imbalance": _Rule((pl.sum("caught"), pl.sum("accounted_for"))),
    "silent_team": _Rule(),
    "stuck_counter": _Rule((pl.max("days_unchanged"),)),
    "dead_button": _Rule((pl.sum("marked"), pl.sum("unmarked"))),
}


def implausible_months(tables: Mapping[str, pl.DataFrame], first_recent: int) -> list[Problem]:
    try:
        unexpected = unexpected_rows(tables)
    except CheckFailedError as error:
        return [Problem("blocking", "checks_failed", Message("checks.checks_failed", reason=str(error)))]
    problems: list[Problem] = []
    for name in (name for name in EXPECTATIONS if name in unexpected):
        rule, rows = _RULES[name], unexpected[name].with_columns(first_recent=first_recent)
        if rule.yields_to in unexpected:
            rows = rows.join(unexpected[rule.yields_to], ["city", "month"], "anti", maintain_order="left")
        problems += _problems(name, rule, rows)
    return problems


def _problems(name: str, rule: _Rule, rows: pl.DataFrame) -> Iterator[Problem]:
    subjects = [column for column in _SUBJECTS if column in rows.columns]
    run = pl.col("position") - pl.int_range(pl.len())
    rows = rows.with_columns(run=run * (not rule.is_one_run)).with_columns(is_grave=rule.is_grave)
    effect = pl.lit(1) if rule.effect is None else (rule.effect * pl.col("is_grave")).sum().over("city")
    runs = (
        rows.with_columns(is_blocking=pl.col("is_grave") & (effect >= _MATERIAL))
        .group_by(*subjects, "run", maintain_order=True)
        .agg(*rule.figures, pl.any("is_blocking"), first=pl.min("month"), last=pl.max("month"))
    )
    for found in runs.iter_rows(named=True):
        first, last = month_label(found["first"]), month_label(found["last"])
        yield Problem(
            "blocking" if found["is_blocking"] else "warning",
            rule.check or name,
            _message(name, found, first, last),
            value=found.get("team") or None,
            city=found["city"],
            zone=found.get("zone"),
            month=first,
            last_month=last,
        )


def _message(name: str, found: dict[str, Any], first: str, last: str) -> Message:
    if "date" in found:
        when = Message("checks.on_day", date=found["date"])
    elif first == last:
        when = Message("checks.in_month", month=first)
    else:
        when = Message("checks.in_months", first=first, last=last)
    values = {
        key: value for key, value in found.items() if key not in (*_SUBJECTS, "run", "is_blocking", "first", "last")
    }
    values["when"] = Message("checks.in_zone", zone=found["zone"], when=when) if found.get("zone") else when
    if "team" in found:
        values["logs"] = Message("checks.logs_of_team" if found["team"] else "checks.logs", team=found["team"])
    return Message(f"checks.{name}", **values)
