"""Implausible months, in words that staff can act on. A run of months is one problem."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import polars as pl

from earnotch.checks.expectations import EXPECTATIONS, CheckFailedError, unexpected_rows
from earnotch.checks.monthly_totals import SEEN
from earnotch.core.months import month_label
from earnotch.messages.problems import Problem

_SUBJECTS = ("city", "zone", "team")
_MATERIAL = 0.05
"""A fault that could move the estimate by less than this holds no mail."""
_IS_RECENT = pl.col("month") >= pl.col("first_recent")


@dataclass(frozen=True)
class _Wording:
    """`message` may use {when}, {where}, {team} and each of `figures`, which sum up the months of a run."""

    message: str
    figures: tuple[pl.Expr, ...] = ()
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


_POOLING = "Add the zones, or set pool_zones = true under [[city]] to estimate the city as a whole."
_WORDINGS = {
    "missing_month": _Wording(
        "There are no clinic records {when}, which is unlike this programme. Missing releases make the estimate too "
        "low. Upload them or, if no dogs were released, a row for each month with a count of 0. An "
        "[[estimate.silence]] can also say that work paused, or that the records are lost.",
        is_grave=pl.col("has_habit") & _IS_RECENT.any().over("city", "run"),
        effect=_of_marks(pl.col("missing")),
    ),
    "ignored_loss": _Wording(
        'The settings say that clinic records {when} are lost. Only method = "joint" allows for that, so this estimate '
        "is too low.",
        check="missing_month",
    ),
    "doubled_records": _Wording(
        "The clinic records {when} seem to have been entered twice: all {even_tallies:,} tallies, by day, zone and "
        "sex, are even numbers. Look for repeated rows, or the same dogs in two files.",
        (pl.sum("even_tallies"),),
        pl.col("even_tallies") >= 16,
        _of_marks(pl.col("released") / 2),
    ),
    "releases_jump": _Wording(
        "Releases jumped to {released:,} a month {when}, from a usual {usual:,.0f}. Look for a mistyped number, or "
        "the same dogs in two files.",
        (pl.max("released"), pl.first("usual")),
        (pl.col("released") > 5 * pl.col("usual")) & (pl.col("released") > 3 * pl.col("highest") + 100),
        _of_marks(pl.col("released") - pl.col("highest")),
    ),
    "record_slip": _Wording(
        "One entry in the clinic records{where} {when} has {dogs:,} dogs, where others seldom pass {high:,.0f}. Look "
        "for a mistyped number.",
        (pl.max("dogs"), pl.first("high")),
        pl.col("dogs") > 5 * pl.col("high") + 100,
        _of_marks(pl.col("dogs") - pl.col("high")),
        check="releases_jump",
        yields_to="releases_jump",
    ),
    "releases_drop": _Wording(
        "Releases fell to {released:,} a month {when}, from a usual {usual:,.0f}. Check that every clinic's records "
        "were uploaded.",
        (pl.min("released"), pl.first("usual")),
    ),
    "reused_tags": _Wording(
        "Tag numbers seem to have been used again {when}: {reused_tags:,} came back on a dog of the other sex or for "
        "a second sterilisation. They were counted as recaptures, which add no marks. If they are new dogs, give them "
        'new numbers; if not, set their procedure to "recaptured".',
        (pl.sum("reused_tags"),),
        _IS_RECENT & (pl.col("reused_tags") >= pl.max_horizontal(20, "released")),
        _of_marks(pl.col("reused_tags")),
    ),
    "unzoned_releases": _Wording(
        "Some releases {when} have no zone ({unzoned_released:,} in all). They were shared among the zones in "
        f"proportion to the other releases. {_POOLING}",
        (pl.sum("unzoned_released"),),
        is_one_run=True,
    ),
    "unzoned_sightings": _Wording(
        "Some dogs seen {when} have no zone ({unzoned_seen:,} in all), and were left out of the estimates. " + _POOLING,
        (pl.sum("unzoned_seen"),),
        is_one_run=True,
    ),
    "too_many_marked": _Wording(
        "More marked dogs were seen{where} {when} than can be alive: {most_marked:,} in one count, where the "
        "releases leave about {alive:,.0f}. Look for missing releases, a wrong zone or a mistyped count.",
        (pl.max("most_marked"), pl.col("alive").get(pl.col("most_marked").arg_max())),
        is_grave=_IS_RECENT,
    ),
    "count_slip": _Wording(
        "The count{where} on {date} has {marked:,} marked and {unmarked:,} unmarked dogs, where {usual:,.0f} in all is "
        "usual and the proportions were quite different. Look for a mistyped number.",
        (pl.first("date", "marked", "unmarked", "usual"),),
        _IS_RECENT & (4 * pl.col("usual") < SEEN),
        (SEEN - pl.col("usual")) / pl.col("in_window").clip(lower_bound=1),
        yields_to="too_many_marked",
    ),
    "marks_without_releases": _Wording(
        "Marked dogs were seen{where} {when} ({marked:,} in all), but none had been released there. Upload the "
        "earlier releases, or check the spelling of the zone.",
        (pl.sum("marked"),),
    ),
    "total_overlaps_days": _Wording(
        "The clinic records{where} {when} have both monthly totals ({total:,} dogs) and daily records ({daily:,}). "
        "Both were counted. If they are the same dogs, retract one upload or remove the totals.",
        (pl.sum("total"), pl.sum("daily")),
        (pl.col("total") - pl.col("daily")).abs() <= 0.1 * pl.col("total"),
        _of_marks(pl.min_horizontal("total", "daily")),
    ),
    "catch_imbalance": _Wording(
        "{caught:,} dogs were caught{where} {when}, but those released, dead and kept come to {accounted_for:,}. "
        "Check each month's figures against the kennel book.",
        (pl.sum("caught"), pl.sum("accounted_for")),
    ),
    "silent_team": _Wording(
        "There are no counter logs{team} {when}, while the clinic was at work. If dogs were counted, upload the logs."
    ),
    "stuck_counter": _Wording(
        "The counter logs{team} show the same counts on {days_unchanged} working days in a row {when}. The counter "
        "may be stuck, or a row copied down. Correct the logs and upload them again.",
        (pl.max("days_unchanged"),),
    ),
    "dead_button": _Wording(
        "The counter logs{team} show {marked:,} marked and {unmarked:,} unmarked dogs {when}, though both were seen "
        "before. One button may be stuck. Test the counter, and take the faulty days out of the logs.",
        (pl.sum("marked"), pl.sum("unmarked")),
    ),
}


def implausible_months(tables: Mapping[str, pl.DataFrame], first_recent: int) -> list[Problem]:
    try:
        unexpected = unexpected_rows(tables)
    except CheckFailedError as error:
        message = f"The plausibility checks could not be run ({error}). Report this as a fault in earnotch."
        return [Problem("blocking", "checks_failed", message)]
    problems: list[Problem] = []
    for name in (name for name in EXPECTATIONS if name in unexpected):
        wording, rows = _WORDINGS[name], unexpected[name].with_columns(first_recent=first_recent)
        if wording.yields_to in unexpected:
            rows = rows.join(unexpected[wording.yields_to], ["city", "month"], "anti", maintain_order="left")
        problems += _problems(wording.check or name, wording, rows)
    return problems


def _problems(check: str, wording: _Wording, rows: pl.DataFrame) -> Iterator[Problem]:
    subjects = [column for column in _SUBJECTS if column in rows.columns]
    run = pl.col("position") - pl.int_range(pl.len())
    rows = rows.with_columns(run=run * (not wording.is_one_run)).with_columns(is_grave=wording.is_grave)
    effect = pl.lit(1) if wording.effect is None else (wording.effect * pl.col("is_grave")).sum().over("city")
    runs = (
        rows.with_columns(is_blocking=pl.col("is_grave") & (effect >= _MATERIAL))
        .group_by(*subjects, "run", maintain_order=True)
        .agg(*wording.figures, pl.any("is_blocking"), first=pl.min("month"), last=pl.max("month"))
    )
    for found in runs.iter_rows(named=True):
        first, last = month_label(found["first"]), month_label(found["last"])
        zone, team = found.get("zone"), found.get("team")
        words = {
            "when": f"in {first}" if first == last else f"from {first} to {last}",
            "where": f" in {zone}" if zone else "",
            "team": f' of team "{team}"' if team else "",
        }
        yield Problem(
            "blocking" if found["is_blocking"] else "warning",
            check,
            wording.message.format(**found | words),
            value=team or None,
            city=found["city"],
            zone=zone,
            month=first,
            last_month=last,
        )
