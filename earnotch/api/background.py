"""The runs behind a page: the figures at once, and the reports when it is quiet.

They are made in turn by one process, which stays warm between them, so the page never waits on its computing.
"""

import multiprocessing
import os
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal

from filelock import Timeout

from earnotch.api.outputs import edition
from earnotch.api.worker import Job, make_run, start_worker, warm_up
from earnotch.flows.runtime.processes import descendants, end_all
from earnotch.mail.record import MAIL_SECONDS
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError
from earnotch.settings.workspace import Workspace
from earnotch.uploads.inbox import waiting_files
from earnotch.uploads.watching import ESTIMATED, MANAGERS_TOLD, Watch

Phase = Literal["figures", "reports", "mail"]
_QUIET_SECONDS = 3
_STOP_SECONDS = 3


class Background:
    """`root` need not be a workspace yet."""

    def __init__(self, root: Path) -> None:
        self._root, self._stop, self._lock = root, threading.Event(), threading.RLock()
        self._worker: ProcessPoolExecutor | None = None
        self._jobs: dict[Future[Message | None], Job] = {}
        self._watch = Watch(root, ESTIMATED)
        self._asked_at, self._owes_reports = 0.0, False
        self.failure: Message | None = None
        """Why the last run failed, if it did. `phase` brings it up to date."""

    def ask(self, job: Job) -> None:
        """A run that has begun may miss the latest change, so it is made again. Mail is not."""
        with self._lock:
            waiting = (one for run, one in self._unfinished().items() if one.order or not run.running())
            if job in waiting or self._stop.is_set():
                return
            try:
                run = self._warm_worker().submit(make_run, self._root, job)
            except BrokenProcessPool:
                self._worker = None
                run = self._warm_worker().submit(make_run, self._root, job)
            self._jobs[run], self._asked_at = job, time.monotonic()

    def refresh(self) -> None:
        """After a change to the inbox or the settings, which `serve` would see for itself."""
        workspace = Workspace.open(self._root)
        if not workspace.is_locked("serve"):
            with self._lock:
                self._watch.note_asked(workspace, time.monotonic())
                self.ask(Job())

    def phase(self) -> Phase | None:
        with self._lock:
            jobs, owes_reports = list(self._unfinished().values()), self._owes_reports
        if any(job.order for job in jobs):
            return "mail"
        if jobs or owes_reports:
            return "reports" if all(job.report for job in jobs) else "figures"
        workspace = Workspace.open(self._root)
        is_left_to_serve = workspace.is_locked("serve") and not MANAGERS_TOLD.is_reached(workspace)
        return "figures" if is_left_to_serve or workspace.is_locked("run") else None

    @contextmanager
    def working(self) -> Iterator[None]:
        is_served = False
        with suppress(EarnotchError, OSError):
            workspace = Workspace.open(self._root)
            is_served = workspace.is_locked("serve")
            if not ESTIMATED.is_reached(workspace):
                self._catch_up(workspace)
        if not is_served:
            self._warm_worker()
        thread = threading.Thread(target=self._follow_inbox, daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._stop.set()
            thread.join()
            with (
                suppress(EarnotchError, OSError, Timeout),
                Workspace.open(self._root).lock("mail", timeout=MAIL_SECONDS),
            ):
                self._end_worker()
            self._end_worker()

    def _follow_inbox(self) -> None:
        """Staff may also put files there, or edit the settings."""
        for workspace in self._watch.turns(self._stop):
            with self._lock, suppress(EarnotchError, OSError):
                if self._unfinished():
                    continue
                if self._owes_reports and time.monotonic() - self._asked_at >= _QUIET_SECONDS:
                    self.ask(Job(report=True))
                elif self._watch.is_run_due(workspace, time.monotonic()):
                    self._catch_up(workspace)

    def _catch_up(self, workspace: Workspace) -> None:
        if edition(workspace) or waiting_files(workspace):
            self.refresh()

    def _unfinished(self) -> dict[Future[Message | None], Job]:
        """It notes the outcomes of the others. The caller holds the lock."""
        for run in [run for run in self._jobs if run.done()]:
            job = self._jobs.pop(run)
            self.failure = Message("runs.process_ended") if run.exception() else run.result()
            if self.failure or not job.month:
                self._owes_reports = not (self.failure or job.report)
        return self._jobs

    def _warm_worker(self) -> ProcessPoolExecutor:
        with self._lock:
            if self._worker is None:
                self._worker = ProcessPoolExecutor(
                    1, multiprocessing.get_context("spawn"), start_worker, (os.getpid(),)
                )
                self._worker.submit(warm_up)  # If it fails, the first run meets the same fault and reports it.
            return self._worker

    def _end_worker(self) -> None:
        """A run that is cut short loses nothing."""
        worker, self._worker = self._worker, None
        if worker:
            pids = [process.pid for process in multiprocessing.active_children()]
            own = {process for process in descendants() if process.pid in pids}
            theirs = set().union(*map(descendants, pids))
            worker.shutdown(wait=False)
            end_all(own, _STOP_SECONDS)
            end_all(theirs, _STOP_SECONDS)  # Its Prefect server needs a moment to remove its folder.
