"""The process that makes a page's runs. It imports little, so that Prefect's server starts while the rest loads."""

import importlib
import signal
import traceback
from dataclasses import dataclass
from pathlib import Path

from earnotch.api.runs import run_flow
from earnotch.core.months import month_label
from earnotch.flows.runtime.processes import end_with_parent
from earnotch.flows.runtime.session import prefect_session
from earnotch.mail.order import Order
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, message_for
from earnotch.settings.workspace import Workspace


@dataclass(frozen=True)
class Job:
    """With no `month`, the usual one. Only mail has an `order`."""

    month: str | None = None
    report: bool = False
    pull: bool = False
    order: Order | None = None


def start_worker(page: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_parent(page)


def warm_up() -> None:
    """Start the server and import the stack, so that the first run need not."""
    with prefect_session():
        for module in ("earnotch.flows.pipeline", "earnotch.api.outputs", "great_expectations"):
            importlib.import_module(module)


def make_run(root: Path, job: Job) -> Message | None:
    """Returns why it failed, if it did. Reports come with the drafts of their mail."""
    from earnotch.api.outputs import usual_month

    try:
        workspace = Workspace.open(root)
        settings, usual = workspace.settings, month_label(usual_month(workspace))
        drafts = Order(dry_run=True) if job.report and settings.mail and settings.recipient else None
        run_flow(workspace, job.month or usual, job.report, False, job.pull, job.order or drafts)
        if job.month not in (None, usual):
            run_flow(workspace, usual, False, False)  # So that results.duckdb ends on the usual month.
    except Exception as error:  # The page outlives any one run.
        if not isinstance(error, EarnotchError | OSError):
            traceback.print_exc()
        return message_for(error)
    return None
