"""The main job."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import timedelta

from prefect import flow

from earnotch.core.progress import announce
from earnotch.evaluation.city import Tables
from earnotch.evaluation.results import Results
from earnotch.flows.runtime.fan_out import fan_out
from earnotch.mail.dispatch import tell_of_failure
from earnotch.mail.order import Order
from earnotch.messages import Message
from earnotch.messages.errors import message_for
from earnotch.readers.services.connection import SourceError
from earnotch.settings.workspace import Workspace
from earnotch.tasks import check, estimate, ingest, outputs
from earnotch.tasks.artifacts import publish_artifacts
from earnotch.tasks.secrets import find_secret
from earnotch.tasks.step import is_in_flow
from earnotch.tasks.summary import RunSummary, summarise
from earnotch.uploads.pulls import due_sources
from earnotch.uploads.watching import ESTIMATED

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
            tell_managers(home, message_for(error))
        raise


@contextmanager
def run_lock(workspace: Workspace) -> Iterator[None]:
    with workspace.lock("run", on_wait=lambda: announce("Waiting for another run to finish")):
        yield


def run_locked(
    workspace: Workspace, month: int, report: bool, pull_after: timedelta | None = None, order: Order | None = None
) -> RunSummary:
    """The caller holds the workspace's run lock. A source is pulled if it has rested for `pull_after`."""
    state = ESTIMATED.state(workspace)
    receipts = take_in(workspace, pull_after)
    results = evaluate(workspace, month)
    write_out(workspace, results, report)
    summary = summarise(workspace, results, receipts, report)
    if not summary.has_left_files:
        ESTIMATED.mark(workspace, state)
    if order and workspace.settings.mail:
        summary = replace(summary, mailing=outputs.mail(workspace, results, order))
    if is_in_flow():
        publish_artifacts(workspace, summary)
    return summary


def take_in(workspace: Workspace, pull_after: timedelta | None = None) -> dict[int, str]:
    """Returns the receipt of each upload that was read, by its number."""
    for source in due_sources(workspace, pull_after):
        with suppress(SourceError):  # Its task has failed, and the run goes on with the source's last records.
            ingest.pull(workspace, source)
    jobs, receipts = ingest.receive_inbox(workspace), dict[int, str]()
    for readings in fan_out(workspace, ingest.read_files, jobs, "Reading files"):
        ingest.load(workspace, readings)
        receipts |= {one.upload.upload_id: str(one.batch.receipt) if one.batch else "refused." for one in readings}
    return receipts


def evaluate(workspace: Workspace, month: int) -> Results:
    changes, estimated = estimate.find_changes(workspace, month), dict[str, Tables]()
    for tables in fan_out(workspace, estimate.estimate, changes.jobs(workspace.settings), "Estimating"):
        estimated |= tables
    return check.check(workspace, changes, estimated)


def write_out(workspace: Workspace, results: Results, report: bool) -> None:
    outputs.write_tables(workspace, results)
    if report:
        jobs = outputs.prepare_reports(workspace, results)
        for rendered in fan_out(workspace, outputs.render, jobs, "Writing reports"):
            outputs.publish(workspace, rendered)


def tell_managers(workspace: Workspace, reason: Message) -> None:
    """Not a task, as Prefect's server may be what failed. A second failure must not hide the first."""
    try:
        for delivery in tell_of_failure(workspace, reason, find_secret):
            announce(delivery.describe())
    except Exception as error:
        announce(f"The managers could not be told: {message_for(error)}")
