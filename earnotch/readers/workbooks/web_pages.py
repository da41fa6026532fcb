"""Tables in HTML, which many portals export under the name .xls. A page is one sheet, as in a spreadsheet program."""

import re
from dataclasses import dataclass
from html.parser import HTMLParser

from earnotch.messages import Message
from earnotch.messages.errors import RefusedFileError
from earnotch.readers.sheets import Range, Rows, Sheet, packed

_UNSEEN = {"script", "style", "title", "xml", "select", "button"}
_BREAKS = {"br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"}
_ROW_GROUPS = {"thead", "tbody", "tfoot"}
_WIDEST_SPAN = 1000
"""As in browsers."""


def is_web_page(text: str) -> bool:
    start = text[:1000].lstrip("\ufeff \t\r\n")
    return bool(
        re.match(r"<(!doctype html|!--|\?xml.*<html|html|head|body|meta|style|table|div|h\d)", start, re.I | re.S)
    )


def read_web_page(text: str) -> list[Sheet]:
    page = _Page()
    page.feed(text.lstrip("\ufeff"))
    page.close()
    if not page.has_table:
        raise RefusedFileError(Message("files.web_page_without_table"))
    return [packed(None, page.rows, page.ranges)]


@dataclass
class _Span:
    top: int
    left: int
    down: int
    across: int


class _Page(HTMLParser):
    """Text outside the cells gets a row of its own, as a heading may give the year or the ward."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: Rows = {}
        self.ranges: list[Range] = []
        self.has_table = False
        self._row = self._column = 0
        self._is_in_row = False
        self._unseen: str | None = None
        self._text: list[str] = []
        self._cell: _Span | None = None
        self._merged: list[_Span] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th"):
            self._end_text()
            self._start_cell(dict(attrs))
        elif tag in _UNSEEN:
            self._unseen = self._unseen or tag
        else:
            self._part(tag)
            self._is_in_row |= tag == "tr"

    def handle_endtag(self, tag: str) -> None:
        if tag == self._unseen:
            self._unseen = None
        elif tag in ("td", "th"):
            self._end_text()
        else:
            self._part(tag)
            self._row += tag == "table"

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._text.append(data)

    def close(self) -> None:
        super().close()
        self._part("table")

    def _part(self, tag: str) -> None:
        """End tags are optional, so whatever starts or ends a row or a table ends what came before."""
        if tag in _BREAKS and self._cell:
            self._text.append(" ")
        elif tag in _BREAKS:
            self._end_text()
        elif tag in ("tr", "table", *_ROW_GROUPS):
            self._end_text()
            self._row, self._column, self._is_in_row = self._row + self._is_in_row, 0, False
            ended = [one for one in self._merged if tag != "tr" or one.top + one.down <= self._row]
            self.ranges += [((one.top, one.left), (self._row - 1, one.left + one.across - 1)) for one in ended]
            self._merged = [one for one in self._merged if one not in ended]

    def _start_cell(self, attributes: dict[str, str | None]) -> None:
        for above in sorted(self._merged, key=lambda one: one.left):
            if above.left <= self._column < above.left + above.across:
                self._column = above.left + above.across
        down, across = (_span(attributes.get(name)) for name in ("rowspan", "colspan"))
        self._cell = _Span(self._row, self._column, down, min(across, _WIDEST_SPAN))
        if down * across > 1:
            self._merged.append(self._cell)
        self._column += self._cell.across
        self._is_in_row = self.has_table = True

    def _end_text(self) -> None:
        text, cell = " ".join("".join(self._text).split()), self._cell
        self._text, self._cell = [], None
        if text and cell:
            row = self.rows.setdefault(cell.top, [])
            row += [*[""] * (cell.left - len(row)), text]
        elif text and not self._is_in_row:
            self.rows[self._row] = [text]
            self._row += 1


def _span(value: str | None) -> int:
    digits = re.match(r"\s*([0-9]{1,6})", value or "")
    return max(int(digits[1]), 1) if digits else 1
