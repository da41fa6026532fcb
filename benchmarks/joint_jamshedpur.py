"""The joint model on Jamshedpur's public records: python -m benchmarks.joint_jamshedpur FOLDER

FOLDER is a workspace that holds them, and is only read. The figures are in docs/methods.md.
"""

import shutil
import sys
import tempfile
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.joint_cities import cities_of, estimated
from earnotch.core.months import parse_month
from earnotch.estimators.ear_notch.joint.fitting import fit_city
from earnotch.estimators.estimate import Z_95
from earnotch.evaluation.city import City
from earnotch.evaluation.ear_notch.joint.inputs import prior_knowledge, records_of
from earnotch.evaluation.ear_notch.marks import strata
from earnotch.evaluation.ear_notch.population import estimate_population
from earnotch.evaluation.ear_notch.survival import Evidence
from earnotch.evaluation.register import read_register
from earnotch.settings import Settings
from tests.programme import Programme

ROUNDS = ("2014-05", "2014-11", "2015-05", "2015-11", "2016-05", "2016-11", "2017-11", "2018-12")
_UNHEARD = 1e-9


def without_year(city: City, year: int) -> City:
    kept = city.marts["clinic_records"].filter(pl.col("date").dt.year() != year)
    return replace(city, marts=city.marts | {"clinic_records": kept})


def foretold(city: City, settings: Settings, known_to: str) -> pl.DataFrame:
    """Whether each count after `known_to` is within the limits that the earlier ones, and the register, give it."""
    register, evidence = read_register(city), {"setting": Evidence("ok", None)}
    sightings = estimate_population(city, settings.estimate, strata(register, 0.7, ())).sightings
    records = records_of(register, sightings, settings, evidence, is_pooled=False, surveyed=0)
    last, counts = parse_month(known_to) - city.months.start, records.counts
    # Later counts stay in, but so small that they teach the fit nothing. It then says what it expects of them.
    weight = np.where(records.month_of(counts.day) > last, _UNHEARD, 1)
    quiet = replace(counts, **{name: getattr(counts, name) * weight for name in ("seen", "marked", "adults", "walks")})
    fit = fit_city(replace(records, counts=quiet), prior_knowledge(city, settings, evidence, is_pooled=False))
    *extra, chance = fit.noise.parts(fit.expected)
    sd = np.sqrt(fit.solution.fitted_variance * fit.variance + np.sum(extra, axis=0) + chance * _UNHEARD)
    error = np.where(fit.model.is_count, np.log1p(np.maximum(fit.expected.residual, -0.99)), fit.expected.residual)
    rows = pl.DataFrame({"is_count": fit.model.is_count, "held": np.abs(error) < Z_95 * sd, "sd": sd})
    return rows.filter(fit.model.observed.month > last)


def report(programme: Programme) -> None:
    settings = programme.workspace.settings
    for month in ("2016-11", "2017-11"):
        tables = estimated(cities_of(programme, month)[0], settings)
        print(tables["by_method"].filter(month=month), tables["learned"], sep="\n")
        print(tables["changes"].filter(level="city", to_month=month))
    for year in range(2013, 2017):
        tables = estimated(without_year(cities_of(programme, "2016-11")[0], year), settings)
        print(f"Without {year}", tables["by_method"].filter(month="2016-11", method="joint").rows())
    rounds = [
        foretold(cities_of(programme, later)[0], settings, earlier).with_columns(round=pl.lit(later))
        for earlier, later in pairwise(ROUNDS)
    ]
    figures = pl.len(), pl.sum("held"), pl.median("sd")
    print(pl.concat(rounds).group_by("is_count", "round").agg(figures).sort("is_count", "round"))
    print(pl.concat(rounds).group_by("is_count").agg(figures))


if __name__ == "__main__":
    pl.Config(tbl_rows=-1, tbl_cols=-1, float_precision=2, tbl_formatting="NOTHING", tbl_width_chars=200)
    with tempfile.TemporaryDirectory() as root:
        shutil.copytree(sys.argv[1], root, dirs_exist_ok=True, copy_function=shutil.copyfile)
        for path in (Path(root), *Path(root).rglob("*")):
            path.chmod(0o755)
        report(Programme(root))
