"""Prefect's task runners for local processes and for Dask, with a sentence for each way in which they fail."""

import logging
import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from typing import Any

from prefect.task_runners import ProcessPoolTaskRunner, TaskRunner

from earnotch.core.progress import announce
from earnotch.flows.runtime.prefect_internals import forwarding_with_these_settings
from earnotch.flows.runtime.processes import end_with_parent
from earnotch.messages import Message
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


@contextmanager
def local_processes(processes: int) -> Iterator[TaskRunner[Any]]:
    others = set(multiprocessing.active_children())
    pool = _ProcessPool(
        processes,
        initializer=partial(end_with_parent, os.getpid()),
        subprocess_message_processor_factories=[forwarding_with_these_settings()],
    )
    try:
        with pool as runner:
            try:
                yield runner
            except (KeyboardInterrupt, GeneratorExit):
                # Workers write nothing, so there is no need to wait for the jobs that they have been given.
                for worker in set(multiprocessing.active_children()) - others:
                    worker.kill()
                raise
    except BrokenProcessPool:
        raise EarnotchError(Message("runs.worker_killed")) from None


@contextmanager
def dask_cluster(address: str) -> Iterator[TaskRunner[Any]]:
    """The scheduler gives a dead worker's jobs to the others."""
    try:
        from distributed import KilledWorker
        from distributed.client import FutureCancelledError
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise UsageError(Message("runs.no_dask")) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    with DaskTaskRunner(address=address, client_kwargs={"timeout": CONNECT_SECONDS}) as runner:
        try:
            client = runner.client
        except (OSError, ValueError):
            raise _dask_failure(Message("runs.dask_unreachable", address=address)) from None
        try:
            if not client.nthreads():
                announce("Waiting for a Dask worker")
                client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise _dask_failure(Message("runs.dask_without_workers", address=address)) from None
        try:
            yield runner
        except KilledWorker:
            raise _dask_failure(Message("runs.dask_lost_workers", address=address)) from None
        except FutureCancelledError:
            raise _dask_failure(Message("runs.dask_stopped", address=address)) from None


def _dask_failure(fault: Message) -> EarnotchError:
    return EarnotchError(Message("runs.dask_failed", fault=fault))
