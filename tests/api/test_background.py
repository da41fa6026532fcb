"""When a page starts runs. Most are made here in a thread, with no Prefect server."""

import queue
from concurrent.futures import ThreadPoolExecutor

import pytest

from earnotch.api import Programme, background, worker
from earnotch.api.worker import Job
from earnotch.core.months import month_label
from earnotch.flows import pipeline
from earnotch.uploads import watching
from tests.post_office import LAST_MONTH, releases
from tests.waiting import eventually

FIGURES, REPORTS = ((month_label(LAST_MONTH), report) for report in (False, True))


class Runs(background.Background):
    def __init__(self, root):
        super().__init__(root)
        self.made, self._thread = queue.Queue(), ThreadPoolExecutor(1)

    def _warm_worker(self):
        return self._thread

    def run_flow(self, workspace, month, report, *_):
        """It writes no PDFs."""
        try:
            pipeline.run_locked(workspace, workspace.month(month), report=False)
        finally:
            self.made.put((month, report))

    def taken(self, count):
        """That many, and any that follow at once."""
        made = [self.made.get(timeout=60) for _ in range(count)]
        with pytest.raises(queue.Empty):
            self.made.get(timeout=0.3)
        assert self.phase() is None or not count
        return made


@pytest.fixture
def runs(programme, monkeypatch):
    runs = Runs(programme.root)
    monkeypatch.setattr(worker, "run_flow", runs.run_flow)
    monkeypatch.setattr(background, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(watching, "POLL_SECONDS", 0.02)
    monkeypatch.setattr(watching, "SETTLE_SECONDS", 0.05)
    return runs


def test_a_file_in_the_inbox_or_a_retraction_gets_figures_and_then_reports(programme, runs):
    pipeline.run_locked(programme.upload("releases/a.csv", releases()).workspace, LAST_MONTH - 3, report=False)
    with runs.working():
        assert (runs.taken(0), runs.phase()) == ([], None)
        programme.upload("releases/b.csv", releases(dogs=7))
        assert runs.taken(2) == [FIGURES, REPORTS]
        Programme(programme.root).retract("b.csv")
        assert runs.taken(2) == [FIGURES, REPORTS]
        runs.ask(Job("2025-01", report=True))
        assert runs.taken(2) == [("2025-01", True), FIGURES]


def test_a_new_month_gets_its_run(programme, runs, monkeypatch):
    with monkeypatch.context() as last_month:
        last_month.setattr(type(programme.workspace), "month", lambda *_: LAST_MONTH - 1)
        pipeline.run_locked(programme.upload("releases/a.csv", releases()).workspace, LAST_MONTH - 1, report=False)
    with runs.working():
        assert runs.taken(2) == [FIGURES, REPORTS]


def test_a_failure_is_kept_and_not_tried_again_at_once(programme, runs):
    programme.upload("releases/a.csv", releases()).workspace.warehouse.write_text("not a database")
    with runs.working():
        assert runs.taken(1) == [FIGURES]
        assert "earnotch rebuild" in str(runs.failure)


def test_the_inbox_is_left_to_serve(programme, runs):
    workspace = programme.upload("releases/a.csv", releases()).workspace
    with workspace.lock("serve"), runs.working():
        assert (runs.taken(0), runs.phase()) == ([], "figures")


def test_a_worker_that_is_killed_is_told_of_and_replaced(programme):
    real = background.Background(programme.root)
    with real.working():
        for _ in range(2):
            real.ask(Job())
            [process] = eventually(background.multiprocessing.active_children, lambda: "no worker started")
            process.kill()
            eventually(lambda: real.phase() is None, real.phase)
            assert "ended early" in str(real.failure)
            real.failure = None
