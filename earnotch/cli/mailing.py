"""Commands that set up mail: sign-in and test-mail."""

from pathlib import Path

import click

from earnotch.cli.options import directory_argument, open_programme


@click.command("sign-in")
@directory_argument
def sign_in(directory: Path) -> None:
    """Let earnotch send mail through Microsoft 365 or Google.

    Needs [mail.oauth] in the settings. Prints a link at which the mailbox's owner signs in, on any machine.
    """
    open_programme(directory).sign_in(_browse)
    click.echo('Signed in. "earnotch test-mail" sends you a test message.')


@click.command("test-mail")
@directory_argument
@click.argument("email")
def test_mail(directory: Path, email: str) -> None:
    """Send a test message to EMAIL, to see that the mail settings work."""
    open_programme(directory).send_test(email)
    click.echo("The mail server took the test message. If it does not arrive, look in the spam folder.")


def _browse(link: str, login: str) -> str:
    click.echo(f"Open this link, and sign in as {login}:\n\n{link}\n")
    click.echo("The browser ends on a page at localhost that does not load. That is as it should be.")
    return str(click.prompt("Copy that page's address here"))
