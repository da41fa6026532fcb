"""A file at a web address, such as a Google Sheet published as CSV."""

import re

from earnotch.messages import Message
from earnotch.readers.services.connection import Connection, SourceError
from earnotch.settings.sources import Source


def fetch(source: Source, connection: Connection, token: str | None) -> bytes:
    if token:
        connection.authorization = f"Bearer {token}"
    content = connection.read(connection.url)
    if not content.strip():
        raise SourceError(Message("sources.empty_file"))
    # A sheet that is no longer published answers with a sign-in page, and no error.
    if re.match(rb"(\xef\xbb\xbf)?\s*<(!doctype html|html|head|!--)", content[:1000], re.IGNORECASE):
        raise SourceError(Message("sources.web_page"))
    return content
