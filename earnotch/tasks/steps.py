"""The steps of the main job. The archive and the warehouse remember what is done, so Prefect caches nothing."""

from typing import TypeVar, cast

import polars as pl
from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.utilities.annotations import quote

from earnotch.evaluation import results as evaluation
from earnotch.evaluation.sources_down import with_sources_down
from earnotch.intake import ledger, pulls
from earnotch.progress import announce
from earnotch.reports import publishing, tables
from earnotch.reports.mail.dispatch import Mailing, dispatch
from earnotch.reports.mail.order import Order
from earnotch.settings.sources import Source
from earnotch.tasks.secrets import find_secret
from earnotch.workspace import Workspace

# A run makes thousands of small queries, and the streaming engine takes longer to start than most take to run.
pl.Config.set_engine_affinity("in-memory")

step = task(cache_policy=NO_CACHE, persist_result=False)
T = TypeVar("T")


def whole(argument: T) -> T:
    """Stops Prefect from walking through a large argument in search of futures."""
    return cast(T, quote(argument))


@step
def pull(workspace: Workspace, source: Source) -> None:
    announce(f"Pulling {source.name}")
    pulls.pull(workspace, source, find_secret)


@step
def plan_intake(workspace: Workspace) -> list[ledger.ReadJob]:
    announce("Looking for new files")
    return ledger.plan(workspace)


@step
def read_files(job: ledger.ReadJob) -> list[ledger.Reading]:
    return ledger.read(job)


@step
def load(workspace: Workspace, readings: list[ledger.Reading]) -> None:
    ledger.store(workspace, readings)


@step
def evaluate(workspace: Workspace, month: int) -> evaluation.Results:
    announce("Checking and estimating")
    return with_sources_down(workspace, evaluation.evaluate(workspace, month))


@step
def write_tables(workspace: Workspace, results: evaluation.Results) -> None:
    announce("Writing tables")
    tables.write_tables(workspace, results)


@step
def plan_reports(workspace: Workspace, results: evaluation.Results) -> list[publishing.RenderJob]:
    return publishing.plan(workspace, results)


@step
def render(job: publishing.RenderJob) -> publishing.Rendered:
    return publishing.render(job)


@step
def publish(workspace: Workspace, rendered: publishing.Rendered) -> None:
    publishing.publish(workspace, rendered)


@step
def mail(workspace: Workspace, results: evaluation.Results, order: Order) -> Mailing:
    if order.reports and not order.dry_run:
        announce("Mailing")
    return dispatch(workspace, results, order, find_secret)
