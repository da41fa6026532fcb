"""The commands. Each is imported only when it is asked for, so that help and the calculators start at once."""

import importlib
from typing import Any

import click

from earnotch import __version__
from earnotch.cli.terminal import printable
from earnotch.messages.errors import EarnotchError, message_for

_COMMANDS = {
    "demo": "earnotch.cli.starting",
    "init": "earnotch.cli.starting",
    "web": "earnotch.cli.serving",
    "check": "earnotch.cli.checking",
    "run": "earnotch.cli.running",
    "send": "earnotch.cli.running",
    "sign-in": "earnotch.cli.mailing",
    "test-mail": "earnotch.cli.mailing",
    "serve": "earnotch.cli.serving",
    "status": "earnotch.cli.status",
    "retract": "earnotch.cli.running",
    "rebuild": "earnotch.cli.running",
    "user": "earnotch.cli.users",
    "calc": "earnotch.cli.calc",
}
"""Each module defines a command of that name, and imports at its top only what its options need."""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = getattr(importlib.import_module(_COMMANDS[cmd_name]), cmd_name.replace("-", "_"))
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except EarnotchError as error:
            click.echo("Error: " + "\n".join(map(printable, str(error).split("\n"))), err=True)
            ctx.exit(error.exit_status)
        except OSError as error:
            click.echo(f"Error: {message_for(error)}", err=True)
            ctx.exit(1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="earnotch")
def main() -> None:
    """Estimate a city's roaming dogs from a sterilisation programme's own records.

    To see it work, run "earnotch demo my-demo". For your own records, start with "earnotch web my-city".

    Exit status: 0 done, 1 failed, 2 wrong usage or settings, 3 done but a whole file was refused.
    """
