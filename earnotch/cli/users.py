"""The commands for the web page's accounts."""

import sys
from pathlib import Path

import click

from earnotch.cli.options import directory_argument, open_programme
from earnotch.cli.terminal import printable

name_argument = click.argument("name")
password_option = click.option("--password-stdin", is_flag=True, help="Read the password from standard input.")


@click.group()
def user() -> None:
    """Add and remove the web page's accounts, and tokens for scripts."""


@user.command()
@directory_argument
@name_argument
@click.option("--role", required=True, type=click.Choice(["viewer", "uploader", "manager"]))
@click.option("--city", multiple=True, help="Limit it to this city. May be repeated. [default: every city]")
@password_option
def add(directory: Path, name: str, role: str, city: tuple[str, ...], password_stdin: bool) -> None:
    """Add an account.

    Viewers read, uploaders also add records, and managers do the rest. An account with no password can use only tokens.
    """
    accounts = open_programme(directory).accounts
    account = accounts.add(name, role, city or None, _password(password_stdin))
    limit = "" if account.password_hash else " It has no password, so it can use only tokens."
    click.echo(printable(f"Added the {role} {account.name}.{limit}"))


@user.command()
@directory_argument
@name_argument
@password_option
def password(directory: Path, name: str, password_stdin: bool) -> None:
    """Set an account's password, and end its sessions."""
    open_programme(directory).accounts.set_password(name, _password(password_stdin) or "")


@user.command()
@directory_argument
@name_argument
def token(directory: Path, name: str) -> None:
    """Print a new token for scripts. It cannot be shown again."""
    click.echo(open_programme(directory).accounts.issue(name, "token"))


@user.command()
@directory_argument
@name_argument
def revoke(directory: Path, name: str) -> None:
    """Revoke all of an account's tokens."""
    open_programme(directory).accounts.revoke_tokens(name)


@user.command()
@directory_argument
@name_argument
def remove(directory: Path, name: str) -> None:
    """Remove an account, with its sessions and tokens."""
    open_programme(directory).accounts.remove(name)


@user.command("list")
@directory_argument
def list_accounts(directory: Path) -> None:
    """List the accounts."""
    accounts = open_programme(directory).accounts
    for one in accounts.everyone():
        cities = ", ".join(one.cities or ["every city"])
        click.echo(printable(f"{one.name}: {one.role}; {cities}; tokens: {accounts.tokens_of(one.name)}"))


def _password(is_piped: bool) -> str | None:
    if is_piped:
        return sys.stdin.readline().rstrip("\r\n")
    if not sys.stdin.isatty():
        return None
    return click.prompt("Password", "", hide_input=True, confirmation_prompt=True, show_default=False) or None
