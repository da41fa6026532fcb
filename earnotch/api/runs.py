"""Running the flows with a Prefect server: once, or unattended."""

import os
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from typing import TYPE_CHECKING

from filelock import Timeout

from earnotch.core.names import workspace_key
from earnotch.flows.runtime.session import NoPrefectError, lasting_session, prefect_session
from earnotch.mail.order import Order, report_digest, require_recipients
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, UsageError
from earnotch.settings.workspace import Workspace

if TYPE_CHECKING:
    from earnotch.tasks.summary import RunSummary as RunSummary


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

            tell_of_failure(workspace, error.message, os.environ.get)
        raise


def reviewed_reports(workspace: Workspace, month: str | None) -> tuple[str, ...]:
    """Under review, what is mailed must be what someone could have read."""
    if not (workspace.settings.mail and workspace.settings.mail.review):
        return ()
    from earnotch.uploads.inbox import waiting_files

    reports = list(workspace.out(workspace.month(month)).glob("*.pdf"))
    if not reports:
        raise UsageError(Message("commands.nothing_to_review"))
    if waiting := waiting_files(workspace):
        raise UsageError(Message("commands.reviewed_too_early", file=waiting[0]))
    return tuple(map(report_digest, reports))


def serve(
    workspace: Workspace,
    stop: threading.Event,
    port: int,
    watch_only: bool,
    page: AbstractContextManager[None],
    verbose: bool,
    tell: Callable[[str], None],
) -> None:
    if watch_only and not os.environ.get("PREFECT_API_URL"):
        raise UsageError(Message("commands.watch_only_needs_server"))
    with ExitStack() as stack:
        try:
            # A page looks at the lock by taking it for a moment.
            stack.enter_context(workspace.lock("serve", timeout=0.2))
        except Timeout:
            raise EarnotchError(Message("commands.already_served", folder=workspace.root)) from None
        stack.enter_context(page)
        is_server_up = stack.enter_context(lasting_session(workspace_key(workspace.root), port, verbose, tell))
        from earnotch.flows.runtime import serving

        if watch_only:
            serving.watch(workspace, stop)
        elif not stop.is_set():
            serving.serve(workspace, stop, is_server_up)
