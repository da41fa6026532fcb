"""Prefect's task runners for local processes and for Dask, with a sentence for each way in which they fail."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any

from prefect.task_runners import ProcessPoolTaskRunner, TaskRunner

from earnotch.core.progress import announce
from earnotch.messages.errors import EarnotchError, UsageError

CONNECT_SECONDS = 30
WORKER_SECONDS = 120
"""Time for a cluster that starts its workers on demand."""


class _ProcessPool(ProcessPoolTaskRunner):
    def submit(self, *args: Any, **kwargs: Any) -> Any:
        """Workers inherit the signal mask, so Ctrl-C reaches only this process, which stops them in good order."""
        if sys.platform == "win32":
            return super().submit(*args, **kwargs)
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return super().submit(*args, **kwargs)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _end_with_parent() -> None:
    """A worker would otherwise wait for ever on a run that was killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def local_processes(processes: int) -> Iterator[TaskRunner[Any]]:
    try:
        with _ProcessPool(processes, initializer=_end_with_parent) as runner:
            yield runner
    except BrokenProcessPool:
        raise EarnotchError(
            "A worker process was killed, perhaps for want of memory. Nothing was lost: run again, and if it recurs, "
            "set fewer processes under [workers]."
        ) from None


@contextmanager
def dask_cluster(address: str) -> Iterator[TaskRunner[Any]]:
    """The scheduler gives a dead worker's jobs to the others."""
    try:
        from distributed import KilledWorker
        from distributed.client import FutureCancelledError
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise UsageError(
            'workers.dask is set, but Dask is not installed. Install earnotch again with its "dask" extra.'
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    scheduler, remedy = f"The Dask scheduler at {address}", "Nothing was lost. To work without it, remove workers.dask."
    with DaskTaskRunner(address=address, client_kwargs={"timeout": CONNECT_SECONDS}) as runner:
        try:
            client = runner.client
        except (OSError, ValueError):
            raise EarnotchError(f"{scheduler} cannot be reached. {remedy}") from None
        try:
            if not client.nthreads():
                announce("Waiting for a Dask worker")
                client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise EarnotchError(f"{scheduler} has no workers. {remedy}") from None
        try:
            yield runner
        except KilledWorker:
            raise EarnotchError(f"{scheduler} lost every worker that tried one job. {remedy}") from None
        except FutureCancelledError:
            raise EarnotchError(f"{scheduler} stopped answering. {remedy}") from None
