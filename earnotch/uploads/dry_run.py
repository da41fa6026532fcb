"""What storing a file would add and replace. It is tried in a transaction that is never committed."""

import hashlib
from dataclasses import dataclass
from datetime import datetime

import polars as pl

from earnotch.schemas.inputs.kind import Kind
from earnotch.settings.workspace import Workspace
from earnotch.sheets.reading import Batch
from earnotch.sql import overlaps
from earnotch.sql.uploads import UploadWriter
from earnotch.sql.warehouse import open_warehouse
from earnotch.uploads.journal import Upload
from earnotch.uploads.settling import settle
from earnotch.uploads.storing import Reading, write_reading
from earnotch.values.places import Gazetteer

_PATIENCE_SECONDS = 2


@dataclass(frozen=True)
class Change:
    """`added`, `repeated` and `replaced` are numbers of records."""

    added: int
    repeated: int
    replaced: int
    dogs_added: int
    dogs_replaced: int
    replaces: tuple[str, ...]
    """Every file that would lose records."""
    copy_of: str | None
    """The earlier file with the same content, if there is one. Nothing would change."""
    problems: pl.DataFrame
    """What comparing it with the stored files found."""


def try_storing(workspace: Workspace, kind: Kind, file: str, content: bytes, batch: Batch) -> Change:
    """`file` is its path within the inbox. Files that wait for a run are not compared.

    Raises `filelock.Timeout` rather than wait for a run to give up the warehouse.
    """
    with open_warehouse(workspace, _PATIENCE_SECONDS) as warehouse:
        warehouse.execute("begin")
        files = dict(warehouse.execute("select upload_id, file from uploads").fetchall())
        number = max(files, default=0) + 1
        sha256, now = hashlib.sha256(content).hexdigest(), datetime.now().astimezone().isoformat()
        upload = Upload(number, kind.name, file, sha256, len(content), now)
        writer = UploadWriter(warehouse)
        original = write_reading(writer, workspace, Gazetteer(workspace.settings, workspace), Reading(upload, batch))
        writer.flush()
        settle(warehouse)
        changed = overlaps.Rows(warehouse, kind).superseded_by(number)
        problems = overlaps.problems_of(warehouse, number)
        warehouse.execute("rollback")
    repeated = batch.rows.select(dogs=kind.dogs) if original else changed.filter(pl.col("upload_id") == number)
    replaced = changed.filter(pl.col("upload_id") != number)
    return Change(
        batch.rows.height - repeated.height,
        repeated.height,
        replaced.height,
        batch.rows.select(kind.dogs.sum()).item() - int(repeated["dogs"].sum()),
        int(replaced["dogs"].sum()),
        tuple(sorted({files[earlier] for earlier in replaced["upload_id"].unique()})),
        files[original] if original else None,
        problems,
    )
