"""The check command."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from earnotch.cli.terminal import printable
from earnotch.messages.errors import RefusedFileError

if TYPE_CHECKING:
    from earnotch.api.checking import CheckedFile

_MOST_SHOWN = 200


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option(
    "--kind", required=True, help="The inbox folder that it belongs in, such as releases, counters or surveys."
)
@click.option(
    "--workspace",
    "directory",
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help="Read it with this workspace's settings and layouts.",
)
def check(file: Path, kind: str, directory: Path | None) -> None:
    """Show how a file would be read, storing none of it.

    Prints the records as CSV, and on stderr any problems and a receipt. At a terminal it asks its questions, and
    saves the answers in the workspace's earnotch.toml.
    """
    from earnotch.api import Programme

    try:
        checked = Programme.check(file, kind, directory)
        while _is_at_terminal() and _ask(checked):
            checked = Programme.check(file, kind, directory)
    except RefusedFileError as error:
        _say(f"Error: {error}")
        sys.exit(error.exit_status)
    batch = checked.preview.batch
    if batch is None:
        _say(str(checked.refusal))
        _show_layout(checked)
        sys.exit(RefusedFileError.exit_status)
    click.echo(checked.csv().encode(), nl=False)
    _show_problems(checked)
    _show_layout(checked)
    _say(f"{file.name}: {checked.preview.receipt}")
    _say(f"Rows kept: {batch.rows_kept:,}. Set aside: {batch.rows_set_aside:,}.")


def _is_at_terminal() -> bool:
    return sys.stdin.isatty() and sys.stderr.isatty()


def _ask(checked: "CheckedFile") -> bool:
    """Put the questions until one is answered, as that may settle the others. Returns whether one was."""
    from earnotch.messages.problems import describe, problem_table

    for question in checked.open_questions:
        _say(
            describe(problem_table([replace(question.problem(), message=question.text, file=checked.preview.file)]))[0]
        )
        for number, choice in enumerate(question.choices, 1):
            _say(f"  {number}. {choice}")
        numbers = click.IntRange(0, len(question.choices))
        if number := click.prompt("Which is right? (0 to answer later)", type=numbers, default=0, err=True):
            checked.answer(question, question.choices[number - 1])
            _say("Saved in earnotch.toml.")
            return True
    return False


def _show_problems(checked: "CheckedFile") -> None:
    from earnotch.messages.problems import describe

    problems = checked.problems(_MOST_SHOWN)
    for line in describe(problems.head(_MOST_SHOWN)):
        _say(line)
    if problems.height > _MOST_SHOWN:
        _say(f"... and {problems.height - _MOST_SHOWN:,} more.")


def _show_layout(checked: "CheckedFile") -> None:
    if layout := checked.layout():
        _say(f"\nPaste this into earnotch.toml, and correct it where needed:\n\n{layout}\n")


def _say(line: str) -> None:
    click.echo("\n".join(map(printable, line.split("\n"))), err=True)
