"""Bringing the warehouse in line with the journal and the settings."""

import hashlib
import json
import shutil
from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from earnotch.errors import EarnotchError, RefusedFileError, UsageError
from earnotch.intake.inbox import receive
from earnotch.intake.journal import Journal, Upload, archived
from earnotch.intake.places import Gazetteer
from earnotch.intake.reading import Batch, read_batch, require_known_fields
from earnotch.intake.settling import settle
from earnotch.problems import Problem, problem_table
from earnotch.schemas.kinds import KINDS
from earnotch.sql import uploads as stored
from earnotch.sql.warehouse import Warehouse, open_warehouse
from earnotch.workspace import Workspace

_JOB_SECONDS = 2
_READER_VERSION = 1
"""Raise it when a change to the readers should make every workspace read its archive again."""


@dataclass(frozen=True)
class Reading:
    """A batch, or the reason that there is none."""

    upload: Upload
    batch: Batch | None
    refusal: str | None = None


@dataclass(frozen=True)
class ReadJob:
    """Uploads that are read by one worker and stored in one transaction."""

    workspace: Workspace
    uploads: list[Upload]

    @property
    def seconds(self) -> float:
        return sum(0.03 + upload.size_bytes / 20e6 for upload in self.uploads)


def plan(workspace: Workspace) -> list[ReadJob]:
    """Take in the inbox, and list the uploads that are new or whose settings have changed."""
    require_known_fields(workspace.settings)
    shutil.rmtree(workspace.scratch, ignore_errors=True)
    places = Gazetteer(workspace.settings, workspace)
    journal = Journal(workspace)
    with open_warehouse(workspace) as warehouse:
        known = {row["upload_id"]: row for row in warehouse.table("uploads").iter_rows(named=True)}
    if any(
        number > len(journal.uploads) or journal.uploads[number - 1].sha256 != row["sha256"]
        for number, row in known.items()
    ):
        raise EarnotchError(
            'The archive lacks uploads that the warehouse holds. Restore archive/ from a backup, or run "earnotch '
            'rebuild" to keep only what the archive and the inbox have.'
        )
    notices, present = receive(workspace, journal)
    for upload in journal.uploads:
        row = known.get(upload.upload_id)
        was_never_loaded = row and row["status"] == "refused" and not row["was_loaded"]
        if was_never_loaded and upload.standing == "current" and upload.file not in present:
            journal.set_standing(upload, "abandoned")
            journal.save()
    with open_warehouse(workspace) as warehouse, warehouse.transaction():
        stored.replace_problems(warehouse, None, "inbox", problem_table(notices))
        _apply_standings(warehouse, journal)
    pending: list[Upload] = []
    for upload in journal.uploads:
        row = known.get(upload.upload_id)
        if row is None:
            is_due = True
        elif row["status"] == "copy":
            is_due = any(other.upload_id == row["copy_of"] for other in pending)
        else:
            is_due = row["reading"] != _reading_key(workspace, places, upload, row["depends_on"])
        if is_due and upload.standing != "abandoned":
            pending.append(upload)
    return _jobs(workspace, pending)


def _jobs(workspace: Workspace, uploads: list[Upload]) -> list[ReadJob]:
    jobs: list[ReadJob] = []
    for upload in uploads:
        if not jobs or jobs[-1].seconds > _JOB_SECONDS:
            jobs.append(ReadJob(workspace, []))
        jobs[-1].uploads.append(upload)
    return jobs


def read(job: ReadJob) -> list[Reading]:
    """Needs no warehouse, so any worker can do it."""
    places = Gazetteer(job.workspace.settings, job.workspace)
    return [_read(job.workspace, places, upload) for upload in job.uploads]


def _read(workspace: Workspace, places: Gazetteer, upload: Upload) -> Reading:
    path = archived(workspace, upload.sha256)
    content = path.read_bytes() if path.exists() else None
    if content is None or hashlib.sha256(content).hexdigest() != upload.sha256:
        raise EarnotchError(
            f"{path}, the archived copy of {upload.file}, is missing or damaged. Restore it from a backup."
        )
    try:
        kind = KINDS[upload.kind]
        return Reading(upload, read_batch(content, upload.file, kind, workspace.settings, places, upload.received_on))
    except RefusedFileError as error:
        return Reading(upload, None, str(error))
    except (EarnotchError, MemoryError):
        raise
    except Exception as error:  # One file that trips a parser must not stop the others.
        return Reading(upload, None, f"It could not be read ({type(error).__name__}: {error}). Save it again as CSV.")


def store(workspace: Workspace, readings: Iterable[Reading]) -> None:
    """In one transaction, so that a killed run leaves each upload wholly in or wholly out."""
    places = Gazetteer(workspace.settings, workspace)
    with open_warehouse(workspace) as warehouse, warehouse.transaction():
        for reading in readings:
            _store(warehouse, workspace, places, reading)
        settle(warehouse)


def _store(warehouse: Warehouse, workspace: Workspace, places: Gazetteer, reading: Reading) -> None:
    upload, batch = reading.upload, reading.batch
    depends_on = json.dumps(
        {
            "places": batch.places.select("city", "zone").rows() if batch else [],
            "has_coordinates": bool(batch and batch.has_coordinates),
        }
    )
    original = stored.original_of(warehouse, upload.upload_id, upload.kind, upload.sha256)
    status = "copy" if original else "loaded" if batch else "refused"
    key = _reading_key(workspace, places, upload, depends_on)
    stored.start_upload(
        warehouse, vars(upload) | {"status": status, "copy_of": original, "reading": key, "depends_on": depends_on}
    )
    if original:
        return
    if batch:
        stored.add_rows(warehouse, upload.upload_id, upload.kind, batch.rows, batch.places, batch.withdrawn)
        stored.count_rows(warehouse, upload.upload_id, batch.rows, batch.rows_kept, batch.rows_set_aside)
        problems = batch.problems
    else:
        city = workspace.settings.layout_for(upload.file).constants.get("city")
        message = f"The file was refused. {reading.refusal}"
        problems = problem_table(
            [Problem("blocking", "file_refused", message, upload.file, city=city and places.resolve(city, None)[0])]
        )
    stored.replace_problems(warehouse, upload.upload_id, "reading", problems)


def _reading_key(workspace: Workspace, places: Gazetteer, upload: Upload, depends_on: str) -> str:
    """A digest of just those settings that bear on this file."""
    programme, uses = workspace.settings.programme, json.loads(depends_on)
    bearing = [
        _READER_VERSION,
        workspace.settings.layout_for(upload.file).model_dump(exclude_defaults=True),
        programme.timezone,
        programme.date_order,
        [places.resolve(*place) for place in uses["places"]],
        uses["has_coordinates"] and places.boundaries_hash,
    ]
    return hashlib.sha256(json.dumps(bearing, sort_keys=True).encode()).hexdigest()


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
        raise UsageError(f'There is no upload "{reference}". "earnotch status" lists them by number.')
    if len(files := sorted({upload.file for upload in found})) > 1:
        raise UsageError(f'"{reference}" could be {" or ".join(files)}. Give the number that "earnotch status" shows.')
    return next((upload for upload in reversed(found) if upload.standing == standing), found[-1])
