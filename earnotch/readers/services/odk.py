"""ODK Central. Its export is whole, with the latest version of each submission and without the deleted ones."""

import io
import zipfile
import zlib
from contextlib import suppress
from urllib.parse import quote

from earnotch.messages import Message
from earnotch.readers import limits
from earnotch.readers.services.connection import Connection, SourceError, TransientError
from earnotch.readers.services.packing import as_zip
from earnotch.settings.secrets import how_to_set
from earnotch.settings.sources import Source


def fetch(source: Source, connection: Connection, password: str | None) -> bytes:
    if not password:
        raise SourceError(Message("sources.no_password", remedy=how_to_set(source.secret_name)))
    session = connection.json(connection.at("v1/sessions"), {"email": str(source.username), "password": password})
    connection.authorization = f"Bearer {session['token']}"
    project, form = (quote(str(part), safe="") for part in (source.project, source.form))
    path = f"v1/projects/{project}/forms/{form}/submissions.csv.zip"
    # Otherwise Central leaves out the answers to every question that the current version lacks.
    export = connection.at(path, attachments="false", deletedFields="true")
    try:
        return _repacked(connection.read(export))
    finally:
        # The session would otherwise stay good for a day.
        with suppress(SourceError):
            connection.once("DELETE", connection.at("v1/sessions/current"))


def _repacked(export: bytes) -> bytes:
    """Central stamps each zip with the time, and streams it, so a failure shows only as a zip cut short."""
    try:
        with zipfile.ZipFile(io.BytesIO(export)) as package:
            tables = [member for member in package.infolist() if member.filename.endswith(".csv")]
            if sum(member.file_size for member in tables) > limits.MAX_UNPACKED_BYTES:
                raise SourceError(Message("sources.too_large", megabytes=limits.MAX_UNPACKED_BYTES // limits.MEGABYTE))
            return as_zip({member.filename: package.read(member) for member in tables})
    except (zipfile.BadZipFile, zlib.error, EOFError):
        raise TransientError(Message("sources.incomplete_export")) from None
