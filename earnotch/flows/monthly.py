"""The main job."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta

from prefect import flow

from earnotch.errors import EarnotchError
from earnotch.flows.fan_out import fan_out
from earnotch.intake.pulls import due_sources
from earnotch.progress import announce
from earnotch.reports.mail.dispatch import tell_of_failure
from earnotch.reports.mail.order import Order
from earnotch.reports.summary import RunSummary, summarise
from earnotch.tasks import steps
from earnotch.tasks.artifacts import publish_artifacts
from earnotch.tasks.secrets import find_secret
from earnotch.tasks.steps import whole
from earnotch.workspace import Workspace

ALWAYS = timedelta(0)


@flow(name="earnotch-run", persist_result=False)
def run(
    workspace: str, month: str | None = None, report: bool = True, pull: bool = True, order: Order | None = None
) -> RunSummary:
    """Pull, load what is new, estimate every month up to `month` (YYYY-MM), write tables and reports, and mail."""
    home = Workspace.open(workspace)
    try:
        with run_lock(home):
            return run_locked(home, home.month(month), report, ALWAYS if pull else None, order)
    except Exception as error:
        if order and not order.dry_run:
            tell_managers(home, reason_for(error))
        raise


@contextmanager
def run_lock(workspace: Workspace) -> Iterator[None]:
    with workspace.lock("run", on_wait=lambda: announce("Waiting for another run to finish")):
        yield


def run_locked(
    workspace: Workspace, month: int, report: bool, pull_after: timedelta | None = None, order: Order | None = None
) -> RunSummary:
    """The caller holds the workspace's run lock. A source is pulled if it has rested for `pull_after`."""
    home = whole(workspace)
    for source in due_sources(workspace, pull_after):
        steps.pull(home, whole(source))
    batches = steps.plan_intake(home)
    for readings in fan_out(workspace, steps.read_files, batches, "Reading files"):
        steps.load(home, whole(readings))
    results = steps.evaluate(home, month)
    steps.write_tables(home, whole(results))
    if report:
        for rendered in fan_out(workspace, steps.render, steps.plan_reports(home, whole(results)), "Writing reports"):
            steps.publish(home, whole(rendered))
    summary = summarise(workspace, results, files_read=sum(len(batch.uploads) for batch in batches), report=report)
    if order and workspace.settings.mail:
        summary = replace(summary, mailing=steps.mail(home, whole(results), whole(order)))
    publish_artifacts(home, whole(summary))
    return summary


def reason_for(error: Exception) -> str:
    return str(error) if isinstance(error, EarnotchError) else f"{type(error).__name__}: {error}"


def tell_managers(workspace: Workspace, reason: str) -> None:
    """Not a task, as Prefect's server may be what failed. A second failure must not hide the first."""
    try:
        for delivery in tell_of_failure(workspace, reason, find_secret):
            announce(delivery.describe())
    except Exception as error:
        announce(f"The managers could not be told: {reason_for(error)}")
