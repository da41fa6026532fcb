"""Running unattended: watching the inbox, running the deployments, and catching up."""

import asyncio
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime

import httpx
from filelock import Timeout
from prefect import get_client
from prefect.runner import Runner

from earnotch.core.months import month_label
from earnotch.core.progress import announce
from earnotch.flows import unattended
from earnotch.flows.deployments import deploy, describe, emit_upload_event
from earnotch.flows.runtime.heartbeat import Heartbeat
from earnotch.flows.runtime.prefect_internals import stop_runner
from earnotch.flows.runtime.processes import descendants, end_all
from earnotch.mail import timetable
from earnotch.mail.record import MAIL_SECONDS
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError
from earnotch.settings.workspace import Workspace
from earnotch.uploads.watching import MANAGERS_TOLD, POLL_SECONDS, Watch

_FOLLOW_UP_SECONDS = 6 * 3600
"""How soon a monthly run that failed, or left a report held or undelivered, is tried again."""
_STOP_SECONDS = 30


def watch(
    workspace: Workspace, stop: threading.Event, each_turn: Callable[[Workspace], None] = lambda workspace: None
) -> None:
    """Emit an event whenever the inbox has changed and settled."""
    inbox, heartbeat = Watch(workspace.root, MANAGERS_TOLD), Heartbeat()
    announce(f"Watching {workspace.inbox}")
    for current in inbox.turns(stop, workspace):
        heartbeat.beat_if_due(current)
        each_turn(current)
        if inbox.is_run_due(current, time.monotonic()):
            announce("The inbox or the settings have changed")
            emit_upload_event(current)


def serve(workspace: Workspace, stop: threading.Event, is_server_up: Callable[[], bool]) -> None:
    unattended.STOPPING = stop
    with suppress(OSError):  # The first heartbeat tells of a full disk.
        unattended.keep_good_settings(workspace)
        timetable.begin(workspace, datetime.now(UTC))
    if not workspace.is_locked("run"):
        unattended.tell_if_killed(str(workspace.root))
    # One run at a time: they would only queue for the workspace's lock, each holding its memory.
    runner = Runner(name="earnotch", limit=1, query_seconds=POLL_SECONDS, prefetch_seconds=POLL_SECONDS)
    schedule = _Schedule(workspace, runner)
    with _running(runner, workspace) as thread:

        def each_turn(current: Workspace) -> None:
            if not (thread.is_alive() and is_server_up()):
                reason = Message("runs.own_server_stopped")
                unattended.tell(str(workspace.root), reason)
                raise EarnotchError(reason)
            # A server that is briefly away is asked again on the next turn.
            with suppress(httpx.HTTPError):
                schedule.follow_settings(current)
                schedule.catch_up()

        watch(workspace, stop, each_turn)


class _Schedule:
    def __init__(self, workspace: Workspace, runner: Runner) -> None:
        self._runner = runner
        self._next_catch_up = 0.0
        self._deploy(workspace)

    def _deploy(self, workspace: Workspace) -> None:
        now = datetime.now(UTC)
        self._monthly_id = asyncio.run(deploy(workspace, self._runner))
        self._workspace = workspace
        announce(f"The next monthly run is at {timetable.next_due(workspace.settings, now):%Y-%m-%d %H:%M %Z}")

    def follow_settings(self, workspace: Workspace) -> None:
        if describe(workspace) != describe(self._workspace):
            self._deploy(workspace)

    def catch_up(self) -> None:
        if time.monotonic() < self._next_catch_up:
            return
        month = timetable.owed_month(self._workspace, datetime.now(UTC))
        if month is not None:
            announce(f"Catching up with the monthly run for {month_label(month)}")
            with get_client(sync_client=True) as client:
                client.create_flow_run_from_deployment(self._monthly_id, parameters={"month": month_label(month)})
        self._next_catch_up = time.monotonic() + _FOLLOW_UP_SECONDS


@contextmanager
def _running(runner: Runner, workspace: Workspace) -> Iterator[threading.Thread]:
    """The runner has a thread of its own, which leaves the signals to us."""
    earlier = descendants()
    os.environ[unattended.SERVE_PID] = str(os.getpid())

    def run() -> None:
        # Runs inherit the signal mask, so Ctrl-C in the terminal reaches only this process, which stops them.
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGHUP})
        # The caller sees that the thread has ended, and Prefect has logged why.
        with suppress(Exception):
            asyncio.run(runner.start())

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    try:
        yield thread
    finally:
        unattended.STOPPING.set()
        announce("Stopping")
        with ExitStack() as mail:
            with suppress(Timeout):
                mail.enter_context(workspace.lock("mail", timeout=MAIL_SECONDS))
            runs = descendants()
            stop_runner(runner, thread)
            thread.join(_STOP_SECONDS)
            # Prefect ends a run's process, but not the workers that the run started.
            end_all((runs | descendants()) - earlier)
            unattended.running_mark(str(workspace.root)).unlink(missing_ok=True)
