"""The status command."""

import json
from pathlib import Path
from typing import Any

import click

from earnotch.cli.options import directory_argument, open_programme
from earnotch.cli.terminal import printable


@click.command()
@directory_argument
@click.option("--json", "as_json", is_flag=True, help="Print everything as JSON.")
def status(directory: Path, as_json: bool) -> None:
    """List uploads, what each added and replaced, sources, reports and mail."""
    programme = open_programme(directory)
    found = programme.status()
    if as_json:
        click.echo(json.dumps(found, indent=2, default=str))
        return
    click.secho(printable(found["programme"]), bold=True)
    if found["running"]:
        click.echo("A run is going. The uploads and problems below are as the last one left them.")
    _show_uploads(found["uploads"])
    for file in found["waiting"]:
        click.echo(printable(f"Not loaded yet: {file}"))
    for source in found["sources"]:
        read = f"last read {source['read_at'][:10]}" if source["read_at"] else "not read yet"
        click.echo(printable(f"Source {source['name']}: {read}. {source['failure'] or ''}".strip()))
    for problem in found["blocking"]:
        click.echo(printable(f"Blocking: {problem}"))
    for month, files in found["reports"].items():
        listed = ", ".join(files) if len(files) <= 6 else f"{len(files)} PDF files"
        click.echo(printable(f"out/{month}: {listed or 'tables only'}"))
    for line in programme.recent_mail():
        click.echo(printable(line))


def _show_uploads(uploads: list[dict[str, Any]]) -> None:
    if not uploads:
        click.echo('No uploads yet. Put files in the inbox, then use "earnotch run".')
        return
    click.echo(
        f"{'No.':>4}  {'Received':<10}  {'Status':<10}{'Kept':>9}{'Set aside':>11}{'Added':>9}{'Replaced':>10}  File"
    )
    for upload in uploads:
        counts = "{rows_kept:>9,}{rows_set_aside:>11,}{added:>9,}{replaced:>10,}".format(**upload)
        note = f" (same as {upload['copy_of']})" if upload["copy_of"] else ""
        start = f"{upload['id']:>4}  {upload['received_at'][:10]}  {upload['status']:<10}"
        click.echo(printable(f"{start}{counts}  {upload['file']}{note}"))
