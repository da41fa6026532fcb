"""One file's reading into the warehouse, with a note of all that the reading depended on."""

import hashlib
import json
from dataclasses import dataclass

import polars as pl

from earnotch.core.names import name_key
from earnotch.core.progress import announce
from earnotch.messages import Message, sentences
from earnotch.messages.problems import Problem, file_refused, problem_table
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.settings import Settings
from earnotch.settings.workspace import Workspace
from earnotch.sheets.reading import Batch
from earnotch.sheets.receipts import counted
from earnotch.sql import uploads as stored
from earnotch.uploads.journal import Upload
from earnotch.values.places import Gazetteer

_READER_VERSION = 3
"""Raise it to make every workspace read its archive again. A kind's new column does that for its own files."""


@dataclass(frozen=True)
class Reading:
    """A batch, or the reason that there is none."""

    upload: Upload
    batch: Batch | None
    refusal: Message | None = None


def write_reading(writer: stored.UploadWriter, workspace: Workspace, places: Gazetteer, reading: Reading) -> int | None:
    """Returns the number of the upload that it is a copy of, if any."""
    upload, batch = reading.upload, reading.batch
    depends_on = json.dumps(
        {
            "reader": _READER_VERSION,
            "corrects": workspace.settings.layout_for(upload.file).corrects,
            "places": batch.places.select("city", "zone").rows() if batch else [],
            "settings": sorted(batch.settings_used) if batch else ["date_order"],
        }
    )
    twins = {} if upload.is_snapshot else writer.same_bytes(upload.upload_id, upload.kind, upload.sha256)
    original = next(
        (n for n, file in twins.items() if not _are_told_apart(workspace.settings, file, upload.file)), None
    )
    status = "copy" if original else "loaded" if batch else "refused"
    key = reading_key(workspace, places, upload, depends_on)
    # A rebuild under the wrong settings refuses files that once counted. They must not pass for files taken back.
    is_only_archived = not upload.is_snapshot and not (workspace.inbox / upload.file).exists()
    entry = vars(upload) | {"status": status, "copy_of": original, "reading": key, "depends_on": depends_on}
    if batch and not original:
        entry |= stored.totals_of(batch.rows, batch.rows_kept, batch.rows_set_aside)
    changes = [] if original else _read_differently(writer, reading)
    writer.enter(entry, may_have_counted=status == "loaded" or is_only_archived)
    if original:
        return original
    if batch:
        writer.add_rows(upload.upload_id, upload.kind, batch.rows, batch.places, batch.withdrawn)
        problems = batch.problems
    else:
        city = workspace.settings.layout_for(upload.file).constants_for(upload.file).get("city", "{sheet}")
        concerned = None if city == "{sheet}" else places.resolve(city, None)[0]
        remedy = Message("files.retract_if_unwanted", upload=upload.upload_id) if is_only_archived else None
        problems = problem_table([file_refused(sentences(reading.refusal, remedy), upload.file, concerned)])
    if twins:
        message = Message("uploads.same_content", file=twins[min(twins)])
        problems = pl.concat(
            [problems, problem_table([Problem("warning", "possible_duplicates", message, upload.file)])]
        )
    writer.add_problems(upload.upload_id, pl.concat([problems, problem_table(changes)]) if changes else problems)
    return None


def _are_told_apart(settings: Settings, file: str, other: str) -> bool:
    """Whether layouts give the two different cities, clinics or the like. A copy's new name alone does not."""
    layout = settings.layout_for(file)
    ours, theirs = layout.constants_for(file), settings.layout_for(other).constants_for(other)
    return any(
        name_key(ours[name]) != name_key(theirs[name])
        for name in ours.keys() & theirs
        if layout.constants[name] != "{file}"
    )


def reading_key(workspace: Workspace, places: Gazetteer, upload: Upload, depends_on: str) -> str:
    """A digest of just those settings that bear on this file."""
    programme, uses = workspace.settings.programme, json.loads(depends_on)
    layout = workspace.settings.layout_for(upload.file)
    bearing = [
        _READER_VERSION,
        KINDS[upload.kind].columns,
        layout.model_dump(exclude_defaults=True),
        [places.resolve(*place) for place in uses["places"]],
        "timezone" in uses["settings"] and programme.timezone,
        "date_order" in uses["settings"] and (layout.date_order or programme.date_order),
        "boundaries" in uses["settings"] and places.boundaries_hash,
        [programme.calendar, programme.year_starts],
        [form.model_dump(exclude_defaults=True) for form in workspace.settings.form_layouts(upload.file)],
    ]
    return hashlib.sha256(json.dumps(bearing, sort_keys=True).encode()).hexdigest()


def _read_differently(writer: stored.UploadWriter, reading: Reading) -> list[Problem]:
    """What a new version of earnotch makes of a file that an older one read. Settings that change do so on purpose."""
    upload, kind = reading.upload, KINDS[reading.upload.kind]
    before = writer.earlier_entry(upload.upload_id)
    if not before or before["status"] == "copy" or upload.standing != "current":
        return []
    if json.loads(before["depends_on"]).get("reader") == _READER_VERSION:
        return []
    old = writer.stored_rows(upload.upload_id, kind)
    new = reading.batch.rows.select(old.columns) if reading.batch else old.clear()
    was, now = (rows.select(kind.dogs.sum()).item() for rows in (old, new))
    by_month = pl.concat(
        rows.select(pl.col("date").dt.month_start(), dogs=kind.dogs.cast(pl.Int64) * sign)
        for rows, sign in ((old, -1), (new, 1))
    )
    moved = by_month.group_by("date").agg(pl.sum("dogs")).select(pl.col("dogs").abs().sum()).item()
    moved = (moved - abs(now - was)) // 2
    if was == now and not moved:
        return []
    total = Message("uploads.other_total", now=counted(kind, now), was=was, change=now - was)
    months = Message("uploads.bites_moved" if kind.unit == "bites" else "uploads.dogs_moved", moved=moved)
    both = Message("uploads.total_and_months", total=total, months=months)
    message = Message("uploads.read_differently", changes=months if was == now else both if moved else total)
    announce(f"{upload.file}: {message}")
    return [Problem("warning", "read_differently", message, upload.file)]
