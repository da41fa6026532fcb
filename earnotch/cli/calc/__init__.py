"""The calculators: one method, with no workspace."""

import click


@click.group()
def calc() -> None:
    """Work out one method, with no workspace."""
