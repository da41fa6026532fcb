"""What `serve` does so that someone hears when it cannot work: the heartbeat, and a watch on the disk."""

import logging
import os
import time
from pathlib import Path
from urllib.parse import urlsplit

import httpx

from earnotch.core.disk import require_room
from earnotch.core.loopback import is_loopback
from earnotch.core.progress import announce
from earnotch.flows import unattended
from earnotch.messages.errors import message_for
from earnotch.settings.workspace import Workspace

_BEAT_SECONDS = 600

# The address is the heartbeat's only secret, and would be logged with each request.
logging.getLogger("httpx").setLevel(logging.WARNING)


class Heartbeat:
    def __init__(self) -> None:
        self._next_beat = 0.0

    def beat_if_due(self, workspace: Workspace) -> None:
        if time.monotonic() < self._next_beat:
            return
        self._next_beat = time.monotonic() + _BEAT_SECONDS
        try:
            require_room(workspace.root)
            if (home := os.environ.get("PREFECT_HOME")) and Path(home).is_dir():
                require_room(Path(home))
        except OSError as error:
            announce(str(message_for(error)))
            unattended.tell(str(workspace.root), message_for(error))
            return
        if url := workspace.settings.schedule.heartbeat_url:
            is_local = is_loopback(urlsplit(url).hostname or "")
            try:
                httpx.get(url, timeout=10, trust_env=not is_local).raise_for_status()
            except (httpx.HTTPError, httpx.InvalidURL) as error:
                announce(f"The heartbeat was not taken ({type(error).__name__}). Check schedule.heartbeat_url.")
