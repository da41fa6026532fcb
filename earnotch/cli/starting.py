"""Commands that make a workspace: demo and init."""

import shlex
import shutil
import sys
from pathlib import Path

import click

from earnotch.cli.options import directory_argument, no_report_option, verbose_option
from earnotch.cli.terminal import short_path, show_summary, showing_progress


@click.command()
@directory_argument
@click.option(
    "--seed", metavar="N", default=1, type=click.IntRange(0), show_default=True, help="Another seed gives another city."
)
@no_report_option
@verbose_option
def demo(directory: Path, seed: int, no_report: bool, verbose: bool) -> None:
    """Simulate a city, and compare the estimate with the truth.

    Writes four years of simulated records to DIR, a new folder or an earlier demo's, and runs the real job on them.
    """
    from earnotch.api import Programme

    with showing_progress(verbose):
        summary, comparison = Programme.demo(directory, seed, not no_report, verbose)
    click.echo(f"{'Simulated adult dogs':<22}{'Truth':>8}{'Estimate':>10}{'95% limits':>18}")
    for zone, truth, estimate, lower, upper in comparison.iter_rows():
        figures = f"{estimate:>10,.0f}{f'{lower:,.0f} to {upper:,.0f}':>18}" if estimate else f"{'none':>10}"
        click.echo(f"{zone or 'Whole city':<22}{truth:>8,.0f}{figures}")
    click.echo()
    show_summary(summary, with_receipts=False)
    click.echo(f"\nTo open it in a browser: {_own_command()} web {shlex.quote(str(directory))}")


def _own_command() -> str:
    """After "make demo", earnotch is in a clone's .venv and not on PATH."""
    is_script = Path(sys.argv[0]).stem == "earnotch"
    return shlex.quote(short_path(Path(sys.argv[0]))) if is_script and not shutil.which("earnotch") else "earnotch"


@click.command()
@directory_argument
@click.option("--name", help="The programme's name. [default: the city's, with \"ABC\"]")
@click.option("--city", help="The city of records that name none. [default: the folder's name]")
@click.option(
    "--register-complete/--register-incomplete",
    default=None,
    help="Whether the register goes back to the first dog that anyone notched. [default: asked at a terminal]",
)
def init(directory: Path, name: str | None, city: str | None, register_complete: bool | None) -> None:
    """Make an empty workspace for your own records.

    Writes commented settings, an inbox folder for each kind of record, and blank spreadsheets to fill in.
    """
    from earnotch.api import Programme

    if register_complete is None and sys.stdin.isatty() and not Programme.exists(directory):
        question = "Does your register go back to the first dog that anyone notched in the city?"
        answer = click.prompt(question, type=click.Choice(["yes", "no", "unsure"], False), default="unsure")
        register_complete = {"yes": True, "no": False}.get(answer)
    Programme.create(directory, name=name, city=city, register_complete=register_complete)
    click.echo(
        f"Made the workspace {directory}. Next:\n"
        f"  1. Check the city, time zone and date order in {directory / 'earnotch.toml'}.\n"
        f"  2. Put clinic records in {directory / 'inbox' / 'releases'},\n"
        "     and counts of dogs in the counters or surveys folder beside it.\n"
        f"     Your own spreadsheets will do; blank ones are in {directory / 'blank-forms'}.\n"
        f"  3. earnotch run {shlex.quote(str(directory))}\n"
        f"Or do it all in a browser: earnotch web {shlex.quote(str(directory))}"
    )
