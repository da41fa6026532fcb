"""A street count's notched dogs, where no header names them outright."""

from earnotch.core.names import words
from earnotch.schemas.inputs import common
from earnotch.schemas.inputs.sighting_fields import ALL_DOGS, TALLY_FIELDS
from earnotch.sheets.shaping.draft import Draft

_TALLIES = {field.name: field.headers for field in TALLY_FIELDS}
_ANSWERS = {
    "marked": (*common.YES, "present"),
    "unmarked": (*common.NO, "absent"),
    "unknown": ("unknown", "unsure", "not sure", "unclear", "not seen", "not visible"),
}


def read_tallies(draft: Draft) -> None:
    if draft.kind.name in ("surveys", "counters") and not draft.layout.columns and not draft.table.is_export:
        _read_answers(draft)
        _read_rest(draft)


def _read_answers(draft: Draft) -> None:
    """As "Notched" over "Yes" and "No". It takes both, since "Notched No." alone is the number notched."""
    found: dict[str, list[str]] = {}
    for column in (column for column in draft.count_columns if not draft.is_told(column)):
        header = words(draft.header(column))
        for name, answers in _ANSWERS.items():
            stems = (header.removesuffix(f" {answer}") for answer in answers if header.endswith(f" {answer}"))
            if any(stem in _TALLIES["marked"] for stem in stems):
                found.setdefault(name, []).append(column)
    if {"marked", "unmarked"} <= found.keys() and all(len(columns) == 1 for columns in found.values()):
        for name, (column,) in found.items():
            draft.pin(name, column)


def _read_rest(draft: Draft) -> None:
    """Of all the dogs seen and those with no notch, the difference. A third column of numbers could be part of it."""
    headers = {column: words(draft.header(column)) for column in draft.count_columns if not draft.is_told(column)}
    seen = [column for column, header in headers.items() if header in ALL_DOGS.headers]
    unmarked = [column for column, header in headers.items() if header in _TALLIES["unmarked"]]
    if len(draft.count_columns) == 2 and len(seen) == 1 == len(unmarked) and not draft.column("marked"):
        is_within = draft.numbers(seen[0]) >= draft.numbers(unmarked[0])
        if is_within.all():
            draft.make("marked", draft.total(seen, unmarked), seen)
            draft.pin("unmarked", unmarked[0])
