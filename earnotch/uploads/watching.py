"""Deciding when a changed inbox calls for a run.

It is polled, as folders that are mounted or synced from elsewhere often raise no file system events.
"""

import hashlib
import json
import math
from contextlib import suppress

from earnotch.settings.workspace import SETTINGS_FILE, Workspace
from earnotch.uploads.inbox import list_inbox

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


def mark_taken_in(workspace: Workspace, state: str) -> None:
    """A run has dealt with everything that had this fingerprint."""
    workspace.write(workspace.state / "taken-in", state.encode())


def _taken_in(workspace: Workspace) -> str | None:
    with suppress(OSError):
        return (workspace.state / "taken-in").read_text()
    return None


def is_taken_in(workspace: Workspace) -> bool:
    return fingerprint(workspace) == _taken_in(workspace)


class Watch:
    """It goes by what runs have finished, not by what it asked for, so a lost event or a crash only costs time."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._seen: str | None = None
        self._changed_at = 0.0
        self._behind_since: float | None = None
        self._asked_for: str | None = None
        self._asked_at = -math.inf
        self._taken_when_asked: str | None = None
        self._patience: float = _FIRST_REMINDER_SECONDS

    def is_run_due(self, now: float) -> bool:
        """`now` is in seconds on any steady clock. After True, the caller asks for a run."""
        try:
            state = fingerprint(self._workspace)
        except OSError:
            return False  # A sync client is moving things about.
        if state != self._seen:
            self._seen, self._changed_at = state, now
        taken = _taken_in(self._workspace)
        if state == taken:
            self._behind_since, self._asked_for, self._asked_at = None, None, -math.inf
            return False
        if self._behind_since is None:
            self._behind_since = now
        # One file that never rests must not keep the others waiting for ever.
        is_settled = now - self._changed_at >= SETTLE_SECONDS or now - self._behind_since >= _LONGEST_UNSETTLED_SECONDS
        is_reminder = state == self._asked_for
        is_answered = not is_reminder and taken != self._taken_when_asked
        wait = 0 if is_answered else self._patience if is_reminder else _START_SECONDS
        if not is_settled or now - self._asked_at < wait or self._workspace.is_locked("run"):
            return False
        self._patience = min(2 * self._patience, _LAST_REMINDER_SECONDS) if is_reminder else _FIRST_REMINDER_SECONDS
        self._asked_for, self._asked_at, self._taken_when_asked, self._behind_since = state, now, taken, None
        return True
