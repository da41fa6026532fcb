"""Passwords and tokens, which are never in the settings file."""

from collections.abc import Callable

from earnotch.messages import Message

Secrets = Callable[[str], str | None]
"""Looks a secret up by the name of its environment variable. `os.environ.get` is one."""


def block_name(variable: str) -> str:
    return variable.lower().replace("_", "-")


def how_to_set(variable: str) -> Message:
    return Message("sources.how_to_set_secret", variable=variable, block=block_name(variable))
