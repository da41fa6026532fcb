"""Scaling out, with a real Dask scheduler and real worker processes."""

import os
import shutil
import signal
import subprocess
import sys
from datetime import timedelta

import psutil
import pytest
from distributed import Client

from earnotch.core.months import first_day, month_label
from earnotch.flows.runtime import runners
from earnotch.messages.errors import EarnotchError
from earnotch.reports import publishing
from earnotch.reports.exports.tables import write_tables
from earnotch.uploads import loading
from tests.post_office import LAST_MONTH, free_port, with_one_line_reports, with_records
from tests.programme import Programme
from tests.waiting import eventually, is_gone

ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
TWO_PROCESSES = "[workers]\nprocesses = 2\n"


def with_several_jobs(programme):
    """More files than one job reads. The last corrects the first, so the order of loading matters."""
    with_records(with_one_line_reports(programme), "Ajmer", "Kota")
    for day in range(100):
        count = f"date,city,marked,unmarked\n{first_day(LAST_MONTH - 4) + timedelta(day)},Kota,9,{100 + day}\n"
        programme.upload(f"counters/more/{day:02}.csv", count)
    dogs = "record_id,date,city,count\n1,{}-01,Ajmer,{}\n"
    programme.upload("releases/first.csv", dogs.format(month_label(LAST_MONTH - 3), 10))
    os.utime(programme.root / "inbox/releases/first.csv", (0, 0))
    return programme.upload("releases/last.csv", dogs.format(month_label(LAST_MONTH - 3), 20))


def outputs(programme):
    files = programme.workspace.out(LAST_MONTH).iterdir()
    return {path.name: path.read_bytes() if path.suffix == ".csv" else path.stat().st_size > 0 for path in files}


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    """What one process makes of the same files."""
    programme = with_several_jobs(Programme(tmp_path_factory.mktemp("local")))
    assert len(loading.receive_inbox(programme.workspace)) > 1
    results = programme.results(month_label(LAST_MONTH))
    write_tables(programme.workspace, results)
    reports = [job.file.path.name for job in publishing.prepare(programme.workspace, results, {})]
    return programme, outputs(programme) | dict.fromkeys(reports, True)


@pytest.fixture
def twin(local, programme, environment, warm_server):
    environment.update(warm_server)
    for folder in ("inbox", "templates"):
        shutil.copytree(local[0].root / folder, programme.root / folder)
    return programme


def test_a_dask_cluster_gives_the_same_tables_and_outlives_a_killed_worker(local, twin, started):
    address = f"tcp://127.0.0.1:{(port := free_port())}"
    twin.configure(f'[workers]\ndask = "{address}"\n')
    worker = ("dask", "worker", address, "--nthreads", 1, "--no-nanny", *ON_LOOPBACK, "--name")
    with (
        started("dask", "scheduler", "--port", port, *ON_LOOPBACK),
        started(*worker, "steady"),
        started(*worker, "doomed") as doomed,
        Client(address, timeout=300, set_as_default=False) as client,
    ):
        client.wait_for_workers(2, timeout=300)
        [stalled] = (key for key, info in client.scheduler_info()["workers"].items() if info["name"] == "doomed")
        # Frozen, it is given a job but cannot finish it, so the kill always comes in mid-job.
        doomed.process.send_signal(signal.SIGSTOP)
        with started("earnotch", "run", twin.root) as run:
            run.wait_for(lambda: client.processing()[stalled])
            doomed.process.kill()
            assert run.process.wait(300) == 0, run.output()
    assert outputs(twin) == local[1]


def test_local_processes_give_the_same_tables_after_a_worker_is_killed(local, twin, started):
    twin.configure(TWO_PROCESSES)
    with started("earnotch", "run", twin.root) as run:
        run.wait_for(lambda: pool_of(run.process))[0].kill()
        assert run.process.wait(300) == 1
        assert "A worker process was killed" in run.output()
        assert "Traceback" not in run.output()
    ran = twin.command("run", "--no-report")
    assert ran.exit_code == 0, ran.stderr
    prefects_own = [child for child in psutil.Process().children() if is_gone(child) or "uvicorn" in child.cmdline()]
    assert all(map(is_gone, prefects_own))
    assert outputs(twin) == {name: table for name, table in local[1].items() if name.endswith(".csv")}


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_worker_or_server_outlives_its_run(twin, how):
    twin.configure(TWO_PROCESSES)
    command = [sys.executable, "-m", "earnotch", "run", twin.root]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True) as run:
        eventually(lambda: len(pool_of(run)) == 2, lambda: "no workers started")
        children = psutil.Process(run.pid).children(recursive=True)
        # A terminal sends Ctrl-C to the whole group; a kill comes to the run alone.
        (os.killpg if how == signal.SIGINT else os.kill)(run.pid, how)
        errors = run.communicate(timeout=120)[1]
    assert how == signal.SIGKILL or (run.returncode, "Traceback" in errors) == (1, False)
    eventually(lambda: all(map(is_gone, children)), lambda: children)


def pool_of(run):
    try:
        return [child for child in psutil.Process(run.pid).children() if "spawn_main" in " ".join(child.cmdline())]
    except psutil.NoSuchProcess:  # Imports start short-lived children too.
        return []


def test_a_cluster_that_cannot_work_gets_a_sentence(started, monkeypatch):
    monkeypatch.setattr(runners, "CONNECT_SECONDS", 1)
    monkeypatch.setattr(runners, "WORKER_SECONDS", 0.5)
    address = f"tcp://127.0.0.1:{(port := free_port())}"
    with pytest.raises(EarnotchError, match="cannot be reached"), runners.dask_cluster(address):
        pass
    monkeypatch.setattr(runners, "CONNECT_SECONDS", 300)
    with (
        started("dask", "scheduler", "--port", port, *ON_LOOPBACK),
        pytest.raises(EarnotchError, match="has no workers"),
        runners.dask_cluster(address),
    ):
        pass
