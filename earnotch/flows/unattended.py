"""The two flows that are deployed: one for the schedule, and one for the upload trigger."""

import logging
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from prefect import Flow, flow, runtime
from prefect.client.schemas.objects import FlowRun, State
from prefect.exceptions import FailedRun
from prefect.states import Completed, Failed

from earnotch.core.progress import announce
from earnotch.flows.pipeline import ALWAYS, run_lock, run_locked, tell_managers
from earnotch.flows.runtime.processes import end_with_parent
from earnotch.mail import timetable
from earnotch.mail.order import Order
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, message_for
from earnotch.settings.loading import load_settings
from earnotch.settings.workspace import SETTINGS_FILE, Workspace
from earnotch.tasks.summary import RunSummary
from earnotch.uploads.watching import MANAGERS_TOLD

STOPPING = threading.Event()
"""Set when runs are being stopped on purpose, which managers need not hear of."""
SERVE_PID = "_EARNOTCH_SERVE_PID"
"""The variable by which `serve` names itself to the runs that it starts."""
_LAST_GOOD_SETTINGS = Path(".earnotch") / "last-good.toml"
_KILLED = Message("runs.killed")
_SOURCE_REST = timedelta(hours=1)
"""A busy inbox must not use up a service's allowance of requests."""


def _without_traceback(record: logging.LogRecord) -> bool:
    """A failure that comes with its own sentence is logged as that sentence."""
    error = record.exc_info[1] if record.exc_info else None
    if isinstance(error, EarnotchError | FailedRun):
        record.msg, record.args, record.exc_info = "%s", (error,), None
    return True


for _name in ("prefect.flow_runs", "prefect.task_runs"):
    logging.getLogger(_name).addFilter(_without_traceback)


def _crashed(flow: Flow[..., Any], flow_run: FlowRun, state: State) -> None:
    if not STOPPING.is_set():
        tell(flow_run.parameters["workspace"], _KILLED)


@flow(name="earnotch-monthly", persist_result=False, on_crashed=[_crashed])
def monthly(workspace: str, month: str | None = None) -> State:
    """Pull, load, estimate, write the reports and mail them. `month` (YYYY-MM) defaults to the one that fell due."""
    due = runtime.flow_run.scheduled_start_time

    def job(home: Workspace) -> RunSummary:
        started = max(due, datetime.now(UTC))
        timetable.begin(home, started)
        reported = home.month(month) if month else timetable.month_reported_at(home.settings, due)
        summary = _take_in(home, reported, ALWAYS, Order())
        if (not summary.mailing or summary.mailing.is_finished) and timetable.owed_month(home, started) == reported:
            timetable.mark_done(home, started)
        return summary

    return _unattended(workspace, job)


@flow(name="earnotch-uploads", persist_result=False, on_crashed=[_crashed])
def uploads(workspace: str) -> State:
    """Load what is new and refresh the estimates and reports. Managers are told of problems; no report is mailed."""
    return _unattended(workspace, lambda home: _take_in(home, home.month(None), _SOURCE_REST, Order(reports=False)))


def _take_in(workspace: Workspace, month: int, pull_after: timedelta, order: Order) -> RunSummary:
    state = MANAGERS_TOLD.state(workspace)
    summary = run_locked(workspace, month, True, pull_after, order)
    if not summary.has_left_files and month == workspace.month(None):
        MANAGERS_TOLD.mark(workspace, state)
    return summary


def _unattended(root: str, job: Callable[[Workspace], RunSummary]) -> State:
    _end_with_serve(root)
    try:
        with run_lock(Workspace.open(root)), _marked_as_running(root):
            # Opened again, as the settings may have changed during the wait.
            workspace = Workspace.open(root)
            keep_good_settings(workspace)
            summary = job(workspace)
    except Exception as error:
        tell(root, message_for(error))
        if isinstance(error, EarnotchError | OSError):
            return Failed(message=str(message_for(error)))
        raise
    headlines = [f"{city}: {sentences[0]}" for city, sentences in summary.headlines.items() if sentences]
    for line in (
        *summary.receipts[:20],
        *headlines,
        summary.counts,
        *summary.sources_down,
        *summary.blocking[:20],
        *summary.mail_lines,
    ):
        announce(line)
    if summary.mailing and summary.mailing.has_failed:
        return Failed(message=str(Message("commands.not_all_delivered")))
    if summary.sources_down:
        return Failed(message=" ".join(summary.sources_down))
    return Completed(message=summary.counts)


def _end_with_serve(root: str) -> None:
    if serve := os.environ.pop(SERVE_PID, None):
        # A process pool unmasks Ctrl-C, which cannot reach another process group.
        if sys.platform != "win32" and os.getpgrp() != os.getpid():
            os.setpgid(0, 0)
        end_with_parent(int(serve), lambda: tell_if_killed(root))


@contextmanager
def _marked_as_running(root: str) -> Iterator[None]:
    """Only a kill leaves the mark behind."""
    tell_if_killed(root)
    running_mark(root).touch()
    try:
        yield
    finally:
        running_mark(root).unlink(missing_ok=True)


def running_mark(root: str) -> Path:
    return Path(root) / ".earnotch" / "running"


def tell_if_killed(root: str) -> None:
    """For a caller that knows that no run is going, or that its own is about to be ended."""
    if running_mark(root).exists():
        tell(root, _KILLED)


def keep_good_settings(workspace: Workspace) -> None:
    """A mistake in the settings fails every run, and managers can be told so only with the settings from before."""
    workspace.write(workspace.root / _LAST_GOOD_SETTINGS, (workspace.root / SETTINGS_FILE).read_bytes())


def tell(root: str, reason: Message) -> None:
    for settings in (SETTINGS_FILE, _LAST_GOOD_SETTINGS):
        with suppress(EarnotchError, OSError):
            tell_managers(Workspace(Path(root).resolve(), load_settings(Path(root) / settings)), reason)
            return
