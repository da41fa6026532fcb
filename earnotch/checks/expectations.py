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
    tables = {name: rows for name, rows in tables.items() if rows.height}
    if not tables:
        return {}
    source = _data_source()
    found = {}
    for name, rows in tables.items():
        expected = {check: rule for check, rule in EXPECTATIONS.items() if rule.table == name}
        for result in _validate(source, name, rows, expected):
            # An internal error also says success=False. Only a result with a count has looked at the rows.
            if result.exception_info.get("raised_exception") is not False or "unexpected_count" not in result.result:
                raise CheckFailedError(_reason(result.exception_info))
            if positions := result.result.get("unexpected_index_list"):
                found[result.expectation_config.meta["check"]] = rows.with_row_index("position")[positions]
    return found


def _data_source() -> Any:
    import great_expectations as gx
    from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(),
        analytics_enabled=False,
        progress_bars=base.ProgressBarsConfig(globally=False),
    )
    return gx.get_context(project_config=config, mode="ephemeral").data_sources.add_pandas("months")


def _validate(source: Any, name: str, rows: pl.DataFrame, expected: Mapping[str, AtMost]) -> list[Any]:
    from great_expectations import ExpectationSuite
    from great_expectations.expectations.core import expect_column_pair_values_a_to_be_greater_than_b as pairs
    from great_expectations.expectations.core import expect_column_values_to_be_between as bounds

    expectations = [
        bounds.ExpectColumnValuesToBeBetween(column=rule.column, max_value=rule.limit, meta={"check": check})
        if isinstance(rule.limit, int)
        else pairs.ExpectColumnPairValuesAToBeGreaterThanB(
            column_A=rule.limit,
            column_B=rule.column,
            or_equal=True,
            ignore_row_if="either_value_is_missing",
            meta={"check": check},
        )
        for check, rule in expected.items()
    ]
    judged = {column for rule in expected.values() for column in (rule.column, rule.limit)}
    frame = rows.select(column for column in rows.columns if column in judged).cast(pl.Float64).to_pandas()
    batch = source.add_dataframe_asset(name).add_batch_definition_whole_dataframe(name).get_batch({"dataframe": frame})
    result_format = {"result_format": "COMPLETE", "partial_unexpected_count": 0, "return_unexpected_index_query": False}
    return list(batch.validate(ExpectationSuite(name, expectations), result_format=result_format).results)


def _reason(exception_info: Mapping[str, Any]) -> str:
    """The details stand either alone or under the name of each metric that failed."""
    details = exception_info if "exception_message" in exception_info else next(iter(exception_info.values()), {})
    return str(details["exception_message"]) if details else "no result"
