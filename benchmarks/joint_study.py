"""How often the joint model's limits hold on simulated cities, which go through the real intake.

    python -m benchmarks.joint_study [--cities N] [--first-seed N] [SCENARIO ...]

The priors were tried on seeds from 1000. The figures in docs/accuracy.md are of those from 0.
"""

import argparse
import tempfile

import polars as pl

from benchmarks.joint_cities import EstimatesOnly
from tests.simulation.scenarios import MONTH, STUDY
from tests.simulation.study import HOLDS, Study, simulate

_ZONES_A_WORKSPACE = 600
_WIDTH = pl.col("upper") / pl.col("lower")
_WARNINGS = ["teams_bias", "unrecorded_marks", "marks_before_register", "observer_jump"]
_ASKED = ["sudden_fall", "unexplained_drop"]


def measured(study: Study) -> pl.DataFrame:
    """A row for each city. One with no estimate counts as one whose limits did not hold."""
    adults, changes = study.estimates().filter(group="all"), study.changes().filter(level="city")
    city, check = adults.filter(level="city"), pl.col("check")
    daily = study.table("by_method").filter(method="daily", month=MONTH).join(city.select("city", "truth"), "city")
    parts = [
        city.select("city", held=HOLDS, ratio=pl.col("estimate") / pl.col("truth"), width=_WIDTH),
        adults.filter(level="zone").group_by("city").agg(zones=HOLDS.mean()),
        changes.filter("is_year_before").select("city", change=HOLDS, called=pl.col("verdict").is_in(["fell", "rose"])),
        daily.select("city", daily=HOLDS),
        study.table("fit").select("city", distrusted=pl.col("status").is_in(["contradiction", "failed"])),
        study.table("problems")
        .group_by("city")
        .agg(warned=check.is_in(_WARNINGS).any(), asked=check.is_in(_ASKED).any()),
    ]
    rows = pl.DataFrame({"city": list(study.cities)})
    for part in parts:
        rows = rows.join(part, "city", "left")
    return rows.with_columns(pl.col("held", "warned", "asked").fill_null(False))


def of_scenario(name: str, seeds: range) -> pl.DataFrame:
    batches, size = [], min(max(_ZONES_A_WORKSPACE // STUDY[name].zones, 2), 50)
    for start in range(0, len(seeds), size):
        with tempfile.TemporaryDirectory() as root:
            batches.append(measured(EstimatesOnly(root, simulate([name], seeds[start : start + size], STUDY))))
    return pl.concat(batches, how="vertical_relaxed")


def show(name: str, rows: pl.DataFrame) -> None:
    shares = pl.col("held", "zones", "change", "called", "daily", "distrusted", "warned", "asked").mean()
    figures = rows.select(shares, pl.col("ratio", "width").median()).row(0, named=True)
    texts = (f"{key} {'   - ' if value is None else f'{value:.3f}'}" for key, value in figures.items())
    print(f"{name:24}{rows.height:5}", *texts, sep="  ", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", default=list(STUDY))
    parser.add_argument("--cities", type=int, help="by default 100, or 40 with over 50 zones")
    parser.add_argument("--first-seed", type=int, default=0)
    given = parser.parse_args()
    for scenario in given.scenarios:
        cities = given.cities or (40 if STUDY[scenario].zones > 50 else 100)
        show(scenario, of_scenario(scenario, range(given.first_seed, given.first_seed + cities)))
