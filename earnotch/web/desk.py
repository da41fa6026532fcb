"""Files that someone has dropped on the page, but not yet kept. No run reads them, and they go after a day."""

import hashlib
import json
import secrets
import time
from dataclasses import dataclass
from pathlib import Path

from earnotch.messages.errors import UsageError
from earnotch.settings.workspace import Workspace
from earnotch.web.accounts import folded

_LIFE_SECONDS = 24 * 3600
_MOST_BYTES = 500 * 1024 * 1024


@dataclass(frozen=True)
class Dropped:
    path: Path
    name: str
    kind: str
    city: str

    @property
    def key(self) -> str:
        return self.path.name

    def discard(self) -> None:
        for path in (self.path.with_suffix(".json"), self.path):
            path.unlink(missing_ok=True)


class Desk:
    """One person's."""

    def __init__(self, workspace: Workspace, owner: str) -> None:
        self._workspace = workspace
        self._folder = workspace.state / "dropped" / hashlib.sha256(folded(owner).encode()).hexdigest()[:16]

    def files(self) -> list[Dropped]:
        """Oldest first."""
        notes = sorted(self._folder.glob("*.json"))
        return [Dropped(note.with_suffix(""), **json.loads(note.read_bytes())) for note in notes]

    def find(self, key: str) -> Dropped | None:
        return next((dropped for dropped in self.files() if dropped.key == key), None)

    def add(self, name: str, content: bytes, kind: str, city: str) -> Dropped:
        for path in self._folder.parent.glob("*/*"):
            if path.stat().st_mtime < time.time() - _LIFE_SECONDS:
                Dropped(path.with_suffix(""), "", "", "").discard()
        if len(content) + sum(dropped.path.stat().st_size for dropped in self.files()) > _MOST_BYTES:
            raise UsageError("Too many files are waiting. Keep or discard those first.")
        dropped = Dropped(self._folder / f"f{time.time_ns():x}{secrets.token_hex(4)}", name, kind, city)
        self._workspace.write(dropped.path, content)
        self.describe(dropped)
        return dropped

    def describe(self, dropped: Dropped) -> None:
        about = {"name": dropped.name, "kind": dropped.kind, "city": dropped.city}
        self._workspace.write(dropped.path.with_suffix(".json"), json.dumps(about).encode())
