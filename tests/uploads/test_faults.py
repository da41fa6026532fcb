"""Kills, runs at once, bad files and files that are still arriving."""

import os
import signal
import subprocess
import sys
import time

import polars as pl
import pytest

from earnotch.messages.errors import EarnotchError
from earnotch.readers import limits
from earnotch.uploads import inbox
from tests.dying import start_loading

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs SIGKILL, fork and file leases")


def month(number, count):
    return "date,count\n" + "".join(f"2025-{number:02}-{day:02},{count}\n" for day in range(1, 11))


def dogs(programme):
    return programme.table("stg_releases")["dogs"].sum()


def checks(programme):
    return programme.table("open_problems").select("file", "check").rows()


def test_a_kill_at_any_moment_leaves_each_upload_wholly_in_or_out(programme):
    programme.upload("releases/a.csv", month(3, 1)).load()
    programme.upload("releases/a.csv", month(3, 2)).upload("releases/b.csv", month(4, 10))
    states = []
    for moment in range(1, 50):
        process = start_loading(programme.root, moment)
        process.join()
        states.append(dogs(programme))
        if process.exitcode != -signal.SIGKILL:
            break
    assert process.exitcode == 0
    assert list(dict.fromkeys(states)) == [10, 20, 120]
    assert len(states) >= 8
    assert programme.table("upload_status").select("added", "replaced").rows() == [(10, 0), (10, 10), (10, 0)]
    assert not any(programme.workspace.scratch.glob("*"))


def test_a_kill_while_the_warehouse_is_first_made_leaves_none(programme):
    start_loading(programme.upload("releases/a.csv", month(3, 1)).root, 1).join()
    assert not programme.workspace.warehouse.exists()
    assert (programme.load(), dogs(programme)) == (1, 10)


def test_the_real_command_killed_while_it_writes_leaves_only_whole_tables(programme):
    programme.upload("releases/a.csv", month(3, 1))
    folder = programme.root / "out/2025-03"
    command = [sys.executable, "-m", "earnotch", "run", programme.root, "--month", "2025-03"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
        while not any(folder.glob("*.csv")) and run.poll() is None:
            time.sleep(0.002)
        run.kill()
    assert run.returncode == -signal.SIGKILL
    results = programme.results("2025-03")
    for path in folder.glob("*.csv"):
        whole = results.problems if path.stem == "problems" else results.table(path.stem)
        assert pl.read_csv(path).height == whole.height
    with programme.workspace.lock("run", on_wait=pytest.fail):
        assert dogs(programme) == 10


def test_runs_at_once_wait_their_turn(programme):
    programme.upload("releases/a.csv", month(3, 1)).upload("releases/b.csv", month(4, 10))
    with programme.workspace.lock("run"):
        runs = [start_loading(programme.root) for _ in range(3)]
        runs[0].join(0.5)
        assert not programme.workspace.archive.exists()
    for run in runs:
        run.join()
    assert [run.exitcode for run in runs] == [0, 0, 0]
    assert (programme.table("upload_status").height, dogs(programme)) == (2, 110)


def test_bad_files_do_not_stop_the_others_and_lock_files_are_passed_over(programme):
    for name in ("~$a.xlsx", ".~lock.a.ods#", "a.csv.part", "a.crdownload", "Thumbs.db"):
        programme.upload(f"releases/{name}", "junk")
    programme.upload("releases/bad.xlsx", b"PK\x03\x04junk").upload("stray.csv", month(5, 1))
    programme.upload("releases/good.csv", month(3, 1)).upload("releases/huge.csv", "")
    os.truncate(programme.root / "inbox/releases/huge.csv", limits.MAX_FILE_BYTES + 1)
    programme.load()
    assert dogs(programme) == 10
    assert sorted(checks(programme)) == [
        (f, "file_refused") for f in ("releases/bad.xlsx", "releases/huge.csv", "stray.csv")
    ]
    assert programme.table("upload_status").height == 2


def test_a_file_that_is_still_open_for_writing_is_left_for_later(programme):
    programme.upload("releases/a.csv", month(3, 1))
    with (programme.root / "inbox/releases/a.csv").open("a") as copying:
        assert (programme.load(), checks(programme)) == (0, [("releases/a.csv", "still_copying")])
        copying.write("2025-03-11,5\n")
    assert (programme.load(), checks(programme), dogs(programme)) == (1, [], 15)


def test_a_file_that_grows_while_it_is_watched_is_left_for_later(programme, monkeypatch):
    programme.upload("releases/a.csv", month(3, 1))
    with monkeypatch.context() as patch:
        patch.setattr(inbox, "QUIET_SECONDS", 600)
        patch.setattr(inbox, "sleep", lambda seconds: programme.upload("releases/a.csv", month(3, 10)))
        assert (programme.load(), checks(programme)) == (0, [("releases/a.csv", "still_copying")])
    assert (programme.load(), dogs(programme)) == (1, 100)


def test_a_damaged_archive_is_never_read_as_the_upload(programme):
    programme.upload("releases/a.csv", month(3, 1)).load()
    (programme.workspace.archive / programme.table("uploads")["sha256"][0]).write_text(month(3, 9))
    (programme.root / "inbox/releases/a.csv").unlink()
    programme.workspace.warehouse.unlink()
    with pytest.raises(EarnotchError, match="missing or damaged"):
        programme.load()
