"""What a plausible month is, as Great Expectations on monthly totals."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl


@dataclass(frozen=True)
class AtMost:
    """In every row of `table`, `column` is expected not to exceed `limit`: a number or another column.

    A row in which either is null is not judged.
    """

    table: str
    column: str
    limit: str | int


EXPECTATIONS = {
    "missing_month": AtMost("cities", "records_due", "records"),
    "ignored_loss": AtMost("cities", "ignored_loss", 0),
    "doubled_records": AtMost("cities", "even_tallies", "most_even"),
    "releases_jump": AtMost("cities", "released", "most_expected"),
    "record_slip": AtMost("records", "dogs", "most_expected"),
    "releases_drop": AtMost("cities", "least_expected", "released"),
    "reused_tags": AtMost("cities", "reused_tags", 0),
    "unzoned_releases": AtMost("cities", "unzoned_released", 0),
    "unzoned_sightings": AtMost("cities", "unzoned_seen", 0),
    "too_many_marked": AtMost("zones", "most_marked", "can_be_alive"),
    "count_slip": AtMost("counts", "oddness", 10),
    "marks_without_releases": AtMost("zones", "unexplained_marks", 0),
    "total_overlaps_days": AtMost("totals", "daily", 0),
    "catch_imbalance": AtMost("catches", "imbalance", "carried_over"),
    "silent_team": AtMost("teams", "days_due", "days"),
    "stuck_counter": AtMost("teams", "days_unchanged", 4),
    "dead_button": AtMost("teams", "presses_due", "fewest_presses"),
}


class CheckFailedError(RuntimeError):
    """A check could not be run, which is neither a pass nor a finding."""


def unexpected_rows(tables: Mapping[str, pl.DataFrame]) -> dict[str, pl.DataFrame]:
    """For each check that is not met, the rows of its table that fail it, with their `position` there."""
    rules = {check: rule for check, rule in EXPECTATIONS.items() if len(tables.get(rule.table, ()))}
    if not rules:
        return {}
    numbered = {name: rows.with_row_index("position") for name, rows in tables.items()}
    # Great Expectations spends far longer on setting up an expectation than on its rows, so all share one batch.
    pairs = pl.concat(_pairs(check, rule, numbered[rule.table]) for check, rule in rules.items()).drop_nulls()
    failed = pairs[_over_their_limits(pairs)].group_by("check", maintain_order=True).agg("position")
    return {check: numbered[rules[check].table][positions] for check, positions in failed.iter_rows()}


def _pairs(check: str, rule: AtMost, rows: pl.DataFrame) -> pl.DataFrame:
    limit = pl.lit(rule.limit) if isinstance(rule.limit, int) else pl.col(rule.limit)
    value, limit = (side.cast(pl.Float64) for side in (pl.col(rule.column), limit))
    return rows.select("position", check=pl.lit(check, pl.Enum(list(EXPECTATIONS))), value=value, limit=limit)


def _over_their_limits(pairs: pl.DataFrame) -> list[int]:
    import great_expectations as gx
    from great_expectations.data_context.types import base
    from great_expectations.expectations.core import expect_column_pair_values_a_to_be_greater_than_b as greater

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(),
        analytics_enabled=False,
        progress_bars=base.ProgressBarsConfig(globally=False),
    )
    source = gx.get_context(project_config=config, mode="ephemeral").data_sources.add_pandas("months")
    batches = source.add_dataframe_asset("pairs").add_batch_definition_whole_dataframe("pairs")
    result = batches.get_batch({"dataframe": pairs.select("value", "limit").to_pandas()}).validate(
        greater.ExpectColumnPairValuesAToBeGreaterThanB(
            column_A="limit", column_B="value", or_equal=True, ignore_row_if="either_value_is_missing"
        ),
        result_format={
            "result_format": "COMPLETE",
            "partial_unexpected_count": 0,
            "return_unexpected_index_query": False,
        },
    )
    # An internal error also says success=False. Only a result with a count has looked at the rows.
    if result.exception_info.get("raised_exception") is not False or "unexpected_count" not in result.result:
        raise CheckFailedError(_reason(result.exception_info))
    return list(result.result.get("unexpected_index_list") or ())


def _reason(exception_info: Mapping[str, Any]) -> str:
    """The details stand either alone or under the name of each metric that failed."""
    details = exception_info if "exception_message" in exception_info else next(iter(exception_info.values()), {})
    return str(details["exception_message"]) if details else "no result"
