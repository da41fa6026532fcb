"""Sizes beyond which a file is refused. All are well above a national programme's needs."""

from earnotch.messages.errors import RefusedFileError

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 512 * MEGABYTE
MAX_UNPACKED_BYTES = 512 * MEGABYTE
MAX_TABLES = 2_000
MAX_COLUMNS = 2_000
MAX_CELLS = 200_000_000
MAX_SCATTERED_CELLS = 10_000_000
MAX_WORKBOOK_VALUES = 20_000_000
LONGEST_CELL = 5_000
LONGEST_SHEET_NAME = 250
"""Longer texts are cut, and end in an ellipsis so that they are still too long for any field."""
READER_SECONDS = 300
READER_BYTES = 1024 * MEGABYTE
READER_BYTES_PER_BYTE = 8
"""A workbook's reader has READER_BYTES of memory, and this many more for each byte that the workbook unpacks to."""

_FEW_CELLS = 1_000_000
_CELLS_PER_VALUE = 30


def require_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise RefusedFileError(f"{what} is over the limit of {limit // MEGABYTE} MB. Split it into smaller files.")


def require_tables(tables: int) -> None:
    if tables > MAX_TABLES:
        raise RefusedFileError(f"It holds over {MAX_TABLES:,} tables. Split it into smaller files.")


def require_shape(columns: int, rows: int, values: int) -> None:
    if columns > MAX_COLUMNS:
        raise RefusedFileError(f"It has over {MAX_COLUMNS:,} columns. Delete those that are not needed.")
    require_cells(columns * rows, values)


def require_cells(cells: int, values: int) -> None:
    if cells > MAX_SCATTERED_CELLS and is_mostly_blank(cells, values):
        raise RefusedFileError(
            f"Its values are scattered over more than {MAX_SCATTERED_CELLS:,} cells. Copy the table into a new file."
        )
    if cells > MAX_CELLS:
        raise RefusedFileError(f"It has over {MAX_CELLS:,} cells. Split it into smaller files.")


def require_workbook_values(values: int) -> None:
    if values > MAX_WORKBOOK_VALUES:
        raise RefusedFileError(f"It holds over {MAX_WORKBOOK_VALUES:,} values. Split it, or save it as CSV.")


def is_mostly_blank(cells: int, values: int) -> bool:
    """Whether the blanks are worth the trouble of leaving out."""
    return cells > max(_FEW_CELLS, _CELLS_PER_VALUE * values)


def cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[:longest]}…"
