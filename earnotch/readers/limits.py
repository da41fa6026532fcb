"""Sizes beyond which a file is refused. All are well above a national programme's needs."""

from earnotch.messages import Message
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


def require_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise RefusedFileError(Message("files.too_large", megabytes=MAX_FILE_BYTES // MEGABYTE))


def require_unpacked_size(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise RefusedFileError(Message("files.too_large_unpacked", megabytes=MAX_UNPACKED_BYTES // MEGABYTE))


def require_tables(tables: int) -> None:
    if tables > MAX_TABLES:
        raise RefusedFileError(Message("files.too_many_tables", most=MAX_TABLES))


def require_shape(columns: int, rows: int, values: int) -> None:
    if columns > MAX_COLUMNS:
        raise RefusedFileError(Message("files.too_many_columns", most=MAX_COLUMNS))
    require_cells(columns * rows, values)


def require_cells(cells: int, values: int) -> None:
    if cells > MAX_SCATTERED_CELLS and is_mostly_blank(cells, values):
        raise RefusedFileError(Message("files.scattered", most=MAX_SCATTERED_CELLS))
    if cells > MAX_CELLS:
        raise RefusedFileError(Message("files.too_many_cells", most=MAX_CELLS))


def require_workbook_values(values: int) -> None:
    if values > MAX_WORKBOOK_VALUES:
        raise RefusedFileError(Message("files.too_many_values", most=MAX_WORKBOOK_VALUES))


def is_mostly_blank(cells: int, values: int) -> bool:
    """Whether the blanks are worth the trouble of leaving out."""
    return cells > max(_FEW_CELLS, _CELLS_PER_VALUE * values)


def cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[:longest]}…"
