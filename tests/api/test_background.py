"""When a page starts runs. The worker here only notes its jobs; the browser's journey has the real one."""

import queue

import pytest

from earnotch.api import background
from earnotch.api.worker import Job
from earnotch.core.months import month_label
from earnotch.flows import pipeline
from earnotch.messages.errors import EarnotchError
from tests.post_office import LAST_MONTH, releases

FIGURES, REPORTS = (Job(month_label(LAST_MONTH), report) for report in (False, True))


class Noting:
    def __init__(self):
        self.jobs, self.failure = queue.Queue(), None

    def run(self, job):
        self.jobs.put(job)
        if self.failure:
            raise EarnotchError(self.failure)

    def start(self):
        pass

    stop = start

    def taken(self, count):
        """That many, and any that follow at once."""
        jobs = [self.jobs.get(timeout=60) for _ in range(count)]
        with pytest.raises(queue.Empty):
            self.jobs.get(timeout=0.3)
        return jobs


@pytest.fixture
def runs(programme, monkeypatch):
    monkeypatch.setattr(background, "_QUIET_SECONDS", 0.02)
    worker = Noting()
    return background.Background(programme.root, worker), worker


def test_a_file_in_the_inbox_gets_figures_and_then_reports(programme, runs):
    behind, worker = runs
    pipeline.run_locked(programme.upload("releases/a.csv", releases()).workspace, LAST_MONTH - 3, report=False)
    with behind.working():
        assert worker.taken(0) == []
        programme.upload("releases/b.csv", releases(dogs=7))
        assert worker.taken(2) == [FIGURES, REPORTS]
        behind.ask(Job("2025-01", report=True))
        assert worker.taken(3) == [Job("2025-01", report=True), FIGURES, REPORTS]


def test_a_failure_is_kept_and_not_tried_for_ever(programme, runs):
    behind, worker = runs
    worker.failure = "The disk is full."
    programme.upload("releases/a.csv", releases())
    with behind.working():
        assert (worker.taken(1), behind.failure) == ([FIGURES], worker.failure)


def test_the_inbox_is_left_to_serve(programme, runs):
    behind, worker = runs
    workspace = programme.upload("releases/a.csv", releases()).workspace
    with workspace.lock("serve"), behind.working():
        assert (worker.taken(0), behind.phase(workspace)) == ([], "figures")
