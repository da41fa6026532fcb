"""Handing a file in, and withdrawing it. It goes into the inbox, so that it is loaded like any other."""

import unicodedata
from collections.abc import Callable
from dataclasses import replace
from itertools import count
from pathlib import PurePosixPath

from earnotch.core.digests import hashed
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, RefusedFileError, UsageError
from earnotch.messages.problems import file_refused, problem_table
from earnotch.schemas.inputs.kind import Kind
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.settings.clock import local_now
from earnotch.settings.workspace import Workspace
from earnotch.sheets.preview import Preview, preview
from earnotch.uploads import loading
from earnotch.uploads.inbox import is_upload_name
from earnotch.uploads.journal import Journal, Upload, archived
from earnotch.uploads.watching import ESTIMATED

_HANDED_IN = ".handed-in.json"
"""In the inbox: the hash of each file that was put there from here. Any other file is staff's."""
_LONGEST_NAME_BYTES = 200


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise UsageError(Message("commands.not_a_kind", name=name, kinds=KINDS))
    return KINDS[name]


def preview_upload(workspace: Workspace, kind: str, name: str, content: bytes) -> Preview:
    declared = kind_named(kind)
    try:
        return preview(content, place(workspace, kind, name, content), declared, workspace)
    except RefusedFileError as error:
        refusal = problem_table([file_refused(error.message, name)])
        return replace(preview(b"", name, declared, workspace), problems=refusal, refusal_message=error.message)


def upload(workspace: Workspace, kind: str, name: str, content: bytes) -> str:
    seen = preview_upload(workspace, kind, name, content)
    if refusal := seen.refusal_message:
        raise RefusedFileError(refusal)
    hand_in(workspace, seen.file, content)
    return seen.file


def retract(workspace: Workspace, reference: str, undo: bool) -> Upload:
    found = loading.retract(workspace, reference, undo)
    ESTIMATED.forget(workspace)
    return found


def hand_in(workspace: Workspace, file: str, content: bytes) -> bool:
    """Put a file at the path that `place` gave. Returns whether that changed anything."""
    path = workspace.inbox / file
    with workspace.lock("upload"):
        if not _is_free(workspace, file, content):
            raise EarnotchError(Message("web.name_just_taken", file=file))
        if path.exists():
            if (earlier := path.read_bytes()) == content:
                return False
            _keep(workspace, file, earlier)
        # Intake need not wait for a file to settle if the archive has its bytes.
        workspace.write(archived(workspace, hashed(content)), content)
        handed_in = _handed_in(workspace) | {file: hashed(content)}
        workspace.write(path, content)
        workspace.write_note(workspace.inbox / _HANDED_IN, handed_in)
    return True


def place(
    workspace: Workspace, folder: str, name: str, content: bytes, is_allowed: Callable[[str], bool] = lambda file: True
) -> str:
    """A new version takes the place of one that was handed in. Beside staff's file it becomes "march (2).xlsx"."""
    plain = plain_name(name)
    names = (plain if number == 1 else f"{plain.stem} ({number}){plain.suffix}" for number in count(1))
    files = (f"{folder}/{name}" for name in names)
    return next(file for file in files if _is_free(workspace, file, content) and is_allowed(file))


def has_version(workspace: Workspace, folder: str, name: str) -> str | None:
    """The path of the file that was handed in there under this name."""
    file = f"{folder}/{plain_name(name)}"
    return file if file in _handed_in(workspace) else None


def _is_free(workspace: Workspace, file: str, content: bytes) -> bool:
    path = workspace.inbox / file
    if not (path.exists() or path.is_symlink()):
        return True
    return path.is_file() and hashed(path.read_bytes()) in (_handed_in(workspace).get(file), hashed(content))


def plain_name(name: str) -> PurePosixPath:
    """Browsers and scripts may send a whole path."""
    last = name.replace("\\", "/").rpartition("/")[2]
    plain = "".join("_" if unicodedata.category(c) in ("Cc", "Cs") or c in '<>:"|?*' else c for c in last).strip()
    if not plain or not is_upload_name(plain):
        raise RefusedFileError(Message("web.hidden_name"))
    if len(plain.encode()) > _LONGEST_NAME_BYTES:
        raise RefusedFileError(Message("web.long_name"))
    return PurePosixPath(plain)


def _keep(workspace: Workspace, file: str, content: bytes) -> None:
    """A version that no run has seen yet is archived before it gives way, as it may hold other months."""
    sha256 = hashed(content)

    def is_known() -> bool:
        return any((one.file, one.sha256) == (file, sha256) for one in Journal(workspace).uploads)

    if is_known():
        return
    with workspace.lock("run"):
        if not is_known():
            workspace.write(archived(workspace, sha256), content)
            journal = Journal(workspace)
            journal.add(file.partition("/")[0], file, sha256, len(content), local_now(workspace.settings))
            journal.save()


def _handed_in(workspace: Workspace) -> dict[str, str]:
    return workspace.read_note(workspace.inbox / _HANDED_IN)
