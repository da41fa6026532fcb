"""From the sources and the inbox to the warehouse."""

from typing import Any

from prefect import State

from earnotch.core.progress import announce
from earnotch.readers.services.connection import TransientError
from earnotch.settings.sources import Source
from earnotch.settings.workspace import Workspace
from earnotch.tasks.secrets import find_secret
from earnotch.tasks.step import Step
from earnotch.uploads import loading, pulls
from earnotch.uploads.storing import Reading


def _is_passing(task: Any, run: Any, state: State[Any]) -> bool:
    return isinstance(state.data, TransientError)


def _pull(workspace: Workspace, source: Source) -> None:
    announce(f"Pulling {source.name}")
    pulls.pull(workspace, source, find_secret)


pull = Step(
    _pull,
    name="pull",
    task_run_name="pull {source.name}",
    retries=3,
    retry_delay_seconds=[1, 4, 15],
    retry_condition_fn=_is_passing,
)


@Step
def receive_inbox(workspace: Workspace) -> list[loading.ReadJob]:
    announce("Looking for new files")
    pulls.abandon_refused_leftovers(workspace)
    return loading.receive_inbox(workspace)


@Step
def read_files(job: loading.ReadJob) -> list[Reading]:
    return loading.read(job)


@Step
def load(workspace: Workspace, readings: list[Reading]) -> None:
    loading.store(workspace, readings)
