"""The archive: every upload's bytes, and the journal from which the warehouse can be made again."""

import json
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path
from typing import Literal

from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.settings.workspace import Workspace

_VERSION = 1
Standing = Literal["current", "retracted", "abandoned"]
"""An upload is abandoned when it was refused and then taken out of the inbox."""


@dataclass(frozen=True)
class Upload:
    upload_id: int
    kind: str
    file: str
    sha256: str
    size_bytes: int
    received_at: str
    standing: Standing = "current"
    is_snapshot: bool = False
    """The whole content of a source at one moment, so what it lacks was deleted there."""

    @property
    def received_on(self) -> date:
        return datetime.fromisoformat(self.received_at).date()


class Journal:
    """The uploads in order of arrival. It is saved before the warehouse changes, so it is never behind."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._path = workspace.archive / "journal.json"
        self.uploads: list[Upload] = []
        self.exists = self._path.exists()
        if self.exists:
            self.uploads = self._read()

    def _read(self) -> list[Upload]:
        try:
            document = json.loads(self._path.read_bytes())
            if document["version"] > _VERSION or any(entry["kind"] not in KINDS for entry in document["uploads"]):
                raise EarnotchError(Message("workspace.newer_journal", path=self._path))
            return [Upload(**entry) for entry in document["uploads"]]
        except (ValueError, KeyError, TypeError):
            raise EarnotchError(Message("workspace.damaged_journal", path=self._path)) from None

    def add(
        self, kind: str, file: str, sha256: str, size_bytes: int, received_at: datetime, is_snapshot: bool = False
    ) -> None:
        stamp = received_at.isoformat(timespec="seconds")
        self.uploads.append(
            Upload(len(self.uploads) + 1, kind, file, sha256, size_bytes, stamp, "current", is_snapshot)
        )

    def set_standing(self, upload: Upload, standing: Standing) -> None:
        self.uploads[upload.upload_id - 1] = replace(upload, standing=standing)

    def save(self) -> None:
        document = {"version": _VERSION, "uploads": [vars(upload) for upload in self.uploads]}
        self._workspace.write(self._path, json.dumps(document, indent=1).encode())


def archived(workspace: Workspace, sha256: str) -> Path:
    return workspace.archive / sha256
