"""Deciding when a changed inbox calls for a run, for `serve` and for the web page.

It is polled, as folders that are mounted or synced from elsewhere often raise no file system events.
"""

import hashlib
import json
import math
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from earnotch.messages.errors import EarnotchError
from earnotch.settings.workspace import SETTINGS_FILE, Workspace
from earnotch.uploads.inbox import list_inbox

POLL_SECONDS = 2.0
SETTLE_SECONDS = 5.0
_LONGEST_UNSETTLED_SECONDS = 600
_START_SECONDS = 30
"""How long a run that was asked for may take to start, and so to see later changes for itself."""
_FIRST_REMINDER_SECONDS = 120
_LAST_REMINDER_SECONDS = 3600


def fingerprint(workspace: Workspace) -> str:
    """It changes when any file in the inbox, or the settings, change."""
    files = [(entry.file, entry.stamp) for entry in list_inbox(workspace)]
    return hashlib.sha256(json.dumps(files).encode() + (workspace.root / SETTINGS_FILE).read_bytes()).hexdigest()


@dataclass(frozen=True)
class Milestone:
    """Something that runs do about the inbox and the settings, with a note of the state that it was last done for."""

    file: str
    lapses_monthly: bool = False

    def state(self, workspace: Workspace) -> str:
        return fingerprint(workspace) + (f" {workspace.month(None)}" if self.lapses_monthly else "")

    def mark(self, workspace: Workspace, state: str) -> None:
        if self.marked(workspace) != state:
            workspace.write(workspace.state / self.file, state.encode())

    def marked(self, workspace: Workspace) -> str | None:
        with suppress(OSError):
            return (workspace.state / self.file).read_text()
        return None

    def forget(self, workspace: Workspace) -> None:
        (workspace.state / self.file).unlink(missing_ok=True)

    def is_reached(self, workspace: Workspace) -> bool:
        return self.state(workspace) == self.marked(workspace)


ESTIMATED = Milestone("estimated", lapses_monthly=True)
"""Any run reaches it, and the page asks for no more."""
MANAGERS_TOLD = Milestone("taken-in")
"""Only the runs of `serve` reach it, as they also write the reports and tell managers of problems."""


class Watch:
    """It goes by what runs have finished, not by what it asked for, so a lost event or a crash only costs time."""

    def __init__(self, root: Path, milestone: Milestone) -> None:
        self._root, self._milestone = root, milestone
        self._seen: str | None = None
        self._changed_at = 0.0
        self._behind_since: float | None = None
        self._asked_for: str | None = None
        self._asked_at = -math.inf
        self._marked_when_asked: str | None = None
        self._patience: float = _FIRST_REMINDER_SECONDS

    def turns(self, stop: threading.Event, workspace: Workspace | None = None) -> Iterator[Workspace]:
        """The workspace, every few seconds from when there is one. While its settings are wrong, as it last was."""
        while not stop.is_set():
            with suppress(EarnotchError, OSError):
                workspace = Workspace.open(self._root)
            if workspace:
                yield workspace
            stop.wait(POLL_SECONDS)

    def note_asked(self, workspace: Workspace, now: float) -> None:
        """Of a run that the caller has asked for without waiting for the inbox to settle."""
        with suppress(OSError):
            self._asked_for, self._asked_at = self._milestone.state(workspace), now
            self._marked_when_asked = self._milestone.marked(workspace)

    def is_run_due(self, workspace: Workspace, now: float) -> bool:
        """`now` is in seconds on any steady clock. After True, the caller asks for a run."""
        try:
            state = self._milestone.state(workspace)
        except OSError:
            return False  # A sync client is moving things about.
        if state != self._seen:
            self._seen, self._changed_at = state, now
        marked = self._milestone.marked(workspace)
        if state == marked:
            self._behind_since, self._asked_for, self._asked_at = None, None, -math.inf
            return False
        if self._behind_since is None:
            self._behind_since = now
        # One file that never rests must not keep the others waiting for ever.
        is_settled = now - self._changed_at >= SETTLE_SECONDS or now - self._behind_since >= _LONGEST_UNSETTLED_SECONDS
        is_reminder = state == self._asked_for
        is_answered = not is_reminder and marked != self._marked_when_asked
        wait = 0 if is_answered else self._patience if is_reminder else _START_SECONDS
        if not is_settled or now - self._asked_at < wait or workspace.is_locked("run"):
            return False
        self._patience = min(2 * self._patience, _LAST_REMINDER_SECONDS) if is_reminder else _FIRST_REMINDER_SECONDS
        self._asked_for, self._asked_at, self._marked_when_asked, self._behind_since = state, now, marked, None
        return True
