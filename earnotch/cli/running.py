"""Commands that change the warehouse: run, rebuild, send and retract."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from earnotch.cli.options import directory_argument, month_option, no_report_option, open_programme, verbose_option
from earnotch.cli.terminal import printable, show_summary, showing_progress
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, RefusedFileError

if TYPE_CHECKING:
    from earnotch.api.programme import Programme
    from earnotch.api.runs import RunSummary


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
    with _running(directory, verbose) as programme:
        summary = programme.run(month, not no_report, send=send)
    _finish(summary)


@click.command()
@directory_argument
@month_option
@no_report_option
@verbose_option
def rebuild(directory: Path, month: str | None, no_report: bool, verbose: bool) -> None:
    """Make the warehouse again from the archive.

    Retractions and the record of mail are kept, and so is the old file, as warehouse.duckdb.previous. A run follows.
    """
    with _running(directory, verbose) as programme:
        summary = programme.rebuild(month, not no_report)
    _finish(summary)


@click.command()
@directory_argument
@month_option
@click.option("--dry-run", is_flag=True, help="Write the messages to out/YYYY-MM/drafts as .eml files; send nothing.")
@click.option("--again", is_flag=True, help="Send even to those who have had this month's reports.")
@click.option("--to", multiple=True, metavar="EMAIL", help="Only this recipient. May be repeated.")
@click.option("--force", is_flag=True, help="Send in spite of blocking problems that you have looked into.")
@verbose_option
def send(
    directory: Path, month: str | None, dry_run: bool, again: bool, to: tuple[str, ...], force: bool, verbose: bool
) -> None:
    """Mail a month's reports to those who have not had them.

    Brings the reports up to date with the inbox first, but pulls no source. This is what releases reports that are
    held for review.
    """
    with _running(directory, verbose) as programme:
        summary = programme.send(month, dry_run=dry_run, again=again, to=to, force=force)
    if summary.mailing and summary.mailing.unsent.in_review:
        show_summary(summary)
        raise EarnotchError(Message("commands.changed_since_review"))
    _finish(summary)
    if dry_run:
        click.echo("Nothing was sent.")


@click.command()
@directory_argument
@click.argument("upload")
@click.option("--undo", is_flag=True, help="Let a retracted upload count again.")
def retract(directory: Path, upload: str, undo: bool) -> None:
    """Withdraw an upload, so that what it replaced counts again.

    UPLOAD is a number from "earnotch status", or a file's name (its latest upload). The file may stay in the inbox.
    """
    found = open_programme(directory).retract(upload, undo=undo)
    done = "counts again" if undo else "is retracted"
    click.echo(printable(f'Upload {found.upload_id} ({found.file}) {done}. "earnotch run" updates the results.'))


@contextmanager
def _running(directory: Path, verbose: bool) -> Iterator["Programme"]:
    programme = open_programme(directory, verbose)
    with showing_progress(verbose):
        yield programme


def _finish(summary: "RunSummary") -> None:
    show_summary(summary)
    if summary.mailing and summary.mailing.has_failed:
        raise EarnotchError(Message("commands.not_all_delivered"))
    if summary.has_refused_file:
        sys.exit(RefusedFileError.exit_status)
