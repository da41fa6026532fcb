"""The arguments and options of the calculators that read a file."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from earnotch.cli.terminal import printable

if TYPE_CHECKING:
    from earnotch.api.calculators import SurveyFile

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
NEW_FILE = click.Path(dir_okay=False, path_type=Path)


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


def opened(file: Path, survey: str | None, workspace: Path | None) -> "SurveyFile":
    from earnotch.api.calculators import SurveyFile

    return SurveyFile(file, survey, workspace, lambda line: click.echo(printable(line), err=True))


def named_sizes(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, float]:
    """Options such as "108", for the whole area, or "urban=40"."""
    sizes = {}
    for text in texts:
        name, _, number = text.rpartition("=")
        if not (number.isascii() and number.isdigit() and 0 < int(number[:15]) < 10**12):
            raise click.BadParameter(f'"{text}" is not a whole number above zero, or NAME=NUMBER.')
        sizes[name.strip()] = float(number)
    return sizes
