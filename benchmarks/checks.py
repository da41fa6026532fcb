"""How often the checks cry wolf, and how many faults they catch: python -m benchmarks.checks [CITIES]

CITIES (100 by default) of each sound kind are run with the default settings. A quarter of them then get each fault in
turn. The figures are in docs/checks.md.
"""

import sys
import tempfile

import polars as pl

from earnotch.checks.expectations import EXPECTATIONS
from earnotch.uploads import inbox
from tests.simulation.drives import KINDS, registers
from tests.simulation.faults import caught, seeded
from tests.simulation.study import Study, simulate

SOUND = ("sound", "steady_work", "teams_only", "routes_only")


def main(cities: int) -> None:
    sound, faults = [], []
    for kind in SOUND:
        with tempfile.TemporaryDirectory() as root, tempfile.TemporaryDirectory() as other:
            study = Study(root, simulate([kind], range(cities)))
            sound.append(study.results.problems.select("city", "check", "severity").unique())
            faulty, months = seeded(dict(list(study.cities.items())[: cities // 4]))
            faults.append(caught(Study(other, faulty), months).with_columns(kind=pl.lit(kind)))
    share, is_held = pl.col("city").n_unique() / (cities * len(SOUND)), pl.col("severity") == "blocking"
    held = pl.col("city").filter(is_held).n_unique() / (cities * len(SOUND))
    alarms = pl.concat(sound)
    groups = [
        alarms,
        alarms.filter(pl.col("check").is_in(list(EXPECTATIONS))).with_columns(check=pl.lit("any of the checks")),
        alarms.with_columns(check=pl.lit("any, with the model's")),
    ]
    print(pl.concat(groups).group_by("check", maintain_order=True).agg(warned=share, held=held))
    print(pl.concat(faults).pivot("kind", index="fault", values="is_caught", aggregate_function="mean"))
    rows = pl.concat([*faults, pl.concat(faults).with_columns(fault=pl.lit("all"))])
    print(rows.group_by("fault", maintain_order=True).agg(pl.len(), pl.mean("is_caught", "is_held")))


def irregular_drives(cities: int) -> None:
    """Registers alone. With no counts, a lost month cannot be told from a rest."""
    sound = {name: city for kind in KINDS for name, city in registers(kind, range(cities)).items()}
    faulty, months = seeded(dict(list(sound.items())[::4]))
    with tempfile.TemporaryDirectory() as root:
        study = Study(root, sound | faulty)
    jumps = study.results.problems.filter(pl.col("city").is_in(list(sound)), check="releases_jump")
    print(f"Irregular drives warned of a jump: {jumps['city'].n_unique()} of {len(sound)}")
    rows = caught(study, months).filter(pl.col("fault") != "lost_month")
    print(rows.group_by("fault", maintain_order=True).agg(pl.len(), pl.mean("is_caught", "is_held")))


if __name__ == "__main__":
    inbox.QUIET_SECONDS = 0
    pl.Config(tbl_rows=-1, tbl_cols=-1, float_precision=3, tbl_formatting="NOTHING", tbl_hide_column_data_types=True)
    for study in (main, irregular_drives):
        study(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
