"""Any upload to grids of text. The format is told by content, as extensions are often wrong."""

import gzip
import io
import zipfile
import zlib
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

from earnotch.messages import Message
from earnotch.messages.errors import RefusedFileError
from earnotch.readers import limits
from earnotch.readers.delimited import read_delimited
from earnotch.readers.encodings import decode
from earnotch.readers.gpx import read_gpx
from earnotch.readers.grid import ROW, Grid, cells_from_sheet
from earnotch.readers.other_formats import OLD_OFFICE, refuse_other_format, refuse_other_package
from earnotch.readers.sheets import Sheet
from earnotch.readers.workbooks.calamine import read_workbook
from earnotch.readers.workbooks.isolation import read_apart
from earnotch.readers.workbooks.web_pages import is_web_page, read_web_page
from earnotch.readers.workbooks.xml_2003 import is_xml_workbook, read_xml_workbook

_TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".gpx", ".gz", ".zip", ".inp"}
_MAX_DEPTH = 3


@dataclass
class Contents:
    grids: list[Grid] = field(default_factory=list)
    assumed_encoding: str | None = None
    unpacked_bytes: int = 0
    cells: int = 0
    values: int = 0


def read_grids(content: bytes, encoding: str | None = None) -> Contents:
    limits.require_size(len(content))
    if not content or content.isspace():
        raise RefusedFileError(Message("files.empty"))
    contents = Contents()
    try:
        _read(content, None, encoding, contents, depth=0)
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, NotImplementedError, ValueError) as error:
        raise RefusedFileError(Message("files.damaged", reason=error)) from None
    return contents


def _read(content: bytes, member: str | None, encoding: str | None, contents: Contents, depth: int) -> None:
    if depth > _MAX_DEPTH:
        raise RefusedFileError(Message("files.nested_archives"))
    refuse_other_format(content)
    if content.startswith(b"\x1f\x8b"):
        _read(_gunzip(content, contents), member, encoding, contents, depth + 1)
    elif content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        package = _open_zip(content, contents)
        refuse_other_package(package)
        if {"[Content_Types].xml", "mimetype"} & set(package.namelist()):
            _add_workbook(read_apart(read_workbook, content, _unpacked_size(package)), member, contents)
        else:
            for name in filter(_is_table, sorted(package.namelist())):
                _read(package.read(name), name, encoding, contents, depth + 1)
    elif content.startswith(OLD_OFFICE):
        _add_workbook(read_apart(read_workbook, content, len(content)), member, contents)
    else:
        text, assumed = decode(content, encoding)
        contents.assumed_encoding = assumed or contents.assumed_encoding
        _read_text(text, member, contents)


def _read_text(text: str, member: str | None, contents: Contents) -> None:
    if "<gpx" in text[:1000]:
        _add(read_gpx(text, member), contents)
    elif is_xml_workbook(text):
        _add_workbook(read_apart(read_xml_workbook, text, len(text)), member, contents)
    elif is_web_page(text):
        [page] = read_apart(read_web_page, text, len(text))
        _add(Grid(cells_from_sheet(page), member, decimal=None, merged=page.merged), contents)
    else:
        _add(read_delimited(text, member), contents)


def _add_workbook(sheets: list[Sheet], member: str | None, contents: Contents) -> None:
    for sheet in sheets:
        name = f"{member}/{sheet.name}" if member else sheet.name
        _add(Grid(cells_from_sheet(sheet), name, is_workbook=True, merged=sheet.merged), contents)


def _add(grid: Grid, contents: Contents) -> None:
    """The limits hold for the whole upload, however many sheets and files it has."""
    contents.grids.append(replace(grid, sheet=grid.sheet and limits.cut(grid.sheet, limits.LONGEST_SHEET_NAME)))
    contents.cells += grid.cells.height * (grid.cells.width - 1)
    contents.values += sum(column.count() for column in grid.cells.drop(ROW))
    limits.require_tables(len(contents.grids))
    limits.require_cells(contents.cells, contents.values)


def _is_table(name: str) -> bool:
    path = PurePosixPath(name)
    return path.suffix.lower() in _TABLE_SUFFIXES and not any(part.startswith((".", "~$", "__")) for part in path.parts)


def _gunzip(content: bytes, contents: Contents) -> bytes:
    with gzip.open(io.BytesIO(content)) as packed:
        # Measured before it is kept, so that an oversized file is refused without filling memory.
        while chunk := packed.read(limits.MEGABYTE):
            _count(len(chunk), contents)
    return gzip.decompress(content)


def _open_zip(content: bytes, contents: Contents) -> zipfile.ZipFile:
    package = zipfile.ZipFile(io.BytesIO(content))
    members = package.infolist()
    limits.require_tables(sum(_is_table(member.filename) for member in members))
    if any(member.flag_bits & 1 for member in members):
        raise RefusedFileError(Message("files.has_password"))
    _count(_unpacked_size(package), contents)
    return package


def _unpacked_size(package: zipfile.ZipFile) -> int:
    return sum(member.file_size for member in package.infolist())


def _count(size: int, contents: Contents) -> None:
    contents.unpacked_bytes += size
    limits.require_unpacked_size(contents.unpacked_bytes)
