"""Commands that set up mail: sign-in and test-mail."""

import os
from pathlib import Path

import click

from earnotch.cli.options import directory_argument
from earnotch.messages.errors import UsageError


@click.command("sign-in")
@directory_argument
def sign_in(directory: Path) -> None:
    """Let earnotch send mail through Microsoft 365 or Google.

    Needs [mail.oauth] in the settings. Prints a link at which the mailbox's owner signs in, on any machine.
    """
    from earnotch.api import Programme
    from earnotch.mail.oauth import SignIn

    workspace = Programme(directory).workspace
    mail = workspace.settings.mail
    if not (mail and mail.oauth) or mail.oauth.as_application:
        raise UsageError("Signing in needs [mail.oauth] in earnotch.toml, without as_application: see docs/mail.md.")
    signing = SignIn(workspace, mail, mail.oauth, _secret)
    click.echo(f"Open this link, and sign in as {mail.login}:\n\n{signing.link()}\n")
    click.echo("The browser ends on a page at localhost that does not load. That is as it should be.")
    address = click.prompt("Copy that page's address here")
    with workspace.lock("mail"):
        signing.finish(address)
    click.echo('Signed in. "earnotch test-mail" sends you a test message.')


@click.command("test-mail")
@directory_argument
@click.argument("email")
def test_mail(directory: Path, email: str) -> None:
    """Send a test message to EMAIL, to see that the mail settings work."""
    from earnotch.api import Programme
    from earnotch.mail.trial import send_test

    send_test(Programme(directory).workspace, email, _secret)
    click.echo("The mail server took the test message. If it does not arrive, look in the spam folder.")


def _secret(variable: str) -> str | None:
    if variable in os.environ or not os.environ.get("PREFECT_API_URL"):
        return os.environ.get(variable)
    from earnotch.flows.runtime.session import prefect_session

    with prefect_session():
        from earnotch.tasks.secrets import find_secret

        return find_secret(variable)
