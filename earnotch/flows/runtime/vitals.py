"""What `serve` does so that someone hears when it cannot work: the heartbeat, and a watch on the disk."""

import logging
import os
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import httpx

from earnotch.core.disk import require_room
from earnotch.core.progress import announce
from earnotch.flows import unattended
from earnotch.messages.errors import EarnotchError, reason_for
from earnotch.settings.mail import is_loopback
from earnotch.settings.workspace import Workspace

_BEAT_SECONDS = 600

# The address is the heartbeat's only secret, and would be logged with each request.
logging.getLogger("httpx").setLevel(logging.WARNING)


class Vitals:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._next_beat = 0.0

    def beat_if_due(self) -> None:
        if time.monotonic() < self._next_beat:
            return
        self._next_beat = time.monotonic() + _BEAT_SECONDS
        with suppress(EarnotchError, OSError):
            self._workspace = Workspace.open(self._workspace.root)
        try:
            require_room(self._workspace.root)
            if (home := os.environ.get("PREFECT_HOME")) and Path(home).is_dir():
                require_room(Path(home))
        except OSError as error:
            announce(reason_for(error))
            unattended.tell(str(self._workspace.root), reason_for(error))
            return
        if url := self._workspace.settings.schedule.heartbeat_url:
            is_local = is_loopback(urlsplit(url).hostname or "")
            try:
                httpx.get(url, timeout=10, trust_env=not is_local).raise_for_status()
            except (httpx.HTTPError, httpx.InvalidURL) as error:
                announce(f"The heartbeat was not taken ({type(error).__name__}). Check schedule.heartbeat_url.")
