"""Leaving no process behind. An orphan would wait for ever, and might keep the workspace's lock."""

import os
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress

import psutil

_LOOK_SECONDS = 0.2
_LAST_STEP_SECONDS = 30


def end_with_parent(pid: int, last_step: Callable[[], object] = lambda: None) -> None:
    """From now on, end this process if that one ends, however it does."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(pid)
            while is_running(parent):
                time.sleep(_LOOK_SECONDS)
        ending = threading.Thread(target=last_step, daemon=True)
        ending.start()
        ending.join(_LAST_STEP_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def is_running(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def descendants(pid: int | None = None) -> set[psutil.Process]:
    """By default, of this process."""
    try:
        return set(psutil.Process(pid).children(recursive=True))
    except psutil.NoSuchProcess:
        return set()


def end_all(processes: Iterable[psutil.Process], grace_seconds: float = 0) -> None:
    """Kill those that have not ended by themselves in that time."""
    deadline = time.monotonic() + grace_seconds
    for process in processes:
        while is_running(process) and time.monotonic() < deadline:
            time.sleep(0.02)
        with suppress(psutil.Error):
            process.kill()
