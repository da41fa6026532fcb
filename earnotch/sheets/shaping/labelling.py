"""The ward, clinic or sex that a title, a heading or a sheet's name gives its rows."""

from itertools import compress, pairwise

import polars as pl

from earnotch.core.names import name_key
from earnotch.sheets.shaping.draft import Draft, above
from earnotch.sheets.shaping.keywords import could_be_name
from earnotch.sheets.shaping.titles import LABELS, context_of_name
from earnotch.values.dates import span_of


def apply_labels(drafts: list[Draft]) -> None:
    """A title that says "Ward: Amer" is believed. A bare "Amer" is a ward only among other such names."""
    fewest = 1 if any(len(draft.above("heading")) > 1 for draft in drafts) else 2
    for draft in (draft for draft in drafts if _is_open(draft, "zone")):
        sources = [
            k for k, n in (("heading", fewest), ("name", 2)) if len(draft.above(k)) >= n and draft.cells[above(k)][0]
        ]
        if sources or (draft.above("heading") and draft.column("zone")):
            _fill(draft, "zone", above(sources[0] if sources else "heading"))
    unplaced = [draft for draft in drafts if not draft.column("zone") and not draft.column("latitude")]
    if unplaced and all(_is_open(draft, "zone") for draft in unplaced) and not _name_by_difference(unplaced):
        for draft in unplaced:
            if draft.above("name") and set(map(name_key, draft.above("name"))) <= draft.file_context.zones:
                _fill(draft, "zone", above("name"))
    for draft in drafts:
        for name in (*LABELS, "sex"):
            if draft.above(name) and name in draft.kind.field_names and _is_open(draft, name):
                _fill(draft, name, above(name))


def _name_by_difference(drafts: list[Draft]) -> bool:
    """Returns whether the tables had names of their own, in their sheets' names or else in their titles.

    One sheet among several may have none, as it may sum up the others.
    """
    by_sheet = [_name_of(draft.sheet or "", is_among_many=len(drafts) > 2) for draft in drafts]
    by_title = [[min(draft.above(key), default=None) for draft in drafts] for key in ("zone", "heading", "name")]
    names = next(
        (names for names in (by_title[0], by_sheet, *by_title[1:]) if all(names) and len(set(names)) > 1), None
    )
    if not names and by_sheet.count(None) == 1 and len(set(by_sheet)) > 2:
        drafts, names = list(compress(drafts, by_sheet)), list(filter(None, by_sheet))
    if not names or not _share_months(drafts):
        return False
    are_cities = all(name_key(str(name)) in drafts[0].file_context.cities for name in names)
    for draft, name in zip(drafts, names, strict=True):
        if not (are_cities and draft.column("city")):
            draft.make("city" if are_cities else "zone", pl.lit(name))
    return True


def _name_of(sheet: str, is_among_many: bool) -> str | None:
    context = context_of_name(sheet)
    return sheet if is_among_many and not context and could_be_name(sheet) else context.get("name")


def _is_open(draft: Draft, name: str) -> bool:
    layout = draft.layout
    is_sheet_taken = any(layout.constants.get(label) == "{sheet}" for label in ("city", "site", *LABELS))
    return not (layout.columns or name in layout.constants or is_sheet_taken)


def _fill(draft: Draft, name: str, source: str) -> None:
    if not (column := draft.column(name)):
        if name != "sex" or not draft.column("females"):
            draft.make(name, pl.col(source))
    elif draft.cells[column][0] is None:
        draft.put(column, pl.coalesce(column, source))


def _share_months(drafts: list[Draft]) -> bool:
    """Wards' sheets cover the same months, where a book's old and new parts do not."""
    spans = []
    for draft in drafts:
        date = draft.column("date")
        if own := [span for text in (draft.sample(date) if date else ()) if (span := span_of(text))]:
            spans.append((min(own)[0].replace(day=1), max(last for _, last in own)))
    return not spans or any(later[0] <= earlier[1] for earlier, later in pairwise(sorted(spans)))
