"""Pulling a source into the archive and the journal, from where it is loaded like any upload."""

import hashlib
import ssl
from collections.abc import Callable
from contextlib import closing
from datetime import datetime, timedelta
from functools import partial
from typing import NotRequired, TypedDict

from httpx import InvalidURL

from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.readers.services import epicollect, kobo, odk, plain_file
from earnotch.readers.services.connection import Connection, SourceError
from earnotch.readers.services.packing import without_rows
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.settings.clock import local_now
from earnotch.settings.secrets import Secrets, how_to_set
from earnotch.settings.sources import Source
from earnotch.settings.workspace import Workspace
from earnotch.sql.warehouse import open_warehouse
from earnotch.uploads.journal import Journal, archived


class PullRecord(TypedDict):
    settings: str
    tried_at: str
    read_at: str | None
    failure: str | None
    failure_json: NotRequired[str]


def pull_records(workspace: Workspace) -> dict[str, PullRecord]:
    """How each source's last pull went. It is kept so that a run that does not pull reports the same."""
    records = workspace.read_note(workspace.state / "pulls.json")
    return {source.name: records[source.name] for source in workspace.settings.source if source.name in records}


def failure_of(record: PullRecord) -> Message | None:
    return None if record["failure"] is None else Message.from_json(record.get("failure_json"), record["failure"])


def due_sources(workspace: Workspace, rest: timedelta | None) -> list[Source]:
    """Those not tried within `rest`, or changed since. With no `rest`, none."""
    for source in workspace.settings.source:
        if source.kind not in KINDS:
            raise UsageError(Message("settings.unknown_source_kind", name=source.name, kind=source.kind, kinds=KINDS))
    if rest is None:
        return []
    records, now = pull_records(workspace), local_now(workspace.settings)

    def is_due(source: Source) -> bool:
        record = records.get(source.name)
        if not rest or not record or record["settings"] != _digest(source):
            return True
        return now - datetime.fromisoformat(record["tried_at"]) >= rest

    return [source for source in workspace.settings.source if is_due(source)]


def _digest(source: Source) -> str:
    return hashlib.sha256(source.model_dump_json().encode()).hexdigest()


def abandon_refused_leftovers(workspace: Workspace) -> None:
    """Taking a source out of the settings is like taking a refused file out of the inbox."""
    journal, wanted = Journal(workspace), {source.file for source in workspace.settings.source}
    leftovers = [
        one for one in journal.uploads if one.is_snapshot and one.file not in wanted and one.standing == "current"
    ]
    if not leftovers:
        return
    with open_warehouse(workspace) as warehouse:
        never_loaded = set(warehouse.table("uploads").filter(status="refused", was_loaded=False)["upload_id"])
    for upload in leftovers:
        if upload.upload_id in never_loaded:
            journal.set_standing(upload, "abandoned")
            journal.save()


def pull(workspace: Workspace, source: Source, secrets: Secrets) -> None:
    """A source that cannot be read raises SourceError, and keeps its last records. The caller holds the run lock."""
    records, now = pull_records(workspace), local_now(workspace.settings).isoformat(timespec="seconds")
    read_at = records[source.name]["read_at"] if source.name in records else None
    record = PullRecord(settings=_digest(source), tried_at=now, read_at=read_at, failure=None)
    try:
        _journal(workspace, source, _fetch(workspace, source, secrets(source.secret_name)))
        record["read_at"] = now
    except SourceError as error:
        record["failure"], record["failure_json"] = str(error), error.message.to_json()
        raise
    finally:
        workspace.write_note(workspace.state / "pulls.json", records | {source.name: record})


def _fetch(workspace: Workspace, source: Source, secret: str | None) -> bytes | None:
    authority = workspace.file(source.ca_file, "ca_file") if source.ca_file else None
    remedy = Message("sources.check_secret", variable=source.secret_name) if secret else how_to_set(source.secret_name)
    try:
        with closing(Connection(source.url, authority, remedy)) as connection:
            return _fetcher(workspace, source)(source, connection, secret and secret.strip())
    except ssl.SSLError:
        raise SourceError(Message("sources.no_certificate")) from None
    except (LookupError, TypeError, AttributeError, ValueError, InvalidURL):
        raise SourceError(Message("sources.not_that_service")) from None


def _fetcher(workspace: Workspace, source: Source) -> Callable[[Source, Connection, str | None], bytes | None]:
    """Each returns None for a form with no submissions, whose columns it then cannot know."""
    if source.service != "epicollect":
        return {"kobo": kobo.fetch, "odk": odk.fetch, "https": plain_file.fetch}[source.service]
    layouts = workspace.settings.layout
    named = {
        name for one in layouts for name in (*one.columns.values(), *one.read_as, *one.only, *one.skip, *one.headers)
    }
    return partial(epicollect.fetch, token_file=workspace.state / "tokens" / source.name, kept_names=named)


def _journal(workspace: Workspace, source: Source, content: bytes | None) -> None:
    journal = Journal(workspace)
    earlier = [upload for upload in journal.uploads if upload.file == source.file and upload.standing != "abandoned"]
    if content is None:
        last = archived(workspace, earlier[-1].sha256).read_bytes() if earlier else b""
        if not last.startswith(b"PK"):
            return
        content = without_rows(last)
    sha256 = hashlib.sha256(content).hexdigest()
    if not archived(workspace, sha256).exists():
        workspace.write(archived(workspace, sha256), content)
    if not earlier or earlier[-1].sha256 != sha256:
        journal.add(source.kind, source.file, sha256, len(content), local_now(workspace.settings), is_snapshot=True)
        journal.save()
