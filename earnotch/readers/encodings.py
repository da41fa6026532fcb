"""Bytes to text."""

import codecs
import re

from earnotch.messages import Message
from earnotch.messages.errors import RefusedFileError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")


def decode(content: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, and the code page that had to be assumed, if any."""
    named = next((name for mark, name in _MARKS if content.startswith(mark)), None) or encoding or _bare_utf16(content)
    try:
        return content.decode(named or "utf-8"), None
    except UnicodeError:
        if named:
            raise RefusedFileError(Message("files.wrong_encoding", encoding=named)) from None
    # Cyrillic words are runs of high bytes; in Western European text such bytes stand alone.
    high = re.findall(rb"[\xc0-\xff]+", content)
    assumed = "cp1251" if sum(len(run) for run in high if len(run) > 2) > sum(map(len, high)) / 2 else "cp1252"
    lines = content.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)
    return "".join(_decode_line(line, assumed) for line in lines), assumed


def _bare_utf16(content: bytes) -> str | None:
    even, odd = content[0:2000:2], content[1:2000:2]
    if odd.count(0) > len(odd) / 4 + even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 4 + odd.count(0) else None


def _decode_line(line: bytes, fallback: str) -> str:
    """Files pasted together from several computers mix UTF-8 with an older code page, even within a line."""
    try:
        return line.decode()
    except UnicodeDecodeError:
        text = line.decode(errors="surrogateescape")
    if 2 * len(_STRAY_BYTE.findall(text)) > sum(not char.isascii() for char in text):
        return line.decode(fallback, errors="replace")
    return _STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode(fallback, errors="replace"), text)
