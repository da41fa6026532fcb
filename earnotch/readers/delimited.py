"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress

import polars as pl

from earnotch.messages import Message
from earnotch.messages.errors import RefusedFileError
from earnotch.readers.grid import Grid, cells_from_sheet, numbered
from earnotch.readers.limits import MAX_COLUMNS, is_mostly_blank, require_cells, require_shape
from earnotch.readers.sheets import Rows, packed

_SEPARATORS = "\t;,|"
_SAMPLE = 65_536


def read_delimited(text: str, sheet: str | None) -> Grid:
    text = text.replace("\0", "").lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:2000])) > 5:
        raise RefusedFileError(Message("files.not_a_table"))
    if declared := re.match(r'"?sep=(.)"?\n', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:_SAMPLE])
    cells = _read_plain(text, separator)
    if cells is None:
        cells = cells_from_sheet(packed(None, _split(_without_padding(text, separator), separator)))
    return Grid(cells, sheet, decimal="." if separator == "," else None)


def _separator(sample: str) -> str:
    """The separator that splits the most lines, and splits them the most evenly."""
    lines = re.sub(r'"[^"]*"', "", sample).split("\n")[:200]

    def score(separator: str) -> tuple[int, int]:
        widths = Counter(line.count(separator) for line in lines if separator in line)
        return widths.total(), max(widths.values(), default=0)

    best = max(_SEPARATORS, key=score)
    return best if score(best)[0] else ","


def _read_plain(text: str, separator: str) -> pl.DataFrame | None:
    """The quick way, for long files in which a line is certain to be a row."""
    if len(text) < _SAMPLE or separator not in _SEPARATORS or ('"' in text and not _is_well_quoted(text, separator)):
        return None
    width = 1 + max(line.count(separator) for line in text[:_SAMPLE].split("\n"))
    lines = text.count("\n")
    most_values = len(text) - lines - text.count(separator)
    if width > MAX_COLUMNS or is_mostly_blank(width * lines, most_values):
        return None
    require_shape(width, lines, most_values)
    try:
        cells = pl.read_csv(
            text.encode(),
            has_header=False,
            separator=separator,
            schema={str(i): pl.String for i in range(width)},
            missing_columns="insert",
        )
    except pl.exceptions.PolarsError:
        return None
    return numbered(cells)


def _without_padding(text: str, separator: str) -> str:
    """A spreadsheet with a stray value far away fills every line up to it with separators."""
    mark = re.escape(separator)
    return re.sub(rf"(?m){mark}(?<!{mark}{mark}){mark}{{30,}}+$", "", text)


def _is_well_quoted(text: str, separator: str) -> bool:
    cell = f'(?:"(?:[^"\\n]|"")*"|[^"\\n{separator}]*)'
    return bool(pl.Series([text]).str.contains(f"^{cell}(?:[\\n{separator}]{cell})*$").item())


def _split(text: str, separator: str) -> Rows:
    """Blank lines are left out, as there may be millions."""
    lines = text.count("\n") + (text[-1:] != "\n")
    require_cells(lines, lines)
    rows, position = {}, 0
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
        for position, row in enumerate(reader):
            if any(row):
                rows[position] = row
        if position + 1 >= lines or not any(_has_swallowed_rows(row, separator) for row in rows.values()):
            return rows
    # A stray quote swallows the rows after it, so take each line alone.
    return {position: _split_line(line, separator) for position, line in enumerate(text.split("\n")) if line}


def _has_swallowed_rows(row: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds a whole row's separators, with a date between them."""
    cells = (cell for cell in row if "\n" in cell and cell.count(separator) >= len(row) - 1)
    mark = re.escape(separator)
    return any(re.search(rf"[\n{mark}]\d{{1,4}}[/.-]\w{{1,3}}[/.-]\d{{2,4}}[\n{mark}]", cell) for cell in cells)


def _split_line(line: str, separator: str) -> list[str]:
    if line.count('"') % 2 or len(line) >= csv.field_size_limit():
        return [cell.strip('"') for cell in line.split(separator)]
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
