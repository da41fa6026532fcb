"""A file at a web address, such as a Google Sheet published as CSV."""

import re

from earnotch.readers.services.connection import Connection, SourceError
from earnotch.settings.sources import Source


def fetch(source: Source, connection: Connection, token: str | None) -> bytes:
    if token:
        connection.authorization = f"Bearer {token}"
    content = connection.read(connection.url)
    if not content.strip():
        raise SourceError("Its server sent an empty file.")
    # A sheet that is no longer published answers with a sign-in page, and no error.
    if re.match(rb"(\xef\xbb\xbf)?\s*<(!doctype html|html|head|!--)", content[:1000], re.IGNORECASE):
        raise SourceError("Its url gives a web page, not a file. Use a link that downloads it without signing in.")
    return content
