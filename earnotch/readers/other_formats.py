"""Files that are sent in place of a spreadsheet, each refused with what it is and what to do."""

import re
import zipfile

from earnotch.messages import Message
from earnotch.messages.errors import RefusedFileError

_WORD = Message("files.word_document")
_BY_START = {
    rb"%PDF": Message("files.pdf"),
    rb"\xff\xd8\xff|\x89PNG|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|....ftyp(hei[cx]|mif1|avif)": (
        Message("files.picture")
    ),
    rb"\{\\rtf": _WORD,
    rb"Rar!\x1a|7z\xbc\xaf": Message("files.other_archive"),
    rb"MIME-Version:": Message("files.saved_web_page"),
}
_BY_MEMBER = {
    "word/document.xml": _WORD,
    "ppt/presentation.xml": Message("files.presentation"),
    "Index/Document.iwa": Message("files.apple_document"),
}
OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def refuse_other_format(content: bytes) -> None:
    for start, reason in _BY_START.items():
        if re.match(start, content, re.DOTALL):
            raise RefusedFileError(reason)
    # A workbook may have a document pasted into it, so the names of both are looked for.
    if content.startswith(OLD_OFFICE) and _names(content, "WordDocument") and not _names(content, "Workbook"):
        raise RefusedFileError(_WORD)


def refuse_other_package(package: zipfile.ZipFile) -> None:
    names = set(package.namelist())
    for name in names.intersection(_BY_MEMBER):
        raise RefusedFileError(_BY_MEMBER[name])
    if "mimetype" in names and re.search(rb"opendocument\.(text|presentation)", package.read("mimetype")):
        raise RefusedFileError(Message("files.open_document"))


def _names(content: bytes, stream: str) -> bool:
    return f"{stream}\0".encode("utf-16-le") in content
