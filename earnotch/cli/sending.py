"""The send command."""

from pathlib import Path

import click

from earnotch.cli.options import directory_argument, month_option, verbose_option
from earnotch.cli.running import finish, running
from earnotch.cli.terminal import show_summary
from earnotch.messages.errors import EarnotchError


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
    with running(directory, verbose) as programme:
        summary = programme.send(month, dry_run=dry_run, again=again, to=to, force=force)
    if summary.mailing and summary.mailing.troubles.in_review:
        show_summary(summary)
        raise EarnotchError("Some reports have just changed, so they were not sent. Read them, and then send again.")
    finish(summary)
    if dry_run:
        click.echo("Nothing was sent.")
