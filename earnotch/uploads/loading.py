"""Bringing the warehouse in line with the journal and the settings."""

import hashlib
import shutil
from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from earnotch.core.batches import batched_by_size
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, RefusedFileError, UsageError
from earnotch.messages.problems import Problem, problem_table
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.settings.workspace import Workspace
from earnotch.sheets.reading import read_batch, require_known_fields
from earnotch.sql import uploads as stored
from earnotch.sql.warehouse import Warehouse, open_warehouse
from earnotch.uploads.inbox import receive
from earnotch.uploads.journal import Journal, Upload, archived
from earnotch.uploads.settling import settle
from earnotch.uploads.storing import Reading, reading_key, write_reading
from earnotch.values.places import Gazetteer

_JOB_SECONDS = 2


@dataclass(frozen=True)
class ReadJob:
    """Uploads that are read by one worker and stored in one transaction."""

    workspace: Workspace
    uploads: list[Upload]

    @property
    def seconds(self) -> float:
        return sum(map(_seconds_to_read, self.uploads))


def _seconds_to_read(upload: Upload) -> float:
    return 0.02 + upload.size_bytes / 30e6


def receive_inbox(workspace: Workspace) -> list[ReadJob]:
    """Take in the inbox, and list the uploads that are new or whose settings have changed."""
    require_known_fields(workspace.settings)
    shutil.rmtree(workspace.scratch, ignore_errors=True)
    places = Gazetteer(workspace.settings, workspace)
    journal = Journal(workspace)
    with open_warehouse(workspace) as warehouse:
        known = {row["upload_id"]: row for row in warehouse.table("uploads").iter_rows(named=True)}
        noted = stored.inbox_problems(warehouse)
    if any(
        number > len(journal.uploads) or journal.uploads[number - 1].sha256 != row["sha256"]
        for number, row in known.items()
    ):
        raise EarnotchError(Message("workspace.archive_lacks_uploads"))
    notices, present = receive(workspace, journal)
    refused = {number for number, row in known.items() if row["status"] == "refused" and not row["was_loaded"]}
    notices += _review_inbox(journal, present, refused)
    has_moved = any(journal.uploads[n - 1].standing != row["standing"] for n, row in known.items())
    if has_moved or not noted.equals(problem_table(notices)):
        with open_warehouse(workspace) as warehouse, warehouse.transaction():
            stored.replace_problems(warehouse, None, "inbox", problem_table(notices))
            _apply_standings(warehouse, journal)
    pending, contents = [], set()
    for upload in journal.uploads:
        row = known.get(upload.upload_id)
        is_due = row is None or row["reading"] != reading_key(workspace, places, upload, row["depends_on"])
        # Whether an upload is a copy depends on how the earlier ones with its bytes were read.
        if (is_due or upload.sha256 in contents) and upload.standing != "abandoned":
            pending.append(upload)
            contents.add(upload.sha256)
    return [ReadJob(workspace, batch) for batch in batched_by_size(pending, _seconds_to_read, _JOB_SECONDS)]


def _review_inbox(journal: Journal, present: dict[str, str | None], refused: set[int]) -> list[Problem]:
    """Abandon the refused uploads that were taken back, and point out files that went back to earlier content."""
    shown = {u.file: u for u in journal.uploads if present.get(u.file) == u.sha256 and u.standing != "abandoned"}
    notices = {}
    for upload in journal.uploads:
        earlier = shown.get(upload.file)
        is_reverted = earlier is not None and earlier.upload_id < upload.upload_id
        if upload.standing != "current" or upload.is_snapshot:
            continue
        if upload.upload_id in refused and (is_reverted or upload.file not in present):
            journal.set_standing(upload, "abandoned")
            journal.save()
        elif earlier and is_reverted:
            message = Message("uploads.old_version", earlier=earlier.upload_id, later=upload.upload_id)
            notices[upload.file] = Problem("warning", "old_version", message, upload.file)
    return list(notices.values())


def read(job: ReadJob) -> list[Reading]:
    """Needs no warehouse, so any worker can do it."""
    places = Gazetteer(job.workspace.settings, job.workspace)
    return [_read(job.workspace, places, upload) for upload in job.uploads]


def _read(workspace: Workspace, places: Gazetteer, upload: Upload) -> Reading:
    path = archived(workspace, upload.sha256)
    content = path.read_bytes() if path.exists() else None
    if content is None or hashlib.sha256(content).hexdigest() != upload.sha256:
        raise EarnotchError(Message("workspace.damaged_copy", path=path, file=upload.file))
    try:
        kind = KINDS[upload.kind]
        return Reading(upload, read_batch(content, upload.file, kind, workspace.settings, places, upload.received_on))
    except RefusedFileError as error:
        return Reading(upload, None, error.message)


def store(workspace: Workspace, readings: Iterable[Reading]) -> None:
    """In one transaction, so that a killed run leaves each upload wholly in or wholly out."""
    places = Gazetteer(workspace.settings, workspace)
    with open_warehouse(workspace) as warehouse, warehouse.transaction():
        writer = stored.UploadWriter(warehouse)
        for reading in readings:
            write_reading(writer, workspace, places, reading)
        writer.flush()
        settle(warehouse)


def _apply_standings(warehouse: Warehouse, journal: Journal) -> None:
    standings = pl.DataFrame(
        [(upload.upload_id, upload.standing) for upload in journal.uploads],
        schema={"upload_id": pl.Int32, "standing": pl.String},
        orient="row",
    )
    stored.set_standings(warehouse, standings)
    settle(warehouse)


def retract(workspace: Workspace, reference: str, undo: bool = False) -> Upload:
    """`reference` is an upload's number, a file's name (its latest upload) or the start of its hash."""
    with workspace.lock("run"):
        journal = Journal(workspace)
        upload = _find(journal, reference, "retracted" if undo else "current")
        journal.set_standing(upload, "current" if undo else "retracted")
        journal.save()
        with open_warehouse(workspace) as warehouse, warehouse.transaction():
            _apply_standings(warehouse, journal)
    return upload


def _find(journal: Journal, reference: str, standing: str) -> Upload:
    name = reference.replace("\\", "/").rpartition("inbox/")[2]
    found = (
        [upload for upload in journal.uploads if reference == str(upload.upload_id)]
        or [upload for upload in journal.uploads if f"/{upload.file}".endswith(f"/{name}")]
        or [upload for upload in journal.uploads if len(reference) >= 7 and upload.sha256.startswith(reference)][:1]
    )
    if not found:
        raise UsageError(Message("uploads.no_such_upload", reference=reference))
    if len(files := sorted({upload.file for upload in found})) > 1:
        raise UsageError(Message("uploads.several_uploads", reference=reference, files=files))
    return next((upload for upload in reversed(found) if upload.standing == standing), found[-1])
