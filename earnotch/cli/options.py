"""Arguments and options that several commands share, and the workspace that they name."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from earnotch.messages.errors import require_month

if TYPE_CHECKING:
    from earnotch.api import Programme


def open_programme(directory: Path, verbose: bool = False) -> "Programme":
    from earnotch.api import Programme  # Not at the top, as help would wait for it.

    return Programme(directory, verbose=verbose)


def _checked_month(ctx: click.Context, parameter: click.Parameter, text: str | None) -> str | None:
    if text is not None:
        require_month(text)
    return text


directory_argument = click.argument("directory", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
month_option = click.option(
    "--month",
    metavar="YYYY-MM",
    callback=_checked_month,
    help="The month to report on. [default: the last complete one]",
)
no_report_option = click.option("--no-report", is_flag=True, help="Write the CSV tables only.")
verbose_option = click.option("--verbose", "-v", is_flag=True, help="Show Prefect's logs.")
