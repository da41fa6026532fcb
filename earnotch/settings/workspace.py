"""Where a programme's files live, and how they are written and locked."""

import filecmp
import json
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from earnotch.core.months import month_label, month_of
from earnotch.messages import Message
from earnotch.messages.errors import UsageError, require_month
from earnotch.settings import SETTINGS_FILE, Settings
from earnotch.settings.loading import load_settings

__all__ = ["SETTINGS_FILE", "Workspace"]


@dataclass(frozen=True)
class Workspace:
    root: Path
    settings: Settings

    @classmethod
    def open(cls, root: str | Path) -> "Workspace":
        root = Path(root).resolve()
        if not (root / SETTINGS_FILE).is_file():
            raise UsageError(Message("settings.not_a_workspace", root=root, file=SETTINGS_FILE))
        return cls(root, load_settings(root / SETTINGS_FILE))

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def archive(self) -> Path:
        return self.root / "archive"

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def state(self) -> Path:
        """Locks, caches and scratch files. Nothing here needs a backup."""
        return self.root / ".earnotch"

    @property
    def cache(self) -> Path:
        """What spares a run the work that an earlier one did. Without it, the results are the same."""
        return self.state / "cache"

    def month(self, label: str | None) -> int:
        """The month that `label` names; by default, the last complete one."""
        current = month_of(self.settings.programme.today())
        month = require_month(label) if label else current - 1
        if month > current:
            raise UsageError(Message("common.future_month", month=label, current=month_label(current)))
        return month

    def out(self, month: int) -> Path:
        return self.root / "out" / month_label(month)

    def file(self, relative: str, setting: str) -> Path:
        """A file that the settings name. It must lie in the workspace, so that a backup holds it."""
        path = (self.root / relative).resolve()
        if not path.is_relative_to(self.root) or not path.is_file():
            raise UsageError(
                Message("settings.file_outside_workspace", file=SETTINGS_FILE, setting=setting, relative=relative)
            )
        return path

    @contextmanager
    def lock(self, name: str, on_wait: Callable[[], None] = lambda: None, timeout: float = -1) -> Iterator[None]:
        """Wait for, then hold, a lock that the system frees if this process dies."""
        self.state.mkdir(exist_ok=True)
        lock = FileLock(self.state / f"{name}.lock")
        try:
            lock.acquire(timeout=0)
        except Timeout:
            on_wait()
            lock.acquire(timeout=timeout)
        try:
            yield
        finally:
            lock.release()

    def is_locked(self, name: str) -> bool:
        try:
            with self.lock(name, timeout=0):
                return False
        except Timeout:
            return True

    @contextmanager
    def replacing(self, target: Path, keep_if_same: bool = False) -> Iterator[Path]:
        """Yield a scratch path that becomes `target` in one step, so that no reader meets half a file."""
        self.scratch.mkdir(parents=True, exist_ok=True)
        target.parent.mkdir(parents=True, exist_ok=True)
        # A rename cannot cross to another disk, as when out/ is a link to a shared drive.
        is_same_disk = self.scratch.stat().st_dev == target.parent.stat().st_dev
        draft = (self.scratch if is_same_disk else target.parent) / f".{os.urandom(8).hex()}{target.suffix}"
        try:
            yield draft
            if keep_if_same and target.is_file() and filecmp.cmp(draft, target, shallow=False):
                return
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            draft.replace(target)
        except OSError as error:
            if error.errno and error.filename in (None, str(draft)):
                raise OSError(error.errno, error.strerror, str(target)) from None
            raise
        finally:
            draft.unlink(missing_ok=True)

    def write(self, target: Path, content: bytes) -> None:
        with self.replacing(target) as draft:
            draft.write_bytes(content)

    def read_note(self, path: Path) -> dict[str, Any]:
        """A JSON file that can be done without, and is empty if it is missing or damaged."""
        try:
            return dict(json.loads(path.read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def write_note(self, path: Path, note: Mapping[str, Any]) -> None:
        self.write(path, json.dumps(note).encode())

    @property
    def scratch(self) -> Path:
        return self.state / "scratch"
