"""Epicollect5: one form's entries, and those of its branches."""

import time
from collections import defaultdict, deque
from collections.abc import Container
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

import httpx

from earnotch.messages import Message
from earnotch.readers.services.connection import Connection, RefusedError, SourceError, TransientError
from earnotch.readers.services.epicollect_questions import as_row, questions_of
from earnotch.readers.services.packing import as_csv, as_zip
from earnotch.readers.services.paging import Entry, Page, every_entry
from earnotch.readers.services.tokens import KeptToken
from earnotch.settings.secrets import how_to_set
from earnotch.settings.sources import Source

_PAGE = 500
_REQUESTS_A_MINUTE = 5
_asked: defaultdict[bytes, deque[float]] = defaultdict(lambda: deque(maxlen=_REQUESTS_A_MINUTE))
"""When each server was last asked for entries. The limit is on the caller's address, so sources share it."""


def fetch(
    source: Source, connection: Connection, client_secret: str | None, token_file: Path, kept_names: Container[str]
) -> bytes | None:
    slug = quote(str(source.project), safe="")
    project = _project(source, connection, client_secret, token_file, connection.at(f"api/export/project/{slug}"))
    form, questions = _form(project["data"]["project"]["forms"], source.form), questions_of(project, kept_names)
    entries = _entries(connection, slug, form_ref=form["ref"])
    if not entries:
        return None
    tables = {"form.csv": entries}
    for number, branch in enumerate((one for one in form["inputs"] if one["type"] == "branch"), 1):
        tables[f"branch-{number}.csv"] = _entries(connection, slug, form_ref=form["ref"], branch_ref=branch["ref"])
    return as_zip({name: as_csv([as_row(row, questions) for row in rows]) for name, rows in tables.items() if rows})


def _project(source: Source, connection: Connection, secret: str | None, token_file: Path, url: httpx.URL) -> Any:
    """Only ten tokens an hour are given, so one is used for as long as it works."""
    if not source.client_id:
        return connection.json(url)
    if not secret:
        raise SourceError(Message("sources.no_client_secret", remedy=how_to_set(source.secret_name)))
    kept = KeptToken(token_file, source.url, source.client_id, secret)
    if token := kept.read():
        connection.authorization = f"Bearer {token}"
        with suppress(RefusedError):
            return connection.json(url)
    connection.authorization = None
    login = {"grant_type": "client_credentials", "client_id": source.client_id, "client_secret": secret}
    granted = connection.json(connection.at("api/oauth/token"), login)
    kept.keep(granted["access_token"], float(granted.get("expires_in", 0)))
    connection.authorization = f"Bearer {granted['access_token']}"
    return connection.json(url)


def _form(forms: list[Entry], wanted: str | None) -> Entry:
    for form in forms:
        if wanted is None or wanted.casefold() in (form["name"].casefold(), form["ref"]):
            return form
    raise SourceError(Message("sources.no_such_form"))


def _entries(connection: Connection, slug: str, **which: str) -> list[Entry]:
    def read_page(url: httpx.URL) -> Page:
        _wait_turn(url.netloc)
        page = connection.json(url)
        return Page(page["data"]["entries"], page["meta"]["total"], page["links"]["next"])

    first = connection.at(f"api/export/entries/{slug}", **which, per_page=_PAGE, sort_by="created_at", sort_order="ASC")
    entries = every_entry(first, read_page)
    ids = [uuid for entry in entries if (uuid := entry.get("ec5_uuid") or entry.get("ec5_branch_uuid"))]
    if len(set(ids)) < len(ids):
        # A phone that syncs late adds old entries, which push others onto the next page.
        raise TransientError(Message("sources.changed_while_read"))
    return entries


def _wait_turn(server: bytes) -> None:
    asked = _asked[server]
    if len(asked) == asked.maxlen:
        time.sleep(max(asked[0] + 61 - time.monotonic(), 0))
    asked.append(time.monotonic())
