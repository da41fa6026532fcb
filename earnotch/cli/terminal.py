"""What a run shows in the terminal: progress on stderr, then a closing summary."""

import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from earnotch.core import progress
from earnotch.core.months import month_label

if TYPE_CHECKING:
    from earnotch.api.runs import RunSummary

_MOST_LISTED = 12


class _Listener(logging.Handler):
    def __init__(self, show: Callable[[str], None]) -> None:
        super().__init__()
        self._show = show

    def emit(self, record: logging.LogRecord) -> None:
        self._show(record.getMessage())


@contextmanager
def showing_progress(verbose: bool) -> Iterator[None]:
    """One changing line on a terminal; elsewhere, a line for each step."""
    if verbose:
        yield
    elif sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status("Starting") as line, _listening(lambda step: line.update(Text(step))):
            yield
    else:
        with _listening(lambda step: click.echo(f"{step}...", err=True)):
            yield


@contextmanager
def _listening(show: Callable[[str], None]) -> Iterator[None]:
    listener = _Listener(show)
    progress.LOGGER.addHandler(listener)
    try:
        yield
    finally:
        progress.LOGGER.removeHandler(listener)


def printable(text: str) -> str:
    """Users' text, without the control characters that a terminal would obey."""
    return "".join(char if char >= " " and not "\x7f" <= char <= "\x9f" else " " for char in text)


def short_path(path: Path) -> str:
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)


def show_summary(summary: "RunSummary", with_receipts: bool = True) -> None:
    month = month_label(summary.results.month)
    if with_receipts and summary.receipts:
        click.echo("".join(f"{printable(line)}\n" for line in summary.receipts))
    for city, sentences in summary.headlines.items():
        click.secho(printable(f"{city}, {month}"), bold=True)
        for sentence in sentences:
            click.echo(f"  {printable(sentence)}")
    if others := len(summary.results.cities) - len(summary.headlines):
        click.echo(f"The other {others} cities are in estimates.csv.")
    click.echo(f"\n{summary.counts}")
    for line in summary.sources_down:
        click.secho(printable(line), fg="yellow")
    if blocking := summary.blocking:
        click.secho(f"Problems that hold mail until they are put right: {len(blocking):,}.", fg="red")
        for line in blocking[:_MOST_LISTED]:
            click.echo(f"  {printable(line)}")
    if summary.results.problems.height:
        click.echo(f"Problems: {short_path(summary.folder / 'problems.csv')}")
    click.echo(f"Tables:   {short_path(summary.folder)}")
    if len(summary.reports) > _MOST_LISTED:
        click.echo(f"Reports:  {len(summary.reports)} PDF files in the same folder")
    else:
        for report in summary.reports:
            click.echo(f"Report:   {short_path(report.path)}")
    for line in summary.mail_lines:
        click.echo(printable(line))
    for draft in summary.mailing.drafts if summary.mailing else ():
        click.echo(f"Draft:    {short_path(draft)}")
