"""KoboToolbox, through version 2 of its API."""

import re
from urllib.parse import quote

import httpx

from earnotch.readers.services.connection import Connection
from earnotch.readers.services.packing import as_csv, as_zip
from earnotch.readers.services.paging import Entry, Page, every_entry
from earnotch.settings.sources import Source

_PAGE = 1000
_SUBMISSIONS = "submissions.csv"
_BOOKKEEPING = ("_uuid", "_submission_time", "_submitted_by")
_KOBOS_OWN = re.compile(r"_[a-z_]+[A-Za-z]*|formhub/uuid|meta/(instanceID|deprecatedID)")
"""Such as links to photographs, which change when the answers do not. A question named "_1_Date" is not one."""


def fetch(source: Source, connection: Connection, token: str | None) -> bytes | None:
    if token:
        connection.authorization = f"Token {token}"

    def read_page(url: httpx.URL) -> Page:
        page = connection.json(url)
        return Page(page["results"], page["count"], page["next"])

    path = f"api/v2/assets/{quote(str(source.form), safe='')}/data/"
    submissions = every_entry(connection.at(path, format="json", limit=_PAGE, sort='{"_id":1}'), read_page)
    tables: dict[str, list[Entry]] = {}
    for submission in sorted(submissions, key=lambda submission: submission["_id"]):
        review = (submission.get("_validation_status") or {}).get("uid")
        own = {name: submission.get(name) for name in _BOOKKEEPING} | {"_validation_status": review}
        _add(tables, _SUBMISSIONS, submission, own)
    return as_zip({name: as_csv(rows) for name, rows in tables.items()}) if tables else None


def _add(tables: dict[str, list[Entry]], table: str, answers: Entry, bookkeeping: Entry) -> None:
    """A repeat becomes a table of its own, joined to its parent as in Kobo's workbooks."""
    rows = tables.setdefault(table, [])
    row: Entry = {}
    rows.append(row)
    index = len(rows)
    for name, value in answers.items():
        if _KOBOS_OWN.fullmatch(name):
            continue
        if isinstance(value, list):
            repeat = f"repeat-{name.replace('/', '-').replace('.', '-')}.csv"
            for instance in value:
                _add(tables, repeat, instance, {"_parent_table_name": table, "_parent_index": index})
        elif not isinstance(value, dict):
            row[name] = value
    row |= bookkeeping | {"_index": index}
