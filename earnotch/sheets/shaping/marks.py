"""What became of each cell of a file, for showing on the sheet itself."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from earnotch.readers.grid import ROW
from earnotch.sheets.shaping.draft import Draft, Role
from earnotch.sheets.shaping.tables import RawTable


@dataclass(frozen=True)
class Mark:
    """A later mark covers an earlier one. `header` is what a layout calls the column."""

    sheet: str | None
    rows: Collection[int]
    columns: Collection[str]
    role: Role
    field: str | None = None
    header: str | None = None


def marks_of(draft: Draft, is_counted: bool) -> Iterator[Mark]:
    typed = draft.typed
    numbers, columns = typed.cells[ROW], [column for column in typed.cells.columns if column.isdigit()]
    body = range(numbers[0], numbers[-1] + 1) if len(numbers) else range(0)
    known = draft.match.columns if draft.match else {field.name: column for column, field in draft.fields.items()}
    fields = {source: name for name, column in (known | draft.pinned).items() for source in draft.sources([column])}
    spent = {source: role for column, role in draft.spent.items() for source in draft.sources([column])}
    asked = {question.column for question in (*draft.questions, *draft.doubts)}
    for column, header in typed.headers.items():
        role: Role = spent.get(column, "read" if column in fields else "set_aside")
        if header in asked and (draft.doubts or column not in fields):
            role = "unaccounted"
        elif not is_counted and not draft.doubts and draft.match:
            role = "total" if draft.is_summary else "set_aside"
        yield Mark(draft.sheet, body, [column], role, fields.get(column) if role == "read" else None, header)
    for role in dict.fromkeys(draft.dropped.values()):
        yield Mark(draft.sheet, {row for row, own in draft.dropped.items() if own == role}, columns, role)
    if isinstance(typed, RawTable):
        yield Mark(draft.sheet, set(typed.titles), columns, "heading")
        yield Mark(draft.sheet, typed.header_rows, columns, "header")
