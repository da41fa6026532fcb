"""Where simulated cities end when they follow their plans: python -m benchmarks.outlook [CITIES] [METHOD]

Each kind of city has CITIES cities (100 by default). The figures are in docs/planning.md.
"""

import sys
import tempfile

import polars as pl

from earnotch.uploads import inbox
from tests.simulation.following import following
from tests.simulation.study import HOLDS, Study, simulate

KINDS = ("falling", "unchanged", "growing", "mixture")
TARGET = 0.70


def main(cities: int, method: str) -> None:
    found = []
    for kind in KINDS:
        with tempfile.TemporaryDirectory() as root:
            found.append(following(Study(root, simulate([kind], range(cities)), f'[estimate]\nmethod = "{method}"\n')))
    rows = pl.concat([*found, pl.concat(found).with_columns(scenario=pl.lit("all"))])
    reached, miss = pl.col("reached"), (pl.col("reached") - TARGET).abs()
    plans = rows.filter(effort="plan").group_by("scenario", maintain_order=True)
    shares = {"low": reached.quantile(0.1), "high": reached.quantile(0.9), "held": pl.median("held")}
    print(plans.agg(pl.len(), reached.median(), median_miss=miss.median(), **shares))
    error, width = pl.col("dogs") / pl.col("truth") - 1, pl.col("upper") / pl.col("lower")
    efforts = rows.group_by("scenario", "effort", maintain_order=True)
    print(efforts.agg(band_held=HOLDS.mean(), median_error=error.median(), upper_over_lower=width.median()))


if __name__ == "__main__":
    inbox.QUIET_SECONDS = 0
    pl.Config(tbl_rows=-1, tbl_cols=-1, float_precision=3, tbl_formatting="NOTHING", tbl_hide_column_data_types=True)
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100, sys.argv[2] if len(sys.argv) > 2 else "joint")
