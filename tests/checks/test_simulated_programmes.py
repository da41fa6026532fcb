"""A small sample of benchmarks/checks.py."""

import polars as pl

from tests.evaluation.cases import DAILY, csv, workspace_of
from tests.simulation.drives import KINDS, registers
from tests.simulation.faults import caught, seeded
from tests.simulation.study import Study, simulate


def test_programmes_that_work_in_drives_are_left_in_peace_and_their_faults_are_caught(tmp_path):
    sound = simulate(["sound"], range(8))
    faulty, months = seeded(dict(list(sound.items())[:3]))
    study = Study(tmp_path, sound | faulty)
    alarms = study.results.problems.filter(pl.col("city").is_in(list(sound)))
    assert alarms["city"].n_unique() <= 1
    assert "blocking" not in alarms["severity"]
    assert caught(study, months)["is_caught"].mean() >= 0.8


def test_drives_of_any_size_are_no_jump_though_a_slip_or_a_doubled_month_in_one_is(tmp_path):
    sound = {name: city for kind in KINDS for name, city in registers(kind, range(6)).items()}
    faulty, months = seeded(dict(list(sound.items())[::3]))
    study = Study(tmp_path, sound | faulty, DAILY)
    assert study.results.problems.filter(pl.col("city").is_in(list(sound)), check="releases_jump").is_empty()
    assert caught(study, months).filter(pl.col("fault") != "lost_month")["is_caught"].mean() >= 0.7


def test_a_jump_long_past_is_told_only_if_it_still_moves_the_figure(tmp_path):
    def register(dogs):
        rows = [(f"{year}-{month:02}", 100 + month) for year in range(2020, 2026) for month in range(1, 13)]
        return {"releases": csv("month,count", [(month, dogs if month == "2021-06" else n) for month, n in rows])}

    cities = {"Double": register(250), "Tenfold": register(1060)}
    problems = workspace_of(tmp_path, cities, DAILY).results("2025-12").problems
    assert problems.filter(check="releases_jump").select("city", "month").rows() == [("Tenfold", "2021-06")]
