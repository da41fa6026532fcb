"""Running unattended: watching the inbox, running the deployments, and catching up."""

import asyncio
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime

import httpx
import psutil
from filelock import FileLock, Timeout
from prefect import get_client
from prefect.runner import Runner

from earnotch.core.months import month_label
from earnotch.core.progress import announce
from earnotch.flows import unattended
from earnotch.flows.deployments import deployments, describe, emit_upload_event
from earnotch.flows.runtime.tether import tether_runs_of_this_thread
from earnotch.flows.runtime.vitals import Vitals
from earnotch.mail import timetable
from earnotch.messages.errors import EarnotchError
from earnotch.settings.workspace import Workspace
from earnotch.uploads.watching import Watch

_POLL_SECONDS = 2
_FOLLOW_UP_SECONDS = 6 * 3600
"""How soon a monthly run that failed, or left a report held or undelivered, is tried again."""
_STOP_SECONDS = 30


def watch(workspace: Workspace, stop: threading.Event, each_turn: Callable[[], None] = lambda: None) -> None:
    """Emit an event whenever the inbox has changed and settled."""
    inbox, vitals = Watch(workspace), Vitals(workspace)
    announce(f"Watching {workspace.inbox}")
    while not stop.is_set():
        vitals.beat_if_due()
        each_turn()
        if inbox.is_run_due(time.monotonic()):
            announce("The inbox or the settings have changed")
            emit_upload_event(workspace)
        stop.wait(_POLL_SECONDS)


def serve(workspace: Workspace, stop: threading.Event, is_server_up: Callable[[], bool]) -> None:
    unattended.STOPPING = stop
    with suppress(OSError):  # The first heartbeat tells of a full disk.
        unattended.keep_good_settings(workspace)
        timetable.begin(workspace, datetime.now(UTC))
    if not workspace.is_locked("run"):
        unattended.tell_if_killed(str(workspace.root))
    # One run at a time: they would only queue for the workspace's lock, each holding its memory.
    runner = Runner(name="earnotch", limit=1, query_seconds=_POLL_SECONDS, prefetch_seconds=_POLL_SECONDS)
    schedule = _Schedule(workspace, runner)
    with _running(runner, workspace) as thread:

        def each_turn() -> None:
            if not (thread.is_alive() and is_server_up()):
                reason = "Prefect's server has stopped answering. Start earnotch serve again."
                unattended.tell(str(workspace.root), reason)
                raise EarnotchError(reason)
            # A server that is briefly away is asked again on the next turn.
            with suppress(httpx.HTTPError):
                schedule.follow_settings()
                schedule.catch_up()

        watch(workspace, stop, each_turn)


class _Schedule:
    def __init__(self, workspace: Workspace, runner: Runner) -> None:
        self._runner = runner
        self._next_catch_up = 0.0
        self._deploy(workspace)

    def _deploy(self, workspace: Workspace) -> None:
        now = datetime.now(UTC)
        self._monthly_id, _ = (asyncio.run(self._runner.aadd_deployment(one)) for one in deployments(workspace))
        self._workspace = workspace
        announce(f"The next monthly run is at {timetable.next_due(workspace.settings, now):%Y-%m-%d %H:%M %Z}")

    def follow_settings(self) -> None:
        try:
            workspace = Workspace.open(self._workspace.root)
        except (EarnotchError, OSError):
            return  # The run that the change sets off reports the mistake.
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
    earlier = set(psutil.Process().children(recursive=True))

    def run() -> None:
        tether_runs_of_this_thread()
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
        # Mail that is being handed over gets time to finish, so that its fate is known.
        mail = FileLock(workspace.state / "mail.lock")
        with suppress(Timeout):
            mail.acquire(timeout=_STOP_SECONDS)
        runs = set(psutil.Process().children(recursive=True))
        while thread.is_alive() and not runner.started and not runner.stopping and runner.last_polled is None:
            thread.join(0.1)
        if runner.started:
            runner.execute_in_background(runner.astop)
        thread.join(_STOP_SECONDS)
        # Prefect ends a run's process, but not the workers that the run started.
        for process in (runs | set(psutil.Process().children(recursive=True))) - earlier:
            with suppress(psutil.Error):
                process.kill()
        unattended.running_mark(str(workspace.root)).unlink(missing_ok=True)
        mail.release()
