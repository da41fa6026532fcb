"""Spreading independent jobs over workers with Prefect's task runners."""

import os
from collections import deque
from collections.abc import Iterator, Sequence
from typing import Any, Protocol, TypeVar

from prefect import Task
from prefect.futures import PrefectFuture
from prefect.task_runners import ProcessPoolTaskRunner, TaskRunner, ThreadPoolTaskRunner
from prefect.utilities.annotations import quote

from earnotch.errors import UsageError
from earnotch.progress import announce
from earnotch.settings.workers import Workers
from earnotch.workspace import Workspace

R = TypeVar("R")
_DASK_JOBS_AHEAD = 16
_WORTH_PROCESSES_SECONDS = 30
"""A worker takes some seconds to import the stack, so less work than this is done in this process."""


class Job(Protocol):
    @property
    def seconds(self) -> float:
        """Roughly how long it takes."""


def fan_out(workspace: Workspace, task: Task[..., R], jobs: Sequence[Job], doing: str) -> Iterator[R]:
    """Each job's result, in order. Only a few are ever waiting to be taken, which bounds the memory used."""
    workers = workspace.settings.workers
    for number, result in enumerate(_results(workers, task, jobs, doing), 1):
        yield result
        if number < len(jobs):
            announce(f"{doing} ({number} of {len(jobs)} done)")


def _results(workers: Workers, task: Task[..., R], jobs: Sequence[Job], doing: str) -> Iterator[R]:
    if not jobs:
        return
    announce(doing)
    processes = min(workers.processes or min(os.cpu_count() or 1, 8), len(jobs))
    is_small = not workers.processes and sum(job.seconds for job in jobs) < _WORTH_PROCESSES_SECONDS
    runner: TaskRunner[Any]
    if workers.dask:
        runner, ahead = _dask_runner(workers.dask), workers.processes or _DASK_JOBS_AHEAD
    elif processes == 1 or is_small:
        # One thread works on the next job while the caller stores the last.
        runner, ahead = ThreadPoolTaskRunner(1), 1
    else:
        runner, ahead = ProcessPoolTaskRunner(processes), processes
    waiting: deque[PrefectFuture[R]] = deque()
    with runner:
        for job in jobs:
            waiting.append(runner.submit(task, {"job": quote(job)}))
            if len(waiting) > ahead:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()


def _dask_runner(address: str) -> TaskRunner[Any]:
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise UsageError(
            'workers.dask is set, but Dask is not installed. Install the extra "earnotch[dask]".'
        ) from None
    return DaskTaskRunner(address=address)
