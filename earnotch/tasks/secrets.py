"""Secrets are looked up inside the task that needs them, so that Prefect never records one as a parameter."""

import os
from typing import cast

from prefect.blocks.system import Secret

from earnotch.settings.secrets import block_name
from earnotch.tasks.step import is_in_flow


def find_secret(variable: str) -> str | None:
    """From the environment, or else from a Secret block."""
    if value := os.environ.get(variable):
        return value
    if not (is_in_flow() or os.environ.get("PREFECT_API_URL")):
        return None
    try:
        block = cast("Secret[str]", Secret.load(block_name(variable), _sync=True))  # type: ignore[call-arg]
    except ValueError:
        return None
    return str(block.get())
