from functools import partial

import pytest

from earnotch.uploads.watching import MANAGERS_TOLD, Watch, fingerprint


@pytest.fixture
def is_due(programme):
    finish_run(programme)
    return partial(Watch(programme.root, MANAGERS_TOLD).is_run_due, programme.workspace)


def finish_run(programme):
    MANAGERS_TOLD.mark(programme.workspace, fingerprint(programme.workspace))


def asked(is_due, seconds):
    return [second for second in seconds if is_due(second)]


def test_fifty_files_make_one_run_once_they_have_settled(programme, is_due):
    for second in range(50):
        programme.upload(f"releases/{second}.csv", "date\n")
        assert not is_due(second)
    assert asked(is_due, range(50, 100)) == [54]
    finish_run(programme)
    assert asked(is_due, range(100, 5000, 50)) == []


def test_files_that_arrive_during_a_run_make_one_more(programme, is_due):
    programme.upload("releases/first.csv", "date\n")
    assert asked(is_due, range(10)) == [5]
    seen = fingerprint(programme.workspace)
    with programme.workspace.lock("run"):
        for start in range(10, 400, 40):
            programme.upload(f"releases/{start}.csv", "date\n")
            assert asked(is_due, range(start, start + 40, 10)) == []
        MANAGERS_TOLD.mark(programme.workspace, seen)
    assert asked(is_due, range(410, 450)) == [410]


def test_a_transfer_counts_only_once_it_has_its_final_name(programme, is_due):
    for name in ("march.csv.filepart", ".march.csv.Xy12", "~$march.xlsx", ".dropbox.cache/a"):
        programme.upload(f"releases/{name}", "date\n")
    assert asked(is_due, range(20)) == []
    (programme.root / "inbox/releases/march.csv.filepart").rename(programme.root / "inbox/releases/march.csv")
    assert asked(is_due, range(20, 40)) == [25]


def test_a_run_that_never_comes_is_asked_for_less_and_less_often(programme, is_due):
    programme.configure("[estimate]\nsurvival = 0.8\n")
    assert asked(is_due, range(0, 1000, 5)) == [5, 125, 365, 845]


def test_a_file_that_never_rests_does_not_hold_up_the_others(programme, is_due):
    def is_due_after_growing(second):
        programme.upload("counters/logger.csv", "x" * second)
        return is_due(second)

    assert [second for second in range(0, 700, 20) if is_due_after_growing(second)] == [600]
