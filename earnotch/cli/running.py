"""Commands that change the warehouse: run, retract and rebuild."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from earnotch.cli.options import directory_argument, month_option, no_report_option, verbose_option
from earnotch.cli.terminal import printable, show_summary, showing_progress
from earnotch.errors import RefusedFileError

if TYPE_CHECKING:
    from earnotch.reports.summary import RunSummary


@click.command()
@directory_argument
@month_option
@no_report_option
@verbose_option
def run(directory: Path, month: str | None, no_report: bool, verbose: bool) -> None:
    """Load new files, estimate, and write the reports.

    Reads everything new in DIR/inbox and writes tables and PDFs to DIR/out/YYYY-MM. Running it again changes nothing.
    """
    _finish(run_flow(directory, month, not no_report, verbose))


@click.command()
@directory_argument
@month_option
@no_report_option
@verbose_option
def rebuild(directory: Path, month: str | None, no_report: bool, verbose: bool) -> None:
    """Make the warehouse again from the archive.

    Retractions are kept, and so is the old file, as warehouse.duckdb.previous. A run follows.
    """
    from earnotch.sql.warehouse import discard_warehouse
    from earnotch.workspace import Workspace

    workspace = Workspace.open(directory)
    with workspace.lock("run", on_wait=lambda: click.echo("Waiting for another run to finish...", err=True)):
        discard_warehouse(workspace)
    _finish(run_flow(directory, month, not no_report, verbose))


@click.command()
@directory_argument
@click.argument("upload")
@click.option("--undo", is_flag=True, help="Let a retracted upload count again.")
def retract(directory: Path, upload: str, undo: bool) -> None:
    """Withdraw an upload, so that what it replaced counts again.

    UPLOAD is a number from "earnotch status", or a file's name (its latest upload). The file may stay in the inbox.
    """
    from earnotch.intake import ledger
    from earnotch.workspace import Workspace

    found = ledger.retract(Workspace.open(directory), upload, undo)
    done = "counts again" if undo else "is retracted"
    click.echo(printable(f'Upload {found.upload_id} ({found.file}) {done}. "earnotch run" updates the results.'))


def run_flow(directory: Path, month: str | None, report: bool, verbose: bool) -> "RunSummary":
    from earnotch.flows.session import prefect_session
    from earnotch.workspace import Workspace

    workspace = Workspace.open(directory)
    workspace.month(month)
    with prefect_session(verbose):
        from earnotch.flows import monthly

        with showing_progress(verbose):
            return monthly.run(str(workspace.root), month, report)


def _finish(summary: "RunSummary") -> None:
    show_summary(summary)
    if summary.has_refused_file:
        sys.exit(RefusedFileError.exit_status)
