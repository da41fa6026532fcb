"""Files that are sent in place of a spreadsheet, each refused with what it is and what to do."""

import re
import zipfile

from earnotch.messages.errors import RefusedFileError

_COPY = "Copy its table into a spreadsheet, and upload that."
_WORD = f"It is a Word document. {_COPY}"
_BY_START = {
    rb"%PDF": "It is a PDF. Upload the spreadsheet that it was printed from.",
    rb"\xff\xd8\xff|\x89PNG|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|....ftyp(hei[cx]|mif1|avif)": (
        "It is a photo or a picture. Type its figures into a spreadsheet, and upload that."
    ),
    rb"\{\\rtf": _WORD,
    rb"Rar!\x1a|7z\xbc\xaf": "It is a RAR or 7z archive. Unpack it and upload the tables.",
    rb"MIME-Version:": "It is a saved web page or message. Open it in a spreadsheet program, and save it as XLSX.",
}
_BY_MEMBER = {
    "word/document.xml": _WORD,
    "ppt/presentation.xml": f"It is a PowerPoint presentation. {_COPY}",
    "Index/Document.iwa": "It is an Apple Numbers or Pages file. Export it to Excel or CSV, and upload that.",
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
        raise RefusedFileError(f"It is a text document or a presentation. {_COPY}")


def _names(content: bytes, stream: str) -> bool:
    return f"{stream}\0".encode("utf-16-le") in content
