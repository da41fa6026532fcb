"""How often the limits of `daily` hold when its assumptions do: python -m benchmarks.coverage [CITIES]

Each study has CITIES cities (1,200 by default). The figures are in docs/methods.md.
"""

import sys
import tempfile
from dataclasses import replace

import polars as pl

from earnotch.uploads import inbox
from tests.simulated import HOLDS, SMALL_CITY, Study

CITIES_A_WORKSPACE = 100
PARTS = ("estimates", "changes", "survival")


def study(seeds: range, is_stable: bool) -> dict[str, pl.DataFrame]:
    found: dict[str, list[pl.DataFrame]] = {part: [] for part in PARTS}
    for start in range(0, len(seeds), CITIES_A_WORKSPACE):
        with tempfile.TemporaryDirectory() as root:
            batch = Study(root, seeds[start : start + CITIES_A_WORKSPACE], replace(SMALL_CITY, is_stable=is_stable))
        for part, tables in found.items():
            tables.append(getattr(batch, part)())
    return {part: pl.concat(tables) for part, tables in found.items()}


def show(title: str, rows: pl.DataFrame, keys: list[str], **figures: pl.Expr) -> None:
    """For each design, and for all together."""
    both = pl.concat([rows, rows.with_columns(design=pl.lit("all"))])
    print(title, both.group_by(*keys, "design").agg(pl.len(), **figures).sort(*keys, "design"), sep="\n", flush=True)


def report(title: str, found: dict[str, pl.DataFrame]) -> None:
    error, verdict = pl.col("estimate") / pl.col("truth") - 1, pl.col("verdict")
    show(f"{title}: estimates", found["estimates"], ["level"], held=HOLDS.mean(), median_error=error.median())
    verdicts = {"fell_or_rose": verdict.is_in(["fell", "rose"]).mean(), "conflict": (verdict == "conflict").mean()}
    show(f"{title}: changes", found["changes"], ["level", "is_year_before"], held=HOLDS.mean(), **verdicts)
    show(
        f"{title}: survival",
        found["survival"].filter(pl.col("status") != "no_routes"),
        ["source"],
        answered=(pl.col("status") == "ok").mean(),
        held=HOLDS.mean(),
        mean_error=(pl.col("estimate") - pl.col("truth")).mean(),
        width=(pl.col("upper") - pl.col("lower")).median(),
    )


if __name__ == "__main__":
    cities = int(sys.argv[1]) if len(sys.argv) > 1 else 1200
    inbox.QUIET_SECONDS = 0
    pl.Config(tbl_rows=-1, tbl_cols=-1, float_precision=3, tbl_formatting="NOTHING", tbl_hide_column_data_types=True)
    report("Changing population", study(range(cities), is_stable=False))
    report("Unchanged population", study(range(cities, 2 * cities), is_stable=True))
