"""Which kind of record a file holds, when nobody has said."""

import re
from contextlib import suppress
from dataclasses import replace

from earnotch.core.names import words
from earnotch.messages.errors import RefusedFileError
from earnotch.readers.files import read_grids
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.schemas.inputs.removals import REASONS
from earnotch.settings import Settings
from earnotch.sheets.opening import OpenFile, open_file
from earnotch.sheets.shaping.draft import Draft
from earnotch.values.places import Gazetteer

_ROWS = 300
_SHEETS = 12
_OLD_DOG = 18
_CONVINCING = 1.5
"""More than a common kind gets for a date and a place alone."""
_PLACES = {"city", "zone", "latitude", "longitude", "site", "block", "stratum", "cluster"}
_OF_EVERY_KIND = {"date", "record_id", "submission_id", "species", *_PLACES}
_LIKELIEST = ("releases", "surveys", "counters")
_MENTIONS = {
    "releases": "releas|sterili",
    "surveys": "survey|census|seen",
    "counters": "catch|team",
    "health": "bite|bitten|biting|rabies|patient|victim|exposure",
    "removals": "remov|impound|cull|relocat",
    "vaccinations": "vaccin",
}


def likeliest_kind(content: bytes, name: str, settings: Settings, places: Gazetteer) -> str | None:
    """Of kinds that fit equally well, the commoner."""
    contents = read_grids(content, settings.layout_for(name).encoding)
    contents.grids = [replace(grid, cells=grid.cells.head(_ROWS)) for grid in contents.grids[:_SHEETS]]
    fits, today = {}, settings.programme.today()
    for kind in dict.fromkeys([*_LIKELIEST, *KINDS]):
        with suppress(RefusedFileError):
            fits[kind] = _fit(open_file(contents, f"{kind}/{name}", KINDS[kind], settings, places, today))
    return max(fits, key=fits.__getitem__) if max(fits.values(), default=0) >= _CONVINCING else None


def _fit(opened: OpenFile) -> float:
    """A title, a header or a name that mentions the kind tips the balance."""
    kind, drafts = opened.file_context.kind.name, list(opened.shape())
    best = max(map(_columns_explained, drafts))
    titles = [cell for table in opened.tables for row in table.titles.values() for cell in row if cell]
    text = words(" ".join([opened.file_context.file.partition("/")[2], *titles, *opened.form]))
    is_mentioned = bool(re.search(_MENTIONS.get(kind, kind.rstrip("s")), text))
    # Any dated column of numbers could be read as removals, so something must say that it is.
    if kind == "removals" and not (is_mentioned := any(_tells_of_removal(draft, is_mentioned) for draft in drafts)):
        return 0
    return best and best + 1.5 * is_mentioned + 0.9 * (kind in _LIKELIEST)


def _columns_explained(draft: Draft) -> float:
    """Columns peculiar to the kind that are read or are totals, less the numbers that are not."""
    if draft.match is None and not draft.doubts:
        return 0.05 * bool(draft.fields)
    read = draft.match.columns if draft.match else {field.name: column for column, field in draft.fields.items()}
    own = set(draft.sources(column for name, column in read.items() if name not in _OF_EVERY_KIND))
    own |= {column for column, role in draft.spent.items() if role != "unaccounted" and column.isdigit()} - set(
        read.values()
    )
    unread = [column for column in draft.count_columns if column not in read.values()]
    return max(len(own) - len(unread) - 0.5 * bool(draft.doubts), 0.1) + 1.5 * _lists_people(draft)


def _tells_of_removal(draft: Draft, is_mentioned: bool) -> bool:
    """By the heading of its dates or its dogs, or by its reasons."""
    read = draft.match.columns if draft.match else {field.name: column for column, field in draft.fields.items()}
    if read.get("count") not in draft.count_columns:
        return False
    headings = words(" ".join(draft.header(read[name]) for name in ("date", "count") if name in read))
    reasons = draft.sample(read["reason"]) if "reason" in read else []
    is_reason = any(words(text) in REASONS.keys() - {"other"} for text in reasons)
    return is_mentioned or is_reason or bool(re.search(_MENTIONS["removals"], headings))


def _lists_people(draft: Draft) -> bool:
    """By their ages."""
    column = draft.column("patient_age")
    ages = [int(text) for text in draft.sample(column) if re.fullmatch(r"\d\d?", text)] if column else []
    return bool(column) and "month" not in words(draft.header(str(column))) and sum(ages) > _OLD_DOG * len(ages)
