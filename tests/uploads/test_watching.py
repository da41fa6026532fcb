import pytest

from earnotch.uploads.watching import Watch, fingerprint, mark_taken_in


@pytest.fixture
def watch(programme):
    finish_run(programme)
    return Watch(programme.workspace)


def finish_run(programme):
    mark_taken_in(programme.workspace, fingerprint(programme.workspace))


def asked(watch, seconds):
    return [second for second in seconds if watch.is_run_due(second)]


def test_fifty_files_make_one_run_once_they_have_settled(programme, watch):
    for second in range(50):
        programme.upload(f"releases/{second}.csv", "date\n")
        assert not watch.is_run_due(second)
    assert asked(watch, range(50, 100)) == [54]
    finish_run(programme)
    assert asked(watch, range(100, 5000, 50)) == []


def test_files_that_arrive_during_a_run_make_one_more(programme, watch):
    programme.upload("releases/first.csv", "date\n")
    assert asked(watch, range(10)) == [5]
    seen = fingerprint(programme.workspace)
    with programme.workspace.lock("run"):
        for start in range(10, 400, 40):
            programme.upload(f"releases/{start}.csv", "date\n")
            assert asked(watch, range(start, start + 40, 10)) == []
        mark_taken_in(programme.workspace, seen)
    assert asked(watch, range(410, 450)) == [410]


def test_a_transfer_counts_only_once_it_has_its_final_name(programme, watch):
    for name in ("march.csv.filepart", ".march.csv.Xy12", "~$march.xlsx", ".dropbox.cache/a"):
        programme.upload(f"releases/{name}", "date\n")
    assert asked(watch, range(20)) == []
    (programme.root / "inbox/releases/march.csv.filepart").rename(programme.root / "inbox/releases/march.csv")
    assert asked(watch, range(20, 40)) == [25]


def test_a_run_that_never_comes_is_asked_for_less_and_less_often(programme, watch):
    programme.configure("[estimate]\nsurvival = 0.8\n")
    assert asked(watch, range(0, 1000, 5)) == [5, 125, 365, 845]


def test_a_file_that_never_rests_does_not_hold_up_the_others(programme, watch):
    def is_due_after_growing(second):
        programme.upload("counters/logger.csv", "x" * second)
        return watch.is_run_due(second)

    assert [second for second in range(0, 700, 20) if is_due_after_growing(second)] == [600]
