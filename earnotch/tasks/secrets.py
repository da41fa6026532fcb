"""Secrets are looked up inside the task that needs them, so that Prefect never records one as a parameter."""

import os

from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError
from earnotch.settings.secrets import block_name


def find_secret(variable: str) -> str | None:
    """From the environment, or else from a Secret block. Only for that is Prefect imported."""
    if value := os.environ.get(variable):
        return value
    import httpx
    from prefect import get_client
    from prefect.exceptions import ObjectNotFound

    from earnotch.tasks.step import is_in_flow

    if not (is_in_flow() or os.environ.get("PREFECT_API_URL")):
        return None
    try:
        with get_client(sync_client=True) as client:
            return str(client.read_block_document_by_name(block_name(variable), "secret").data["value"])
    except ObjectNotFound:
        return None
    except (httpx.HTTPError, httpx.InvalidURL, RuntimeError, ValueError):
        raise EarnotchError(Message("runs.secret_unreadable", variable=variable)) from None
