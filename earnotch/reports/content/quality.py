"""A city's data problems, as its reports show them."""

from dataclasses import dataclass

import polars as pl

from earnotch.messages.problems import describe
from earnotch.reports.content.figures import Row
from earnotch.reports.content.terms import Terms

_MOST_QUOTED = 12
_SEVERITIES = pl.Enum(["blocking", "error", "warning"])


@dataclass(frozen=True)
class Quality:
    blocking: list[str]
    """The kinds of problem that hold the report back from mailing."""
    counts: list[Row]
    quoted: list[str]
    """The gravest problems in full. None is quoted that might hold another city's data."""
    sources_down: list[str]


def gaps_in(problems: pl.DataFrame) -> list[tuple[str, str]]:
    spells = problems.filter(check="missing_month").drop_nulls("month")
    return sorted(set(spells.select("month", pl.col("last_month").fill_null(pl.col("month"))).iter_rows()))


def quality_of(problems: pl.DataFrame, terms: Terms) -> Quality:
    """`problems` has `is_own`: whether each concerns this city alone."""
    ordered = problems.sort(pl.col("severity").cast(_SEVERITIES), maintain_order=True)
    names = {check: terms.check(check) for check in ordered["check"].unique()}
    name = pl.col("check").replace(names).alias("name")
    counts = ordered.group_by("severity", name, maintain_order=True).len("count").to_dicts()
    own = ordered.filter("is_own").with_columns(city=pl.lit(None, pl.String))
    quoted = own.filter(pl.int_range(pl.len()).over("check") < 2).head(_MOST_QUOTED)
    return Quality(
        [row["name"] for row in counts if row["severity"] == "blocking"],
        counts,
        describe(quoted, terms.t),
        ordered.filter(check="source_down")["value"].drop_nulls().unique(maintain_order=True).to_list(),
    )
