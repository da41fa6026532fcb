"""The check command."""

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from earnotch.cli.terminal import printable
from earnotch.messages.errors import RefusedFileError, UsageError

if TYPE_CHECKING:
    from earnotch.settings.workspace import Workspace
    from earnotch.sheets.preview import Preview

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
    from earnotch.reports.exports.csv_text import as_text
    from earnotch.schemas.inputs.kinds import KINDS
    from earnotch.settings.workspace import Workspace
    from earnotch.sheets.preview import preview_path

    if kind not in KINDS:
        raise UsageError(f'"{kind}" is not a kind of record. Use {", ".join(KINDS)}.')
    workspace = Workspace.open(directory) if directory else None
    try:
        seen = preview_path(file, KINDS[kind], workspace)
    except RefusedFileError as error:
        raise RefusedFileError(printable(f"{file.name}: The file was refused. {error}")) from None
    while workspace and _is_at_terminal() and _ask(seen, workspace):
        workspace = Workspace.open(workspace.root)
        seen = preview_path(file, KINDS[kind], workspace)
    if seen.batch is None:
        _say(f"{file.name}: The file was refused. {seen.refusal}")
        _show_layouts(seen)
        sys.exit(RefusedFileError.exit_status)
    click.echo(as_text(seen.records).write_csv().encode(), nl=False)
    _show_problems(seen)
    _show_layouts(seen)
    _say(f"{file.name}: {seen.receipt}")
    _say(f"Rows kept: {seen.batch.rows_kept:,}. Set aside: {seen.batch.rows_set_aside:,}.")


def _is_at_terminal() -> bool:
    return sys.stdin.isatty() and sys.stderr.isatty()


def _ask(seen: "Preview", workspace: "Workspace") -> bool:
    """Put the questions until one is answered, as that may settle the others. Returns whether one was."""
    from earnotch.messages.problems import describe, problem_table
    from earnotch.uploads.answers import save_answer

    for question in (question for question in seen.questions if question.choices):
        _say(describe(problem_table([replace(question.problem(), message=question.text, file=seen.file)]))[0])
        for number, choice in enumerate(question.choices, 1):
            _say(f"  {number}. {choice}")
        numbers = click.IntRange(0, len(question.choices))
        if number := click.prompt("Which is right? (0 to answer later)", type=numbers, default=0, err=True):
            save_answer(workspace, seen, question, question.choices[number - 1])
            _say("Saved in earnotch.toml.")
            return True
    return False


def _show_problems(seen: "Preview") -> None:
    from earnotch.messages.problems import describe
    from earnotch.sheets.receipts import grouped

    problems = grouped(seen.problems, "error") if seen.problems.height > _MOST_SHOWN else seen.problems
    for line in describe(problems.head(_MOST_SHOWN)):
        _say(line)
    if problems.height > _MOST_SHOWN:
        _say(f"... and {problems.height - _MOST_SHOWN:,} more.")


def _show_layouts(seen: "Preview") -> None:
    """The answers are printed as comments: a layout that is pasted unchanged must not answer for anyone."""
    from earnotch.uploads.answers import answer_lines

    answers = [line for question in seen.questions[:1] for line in answer_lines(question)]
    layout = seen.suggested_layout
    if answers:
        layout = "\n".join(
            [*(layout or f"[[layout]]\nfiles = {json.dumps(seen.file, ensure_ascii=False)}").split("\n"), *answers]
        )
    if layout:
        _say("\nPaste this into earnotch.toml, and correct it where needed:\n")
        for line in (*layout.split("\n"), ""):
            _say(line)


def _say(line: str) -> None:
    click.echo("\n".join(map(printable, line.split("\n"))), err=True)
