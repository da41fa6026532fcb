"""XLSX, XLS and ODS, by the calamine parser.

It fills the whole rectangle around a sheet's values, and copies a shared text into each cell that shows it. So a
workbook with a stray value in a far corner, or with long texts, is made compact before the parser sees it.
"""

import io
import zipfile
from collections.abc import Iterator
from datetime import date, datetime

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from earnotch.messages import Message
from earnotch.messages.errors import RefusedFileError
from earnotch.readers import limits
from earnotch.readers.sheets import Rows, Sheet, among_columns, packed
from earnotch.readers.workbooks import ods, xlsx
from earnotch.readers.workbooks.compacting import Compact, Original


def read_workbook(content: bytes) -> list[Sheet]:
    try:
        return list(_sheets(content))
    except PasswordError:
        raise RefusedFileError(Message("files.has_password")) from None


def _sheets(content: bytes) -> Iterator[Sheet]:
    compact = Compact()
    if content.startswith(b"PK"):
        package = zipfile.ZipFile(io.BytesIO(content))
        compact = (ods if "content.xml" in package.namelist() else xlsx).compacted(package)
        content = compact.repacked(package) if compact.members else content

    def as_text(value: object) -> str:
        return compact.long_texts.get(value, value) if isinstance(value, str) else _text(value)

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    limits.require_tables(len(names))
    cells = values = 0
    for name in names:
        parsed, original = book.get_sheet_by_name(name), compact.originals.get(name, Original())
        if not parsed.height:
            continue
        ranges = parsed.merged_cell_ranges or original.ranges
        ranges = among_columns(ranges, original.columns) if original.columns else ranges
        sheet = packed(name, _rows(parsed, original), ranges, as_text)
        cells, values = cells + len(sheet.row_numbers) * len(sheet.columns), values + sheet.values
        limits.require_cells(cells, values)
        limits.require_workbook_values(values)
        yield sheet


def _rows(parsed: CalamineSheet, original: Original) -> Rows:
    """The parser gives the blank rows above the first value, but not the blank columns before it."""
    margin = [""] * (parsed.start or (0, 0))[1]
    rows: Rows = {}
    for position, row in enumerate(parsed.iter_rows()):
        errors = original.errors.get(position, {})
        if errors or row.count("") < len(row):
            cells = rows[original.rows[position] if original.rows else position] = [*margin, *row]
            for column, text in errors.items():
                cells[column] = text
    return rows


def _text(value: object) -> str:
    """Date cells always get a time, which tells them from dates that were typed as text."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, date) and not isinstance(value, datetime):
        return f"{value} 00:00:00"
    return str(value)
