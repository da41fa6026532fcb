"""Running the main flow with a Prefect server."""

import importlib
import os
from typing import TYPE_CHECKING

from earnotch.flows.runtime.session import NoPrefectError, prefect_session
from earnotch.mail.order import Order, report_digest, require_recipients
from earnotch.messages.errors import UsageError
from earnotch.settings.workspace import Workspace

if TYPE_CHECKING:
    from earnotch.tasks.summary import RunSummary


def run_flow(
    workspace: Workspace, month: str | None, report: bool, verbose: bool, pull: bool = False, order: Order | None = None
) -> "RunSummary":
    workspace.month(month)
    if order:
        require_recipients(workspace.settings, order)
    try:
        with prefect_session(verbose):
            from earnotch.flows import pipeline

            return pipeline.run(str(workspace.root), month, report, pull, order)
    except NoPrefectError as error:
        if order and not order.dry_run:
            from earnotch.mail.dispatch import tell_of_failure

            tell_of_failure(workspace, str(error), os.environ.get)
        raise


def warm_up() -> None:
    """Start the server and import the stack, so that the next run in this process need not."""
    with prefect_session():
        for module in ("earnotch.flows.pipeline", "great_expectations"):
            importlib.import_module(module)


def reviewed_reports(workspace: Workspace, month: str | None) -> tuple[str, ...]:
    """Under review, what is mailed must be what someone could have read."""
    if not (workspace.settings.mail and workspace.settings.mail.review):
        return ()
    from earnotch.uploads.inbox import waiting_files

    remedy = 'Use "earnotch run", read the reports, and then send them.'
    reports = list(workspace.out(workspace.month(month)).glob("*.pdf"))
    if not reports:
        raise UsageError(f"mail.review is on, and that month has no reports to review yet. {remedy}")
    if waiting := waiting_files(workspace):
        raise UsageError(f"mail.review is on, and the reports were written before {waiting[0]} was loaded. {remedy}")
    return tuple(map(report_digest, reports))
