"""What holds for every table, whatever the records."""

import random
from datetime import date, timedelta

import polars as pl
import polars.selectors as cs
import pytest

from tests.evaluation.cases import csv, workspace_of
from tests.programme import Programme

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

TABLES = [
    *("cohorts", "estimates", "changes", "effort", "survival", "sensitivity", "indicators", "clinic", "breeding"),
    *("health", "comparisons", "city_comparisons", "scenarios", "projection", "projection_sensitivity", "plan"),
    *("learned", "trend", "next_steps", "by_method", "fit"),
]
SETTINGS = [
    "",
    '[estimate]\nsurvival = 1\nsurvival_se = 0\nwindow_months = 24\nmethod = "hiby2011"\n[plan]\nmodel = "annual"\n',
    '[estimate]\nsurvival = 0.05\nsurvival_se = 0.25\nwindow_months = 1\nsurvival_from = "marked_counts"\n'
    '[plan]\noperations_per_month = 1e6\ntarget_month = "2001-01"\n[[survival]]\nsex = "male"\nsurvival = 1\n',
]


def sparse_city(seed):
    chance = random.Random(seed)
    zones = chance.choice([[None], ["A"], ["A", "B", None]])

    def rows(*columns):
        days = {
            date(chance.randint(2020, 2024), 1, 1) + timedelta(chance.randrange(28))
            for _ in range(chance.choice([0, 1, 6, 40]))
        }
        return [(day, chance.choice(zones), *map(chance.choice, columns)) for day in sorted(days)]

    few = [0, 0, 1, 7, 60]
    kinds = {
        "releases": (
            "sex,procedure,outcome,count",
            rows(
                ["F", "M", None], ["sterilised", "vaccinated", "recaptured"], ["released"] * 3 + ["died"], [0, 1, 900]
            ),
        ),
        "counters": ("marked,unmarked", rows(few, chance.choice([few, [0]]))),
        "surveys": (
            "route,km,marked_female,marked_male,unmarked_female,unmarked_male,lactating,pups",
            rows(["r", "s", None], [None, 5], *[few] * 6),
        ),
        "health": ("bites", rows(few)),
    }
    return {kind: csv(f"date,zone,{header}", found) for kind, (header, found) in kinds.items() if found}


@pytest.fixture(scope="module")
def sparse(tmp_path_factory):
    return workspace_of(tmp_path_factory.mktemp("sparse"), {f"City {seed}": sparse_city(seed) for seed in range(16)})


@pytest.fixture(scope="module")
def empty(tmp_path_factory):
    return Programme(tmp_path_factory.mktemp("empty")).results("2024-01").cities["Testpur"]


@pytest.mark.parametrize("settings", SETTINGS, ids=["default", "highest", "lowest"])
def test_sparse_records_give_sound_tables_with_a_fixed_schema(sparse, empty, settings):
    sparse.configure(settings)
    results = sparse.results("2024-01")
    for name in TABLES:
        table = results.table(name)
        assert table.schema == empty[name].schema
        assert table.height or name == "city_comparisons" or "hiby2011" in settings
        for column in table.select(cs.float()):
            assert (column.is_finite() & (column >= 0)).all(), (name, column.name)
        if value := next(
            (c for c in ("ratio", "estimate", "value", "dogs") if c in table.columns and "lower" in table.columns), None
        ):
            outside = table.filter(
                (pl.col("lower") > pl.col(value) * (1 + 1e-9)) | (pl.col("upper") < pl.col(value) * (1 - 1e-9))
            )
            assert outside.is_empty(), name
    estimates = results.table("estimates")
    has_estimate = pl.col("status").is_in(["ok", "few_replicates", "partial", "between_counts", "predicted"])
    assert estimates.filter(has_estimate != (pl.col("estimate") > 0).fill_null(False)).is_empty()
    assert estimates.filter(has_estimate != pl.col("upper").is_not_null()).is_empty()
