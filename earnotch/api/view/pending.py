"""Files that someone has dropped on the page, but not yet kept. No run reads them, and they go after a day."""

import hashlib
import json
import secrets
import time
from dataclasses import dataclass, replace
from pathlib import Path

from earnotch.api.accounts import folded
from earnotch.api.uploads import plain_name
from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.settings.workspace import Workspace
from earnotch.sheets.preview import guess_kind

_LIFE_SECONDS = 24 * 3600
_MOST_BYTES = 500 * 1024 * 1024


@dataclass(frozen=True)
class PendingFile:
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


class PendingFiles:
    """One person's."""

    def __init__(self, workspace: Workspace, owner: str) -> None:
        self._workspace = workspace
        self._folder = workspace.state / "dropped" / hashlib.sha256(folded(owner).encode()).hexdigest()[:16]

    def files(self) -> list[PendingFile]:
        """Oldest first."""
        notes = sorted(self._folder.glob("*.json"))
        return [PendingFile(note.with_suffix(""), **json.loads(note.read_bytes())) for note in notes]

    def find(self, key: str) -> PendingFile | None:
        return next((pending for pending in self.files() if pending.key == key), None)

    def add(self, files: list[tuple[str, bytes]], city: str) -> list[PendingFile]:
        """Each with the kind of record that it fits best, if any. One bad name refuses them all."""
        named = [(str(plain_name(name)), content) for name, content in files]
        return [self._add(name, content, city) for name, content in named]

    def _add(self, name: str, content: bytes, city: str) -> PendingFile:
        for path in self._folder.parent.glob("*/*"):
            if path.stat().st_mtime < time.time() - _LIFE_SECONDS:
                PendingFile(path.with_suffix(""), "", "", "").discard()
        if len(content) + sum(pending.path.stat().st_size for pending in self.files()) > _MOST_BYTES:
            raise UsageError(Message("web.too_many_waiting"))
        kind = guess_kind(content, name, self._workspace) or ""
        pending = PendingFile(self._folder / f"f{time.time_ns():x}{secrets.token_hex(4)}", name, kind, city)
        self._workspace.write(pending.path, content)
        self._describe(pending)
        return pending

    def set_kind_and_city(self, pending: PendingFile, kind: str, city: str) -> None:
        if kind not in KINDS:
            raise UsageError(Message("web.kind_unknown"))
        self._describe(replace(pending, kind=kind, city=city))

    def _describe(self, pending: PendingFile) -> None:
        about = {"name": pending.name, "kind": pending.kind, "city": pending.city}
        self._workspace.write(pending.path.with_suffix(".json"), json.dumps(about).encode())
