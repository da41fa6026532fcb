"""Keeping a workspace's results up to date behind a page: the figures first, and the reports once it is quiet."""

import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Literal

from filelock import Timeout

from earnotch.api.figures import edition, last_change, latest_month
from earnotch.api.worker import Job, Worker
from earnotch.core.months import month_label, month_of
from earnotch.mail.order import Order
from earnotch.messages.errors import EarnotchError, reason_for
from earnotch.scaffold.demo import uploads as demo
from earnotch.settings.clock import time_zone
from earnotch.settings.workspace import Workspace
from earnotch.uploads.inbox import waiting_files
from earnotch.uploads.journal import Journal
from earnotch.uploads.watching import fingerprint, is_taken_in

Phase = Literal["figures", "reports", "mail"]
_QUIET_SECONDS = 2
_MAIL_SECONDS = 30


class Background:
    def __init__(self, root: Path, worker: Worker | None = None) -> None:
        self._root, self._worker = root, worker or Worker(root)
        self._jobs: deque[Job] = deque()
        self._doing: Job | None = None
        self._change = threading.Condition()
        self._is_stopping = self._owes_reports = False
        self._taken: tuple[str, int] | None = None
        self._noticed: tuple[str, int] | None = None
        self.failure: str | None = None
        """Why the last run failed, if it did."""

    def ask(self, job: Job) -> None:
        with self._change:
            if job not in self._jobs and not (job.order and job == self._doing and _is_mail(job)):
                self._jobs.append(job)
            self._change.notify()

    def refresh(self, workspace: Workspace) -> None:
        """After a change to the inbox or the settings, which `serve` would see for itself."""
        if not workspace.is_locked("serve"):
            self.ask(Job())

    def phase(self, workspace: Workspace) -> Phase | None:
        with self._change:
            jobs = [job for job in (self._doing, *self._jobs) if job]
            owes_reports = self._owes_reports
        if any(map(_is_mail, jobs)):
            return "mail"
        if not all(job.report for job in jobs):
            return "figures"
        if jobs or owes_reports:
            return "reports"
        is_left_to_serve = workspace.is_locked("serve") and not is_taken_in(workspace)
        return "figures" if is_left_to_serve or workspace.is_locked("run") else None

    @contextmanager
    def working(self) -> Iterator[None]:
        is_served = False
        with suppress(EarnotchError, OSError):
            workspace = Workspace.open(self._root)
            is_served = workspace.is_locked("serve")
            if _is_behind(workspace):
                self.refresh(workspace)
            self._taken = _state(workspace)
        if not is_served:
            self._worker.start()
        thread = threading.Thread(target=self._work, daemon=True)
        thread.start()
        try:
            yield
        finally:
            with self._change:
                self._is_stopping = True
                self._change.notify()
            # Mail that is being handed over gets time to finish, so that its fate is known.
            with (
                suppress(EarnotchError, OSError, Timeout),
                Workspace.open(self._root).lock("mail", timeout=_MAIL_SECONDS),
            ):
                self._worker.stop()
            self._worker.stop()
            thread.join()

    def _work(self) -> None:
        while True:
            with self._change:
                self._doing = None
                if not self._change.wait_for(lambda: self._jobs or self._is_stopping, _QUIET_SECONDS):
                    self._jobs.extend([Job(report=True)] * self._owes_reports)
                if self._is_stopping:
                    return
                job = self._doing = self._jobs.popleft() if self._jobs else None
            if job:
                self._do(job)
            else:
                with suppress(EarnotchError, OSError):
                    self._watch(Workspace.open(self._root))

    def _do(self, job: Job) -> None:
        try:
            workspace = Workspace.open(self._root)
            settings, usual = workspace.settings, month_label(usual_month(workspace))
            job = replace(job, month=job.month or usual)
            if job.report and not job.order and settings.mail and settings.recipient:
                job = replace(job, order=Order(dry_run=True))
            if job.month == usual:
                self._taken = _state(workspace)
                self._owes_reports = not job.report
            self._worker.run(job)
            self.failure = None
            if job.month != usual:
                self.ask(Job())  # So that results.duckdb ends on the usual month.
        except Exception as error:  # The page outlives any one run.
            self.failure, self._owes_reports = reason_for(error), False

    def _watch(self, workspace: Workspace) -> None:
        """Staff may also put files in the inbox, or edit the settings. A change must stand for two looks."""
        state, before = _state(workspace), self._noticed
        self._noticed = state
        if state == before != self._taken and (edition(workspace) or waiting_files(workspace)):
            self._taken = state
            self.refresh(workspace)


def usual_month(workspace: Workspace) -> int:
    """The last complete one. The demo stays at the end of its records."""
    month = workspace.month(None)
    programme = workspace.settings.programme
    return min(month, demo.LAST_MONTH) if programme.simulated and programme.city == demo.CITY else month


def _is_mail(job: Job) -> bool:
    return job.order is not None and not job.order.dry_run


def _state(workspace: Workspace) -> tuple[str, int]:
    return fingerprint(workspace), usual_month(workspace)


def _is_behind(workspace: Workspace) -> bool:
    """Whether anything has changed since the last run, if only the month."""
    if waiting_files(workspace):
        return True
    if not Journal(workspace).uploads:
        return False
    written = edition(workspace)
    ran_in = month_of(datetime.fromtimestamp(written / 1e9, time_zone(workspace.settings)))
    usual = usual_month(workspace)
    return last_change(workspace) > written or (ran_in <= usual and latest_month(workspace) != usual)
