"""Reading a calculator's FILE as intake would, and choosing one survey from it."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from earnotch.cli.terminal import printable
from earnotch.core.names import name_key
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, RefusedFileError, UsageError

if TYPE_CHECKING:
    import polars as pl

    from earnotch.evaluation.surveys.rounds import Round

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
NEW_FILE = click.Path(dir_okay=False, path_type=Path)
_MOST_SHOWN = 20


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


workspace_option = click.option(
    "--workspace",
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help="Read the file with this workspace's date order and layouts.",
)
survey_file = together(
    click.argument("file", type=EXISTING_FILE),
    click.option("--survey", help="The name or month (YYYY-MM) of one survey in the file. [default: the latest]"),
    workspace_option,
)


def read_records(file: Path, kind: str, workspace: Path | None) -> "pl.DataFrame":
    """A row that cannot be read stops the calculation, since leaving it out would bias the result."""
    import polars as pl

    from earnotch.messages.problems import describe
    from earnotch.schemas.inputs.kinds import KINDS
    from earnotch.settings.workspace import Workspace
    from earnotch.sheets.preview import batch_of

    try:
        batch = batch_of(file, KINDS[kind], Workspace.open(workspace) if workspace else None)
    except RefusedFileError as error:
        raise RefusedFileError(Message("calculators.file_refused", file=file.name, reason=error.message)) from None
    problems = batch.problems.sort(pl.col("severity") == "warning", maintain_order=True).head(_MOST_SHOWN)
    for line in describe(problems.with_columns(file=pl.lit(file.name))):
        click.echo(printable(line), err=True)
    if batch.rows_set_aside:
        raise EarnotchError(Message("calculators.unreadable_rows", file=file.name, rows=batch.rows_set_aside))
    if batch.rows.is_empty():
        raise EarnotchError(Message("calculators.no_records", file=file.name))
    if batch.places["city_key"].n_unique() > 1:
        raise UsageError(Message("calculators.several_cities", file=file.name))
    return batch.rows.with_columns(
        zone=batch.places["zone_name"].gather(batch.rows["spelling"]), file=pl.lit(f"{kind}/{file.name}")
    )


def chosen(surveys: Sequence["Round"], wanted: str | None, notes: list[str]) -> "Round":
    if not surveys:
        raise EarnotchError(Message("calculators.no_counts"))
    names = [survey.label or survey.month or "" for survey in surveys]
    matching = [
        survey
        for survey in surveys
        if not wanted or name_key(wanted) in (name_key(survey.label or ""), name_key(survey.month or ""))
    ]
    if not matching:
        raise UsageError(Message("calculators.unknown_survey", survey=wanted, surveys=names))
    if len(matching) > 1:
        notes.append(f"This is the last of the file's surveys ({', '.join(names)}). Choose another with --survey.")
    return matching[-1]


def named_sizes(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, float]:
    """Options such as "108", for the whole area, or "urban=40"."""
    sizes = {}
    for text in texts:
        name, _, number = text.rpartition("=")
        if not (number.isascii() and number.isdigit() and 0 < int(number[:15]) < 10**12):
            raise click.BadParameter(f'"{text}" is not a whole number above zero, or NAME=NUMBER.')
        sizes[name.strip()] = float(number)
    return sizes
