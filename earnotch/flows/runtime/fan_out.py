"""Spreading independent jobs over workers with Prefect's task runners."""

import os
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol, TypeVar

from prefect.futures import PrefectFuture
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from earnotch.core.progress import announce
from earnotch.flows.runtime.runners import dask_cluster, local_processes
from earnotch.settings.running import Workers
from earnotch.settings.workspace import Workspace
from earnotch.tasks.step import Step, is_in_flow

R = TypeVar("R")
_DASK_JOBS_AHEAD = 16
_FOR_EVER_SECONDS = 30 * 24 * 3600
"""Once polars is imported, Ctrl-C interrupts only a wait that has an end."""
_WORTH_PROCESSES_SECONDS = 30
"""A worker takes some seconds to import the stack, so less work than this is done in this process."""


class Job(Protocol):
    @property
    def seconds(self) -> float:
        """Roughly how long it takes."""


def fan_out(workspace: Workspace, step: Step[..., R], jobs: Sequence[Job], doing: str) -> Iterator[R]:
    """Each job's result, in order. Only a few are ever waiting to be taken, which bounds the memory used."""
    if not jobs:
        return
    announce(doing)
    if not is_in_flow():
        yield from map(step, jobs)
        return
    engine, ahead = _engine(workspace.settings.workers, jobs)
    waiting: deque[PrefectFuture[R]] = deque()
    with engine as runner:
        for done in range(len(jobs)):
            for job in jobs[done + len(waiting) : done + ahead + 1]:
                waiting.append(runner.submit(step.task, {"job": job}))
            if done:
                announce(f"{doing} ({done} of {len(jobs)} done)")
            yield waiting.popleft().result(timeout=_FOR_EVER_SECONDS)


def _engine(workers: Workers, jobs: Sequence[Job]) -> tuple[AbstractContextManager[TaskRunner[Any]], int]:
    """With the number of jobs that it works on while the caller deals with a result."""
    if workers.dask:
        return dask_cluster(workers.dask), workers.processes or _DASK_JOBS_AHEAD
    processes = min(workers.processes or min(os.cpu_count() or 1, 8), len(jobs))
    is_small = not workers.processes and sum(job.seconds for job in jobs) < _WORTH_PROCESSES_SECONDS
    if processes == 1 or is_small:
        return ThreadPoolTaskRunner(1), 1
    return local_processes(processes), processes
