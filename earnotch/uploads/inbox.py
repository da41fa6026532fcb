"""Finding the files in the inbox that are complete, and archiving those that are new."""

import hashlib
import os
import signal
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from time import sleep, time
from zoneinfo import ZoneInfo

from earnotch.messages import Message
from earnotch.messages.errors import RefusedFileError
from earnotch.messages.problems import Problem, file_refused
from earnotch.readers import limits
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.settings.workspace import Workspace
from earnotch.uploads.journal import Journal, archived

_HASHES = "hashes.json"
QUIET_SECONDS = 1.0
_UNFINISHED = (".part", ".partial", ".filepart", ".crdownload", ".download", ".tmp", ".temp", ".swp", ".lock", "~")
_NOT_UPLOADS = ("thumbs.db", "desktop.ini", "icon\r", "readme.txt", "readme.md")


@dataclass(frozen=True)
class InboxFile:
    path: Path
    file: str
    """The path within the inbox, with forward slashes."""
    size: int
    modified_ns: int
    changed_ns: int

    @property
    def stamp(self) -> list[int]:
        return [self.size, self.modified_ns, self.changed_ns]


def list_inbox(workspace: Workspace) -> list[InboxFile]:
    """Oldest first, without hidden files, Office lock files and the temporary names of transfers."""
    return sorted(_walk(workspace.inbox, "", set()), key=lambda entry: (entry.modified_ns, entry.file))


def is_upload_name(name: str) -> bool:
    lower = name.lower()
    return not (name.startswith((".", "~", "__MACOSX")) or lower.endswith(_UNFINISHED) or lower in _NOT_UPLOADS)


def _walk(folder: Path, prefix: str, above: set[Path]) -> Iterator[InboxFile]:
    if not folder.is_dir() or folder.resolve() in above:
        return
    for path in folder.iterdir():
        name = os.fsencode(path.name).decode(errors="replace")
        if not is_upload_name(name):
            continue
        if path.is_dir():
            yield from _walk(path, f"{prefix}{name}/", above | {folder.resolve()})
        elif entry := _look_at(path, prefix + name):
            yield entry


def _look_at(path: Path, file: str) -> InboxFile | None:
    try:
        found = path.stat()
    except OSError:
        return None
    return InboxFile(path, file, found.st_size, found.st_mtime_ns, found.st_ctime_ns) if path.is_file() else None


def receive(workspace: Workspace, journal: Journal) -> tuple[list[Problem], dict[str, str | None]]:
    """Archive and journal what is new. Returns what could not be taken, and each file present with its hash."""
    cache_path = workspace.state / _HASHES
    cache = workspace.read_note(cache_path)
    entries = list_inbox(workspace)
    known = {(upload.file, upload.sha256) for upload in journal.uploads if upload.standing != "abandoned"}
    problems, hashes, count = [], {}, len(journal.uploads)
    zone = workspace.settings.programme.timezone
    for entry in entries:
        *stamp, sha256 = cache.get(entry.file, [None])
        try:
            kind = _kind_of(entry)
            if stamp != entry.stamp or (entry.file, sha256) not in known or not archived(workspace, sha256).exists():
                sha256 = _archive(workspace, entry)
        except (RefusedFileError, OSError) as error:
            if isinstance(error, OSError) and error.filename != str(entry.path):
                raise
            reason = Message("files.not_opened", reason=error.strerror) if isinstance(error, OSError) else error.message
            problems.append(file_refused(reason, entry.file))
            continue
        if sha256 is None:
            message = Message("files.still_copying")
            problems.append(Problem("blocking", "still_copying", message, entry.file))
            continue
        hashes[entry.file] = [*entry.stamp, sha256]
        if (entry.file, sha256) not in known:
            journal.add(
                kind, entry.file, sha256, entry.size, datetime.now().astimezone(ZoneInfo(zone) if zone else None)
            )
    if len(journal.uploads) > count:
        journal.save()
    if hashes != cache:
        workspace.write_note(cache_path, hashes)
    return problems, {entry.file: str(hashes[entry.file][-1]) if entry.file in hashes else None for entry in entries}


def waiting_files(workspace: Workspace) -> list[str]:
    """The files that have appeared or changed since the last run took in the inbox."""
    cache = workspace.read_note(workspace.state / _HASHES)
    return sorted(entry.file for entry in list_inbox(workspace) if cache.get(entry.file, [])[:-1] != entry.stamp)


def _kind_of(entry: InboxFile) -> str:
    folder, _, rest = entry.file.partition("/")
    if not rest or folder.lower() not in KINDS:
        raise RefusedFileError(
            Message("files.in_unknown_folder" if rest else "files.in_no_folder", folder=folder, kinds=KINDS)
        )
    limits.require_size(entry.size)
    return folder.lower()


def _archive(workspace: Workspace, entry: InboxFile) -> str | None:
    """The content's hash, or None if the file is changing."""
    try:
        if (wait := min(QUIET_SECONDS - (time() - entry.changed_ns / 1e9), QUIET_SECONDS)) > 0:
            # Content that the archive holds already, as after an upload from the web page, is whole.
            sha256 = hashlib.sha256(entry.path.read_bytes()).hexdigest()
            if entry.size and archived(workspace, sha256).exists() and _look_at(entry.path, entry.file) == entry:
                return sha256
            sleep(wait)
        if _is_open_for_writing(entry.path):
            return None
        content = entry.path.read_bytes()
    except FileNotFoundError:
        return None
    if _look_at(entry.path, entry.file) != entry:
        return None
    sha256 = hashlib.sha256(content).hexdigest()
    if not archived(workspace, sha256).exists():
        workspace.write(archived(workspace, sha256), content)
    return sha256


def _is_open_for_writing(path: Path) -> bool:
    """Linux refuses a read lease on such a file, which catches a copy that has stalled."""
    if sys.platform != "linux":
        return False
    import fcntl

    try:
        with path.open("rb") as file:
            fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)  # The default signal for a broken lease would kill us.
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except BlockingIOError:
        return True
    except OSError:
        pass
    return False
