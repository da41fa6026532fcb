"""Commands that change the warehouse: run, retract and rebuild."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from earnotch.cli.options import directory_argument, month_option, no_report_option, verbose_option
from earnotch.cli.terminal import printable, show_summary, showing_progress
from earnotch.messages.errors import EarnotchError, RefusedFileError

if TYPE_CHECKING:
    from earnotch.api import Programme
    from earnotch.tasks.summary import RunSummary


@click.command()
@directory_argument
@month_option
@no_report_option
@click.option("--send", is_flag=True, help="Mail the reports to the recipients who have not had them.")
@verbose_option
def run(directory: Path, month: str | None, no_report: bool, send: bool, verbose: bool) -> None:
    """Load new files, estimate, and write the reports.

    Pulls the sources, reads everything new in DIR/inbox, and writes tables and PDFs to DIR/out/YYYY-MM. Running it
    again changes nothing.
    """
    if send and no_report:
        raise click.UsageError("--send mails the reports, so it cannot go with --no-report.")
    with running(directory, verbose) as programme:
        summary = programme.run(month, not no_report, send=send)
    finish(summary)


@click.command()
@directory_argument
@month_option
@no_report_option
@verbose_option
def rebuild(directory: Path, month: str | None, no_report: bool, verbose: bool) -> None:
    """Make the warehouse again from the archive.

    Retractions and the record of mail are kept, and so is the old file, as warehouse.duckdb.previous. A run follows.
    """
    with running(directory, verbose) as programme:
        summary = programme.rebuild(month, not no_report)
    finish(summary)


@click.command()
@directory_argument
@click.argument("upload")
@click.option("--undo", is_flag=True, help="Let a retracted upload count again.")
def retract(directory: Path, upload: str, undo: bool) -> None:
    """Withdraw an upload, so that what it replaced counts again.

    UPLOAD is a number from "earnotch status", or a file's name (its latest upload). The file may stay in the inbox.
    """
    from earnotch.api import Programme

    found = Programme(directory).retract(upload, undo=undo)
    done = "counts again" if undo else "is retracted"
    click.echo(printable(f'Upload {found.upload_id} ({found.file}) {done}. "earnotch run" updates the results.'))


@contextmanager
def running(directory: Path, verbose: bool) -> Iterator["Programme"]:
    from earnotch.api import Programme

    programme = Programme(directory, verbose=verbose)
    with showing_progress(verbose):
        yield programme


def finish(summary: "RunSummary") -> None:
    show_summary(summary)
    if summary.mailing and summary.mailing.has_failed:
        raise EarnotchError("Not every message was delivered.")
    if summary.has_refused_file:
        sys.exit(RefusedFileError.exit_status)
