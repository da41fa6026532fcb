"""A small sample of benchmarks/checks.py."""

import polars as pl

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
