"""A process that makes a page's runs. It stays warm between them, and the page never waits on its computing."""

import multiprocessing
import os
import signal
import threading
import traceback
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path

from earnotch.mail.order import Order
from earnotch.messages.errors import EarnotchError, reason_for
from earnotch.settings.workspace import Workspace

_STOP_SECONDS = 3


@dataclass(frozen=True)
class Job:
    """With no `month`, the usual one."""

    month: str | None = None
    report: bool = False
    pull: bool = False
    order: Order | None = None


class Worker:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._process: multiprocessing.process.BaseProcess | None = None

    def start(self) -> None:
        if self._process is None or not self._process.is_alive():
            context = multiprocessing.get_context("spawn")
            self._pipe, theirs = context.Pipe()
            process = context.Process(target=_work, args=(self._root, theirs))
            process.start()
            self._process = process
            theirs.close()

    def run(self, job: Job) -> None:
        self.start()
        try:
            self._pipe.send(job)
            failure = self._pipe.recv()
        except (EOFError, OSError):
            self.stop()
            failure = "The run's process ended early. The machine may be short of memory."
        if failure:
            raise EarnotchError(failure)

    def stop(self) -> None:
        """A run that is cut short loses nothing."""
        if self._process:
            with suppress(OSError):
                self._pipe.send(None)
            self._process.join(_STOP_SECONDS)
            self._process.kill()
            self._process.join()


def _work(root: Path, pipe: Connection) -> None:
    from earnotch.api.runs import run_flow, warm_up

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(Exception):  # The first run meets the same fault, and reports it.
        warm_up()
    with suppress(EOFError):
        while job := pipe.recv():
            try:
                run_flow(Workspace.open(root), job.month, job.report, False, job.pull, job.order)
                pipe.send(None)
            except Exception as error:
                if not isinstance(error, EarnotchError | OSError):
                    traceback.print_exc()
                pipe.send(reason_for(error))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
