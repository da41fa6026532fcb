"""Reading every page of a listing that may change while it is read."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import httpx

from earnotch.messages import Message
from earnotch.readers.services.connection import SourceError, TransientError

Entry = dict[str, Any]


@dataclass(frozen=True)
class Page:
    entries: list[Entry]
    total: int
    next: str | None


def every_entry(first: httpx.URL, read_page: Callable[[httpx.URL], Page]) -> list[Entry]:
    """Ask for the oldest first. A missing entry would be taken for a deletion, so a short listing is never returned."""
    entries: list[Entry] = []
    url, visited, total = first, set(), 0
    while url not in visited:
        visited.add(url)
        page = read_page(url)
        entries += page.entries
        is_last = not page.next or not page.entries
        # A deletion moves the later entries up, and one of them onto a page that was already read.
        if page.total < total or (is_last and len(entries) != page.total):
            raise TransientError(Message("sources.kept_changing"))
        if is_last:
            return entries
        if len(entries) > page.total:
            break
        total = page.total
        # Only the query is followed: behind a proxy, servers name themselves wrongly, and the token must stay here.
        url = first.copy_merge_params(httpx.URL(str(page.next)).params)
    raise SourceError(Message("sources.endless_pages"))
