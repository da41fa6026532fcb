"""Putting a message into words. It imports no library, so that a calculator's refusal stays quick.

An entry in english/ is a template, or a table of these keys:

    text            what happened; or `one` and `other`, chosen by the value `n`
    terminal, page  what follows it in that front end, which is usually the remedy

A template's fields take Python's formats for numbers, which are written in the reader's way, and these:

    {x}             None is nothing, a sequence is joined with commas, and a number (a row, a year) is not grouped
    {x:and} {x:or} {x:clauses} {x:sentences} {x:lines} {x:numbered}      other ways to join a sequence
    {x:month}       "2025-03", or a date, as March 2025; {x:month_name} gives March
    {x:kind}        a code: as it is in the terminal, and on the page by its name in that table of english/terms.toml
"""

import calendar
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any, Literal

from earnotch.messages.message import Message

FrontEnd = Literal["terminal", "page"]
"""Tables, mail and PDFs are worded as for the terminal."""
SOURCES = Path(__file__).parent / "english"
_JOINS = {"": ", ", "clauses": "; ", "sentences": " ", "lines": "\n"}


@cache
def entries(area: str) -> dict[str, dict[str, str]]:
    with (SOURCES / f"{area}.toml").open("rb") as file:
        return {name: {"text": own} if isinstance(own, str) else own for name, own in tomllib.load(file).items()}


@cache
def _pieces(template: str) -> list[tuple[str, str | None, str | None, str | None]]:
    return list(Formatter().parse(template))


@dataclass(frozen=True)
class Wording:
    """In plain English. `Language` translates, and knows each country's numbers."""

    front_end: FrontEnd = field(default="terminal", kw_only=True)

    def __call__(self, message: Message | str, /, **values: object) -> str:
        """Word a message; or a page's or report's own text, as in `t("About {dogs} dogs", dogs=t.rounded(24374))`."""
        if isinstance(message, str):
            return self._translated(message).format(**values)
        area, _, name = message.id.partition(".")
        if area not in _areas():
            raise KeyError(message.id)
        entry = entries(area)[name]
        templates = [self._translated(entry[key]) for key in ("text", self.front_end) if key in entry]
        if "other" in entry:
            templates.insert(0, self._counted(entry["one"], entry["other"], message.values["n"]))
        return " ".join(filter(None, (self._filled(template, message.values) for template in templates)))

    def term(self, group: str, code: str) -> str:
        """The name of a code. One that has none is shown as the manual spells it."""
        name = entries("terms")[group].get(code)
        return self._translated(name) if name else code.replace("_", " ")

    def listed(self, items: Iterable[str], conjunction: str = "and") -> str:
        *others, last = list(items) or [""]
        return f"{', '.join(others)} {conjunction} {last}" if others else last

    def month_name(self, number: int) -> str:
        return calendar.month_name[number]

    def _filled(self, template: str, values: Mapping[str, Any]) -> str:
        """A field that comes to nothing takes the space before it along."""
        filled = ""
        for text, name, form, _ in _pieces(template):
            worded = "" if name is None else self._worded(values[name], form or "")
            filled += text + worded if worded else text.removesuffix(" ")
        return filled.removeprefix(" ")

    def _worded(self, value: Any, form: str) -> str:
        if value is None or isinstance(value, Message):
            return self(value) if value else ""
        if isinstance(value, tuple):
            return self._joined(value, form)
        if form in ("month", "month_name"):
            day = value if isinstance(value, date) else date.fromisoformat(f"{value}-01")
            return self._month(day) if form == "month" else self.month_name(day.month)
        if isinstance(value, str) and form:
            t, is_named = self, self.front_end == "page" and value in entries("terms")[form]
            return t("“{name}”", name=self.term(form, value)) if is_named else value
        return self._figure(value, form) if isinstance(value, int | float) else format(value, form)

    def _joined(self, values: tuple[Any, ...], form: str) -> str:
        is_join = form in (*_JOINS, "and", "or", "numbered")
        items = [text for value in values if (text := self._worded(value, "" if is_join else form))]
        if form == "numbered":
            return "; ".join(f"({number}) {item}" for number, item in enumerate(items, 1))
        return self.listed(items, form) if form in ("and", "or") else _JOINS.get(form, ", ").join(items)

    def _translated(self, template: str) -> str:
        return template

    def _counted(self, one: str, other: str, n: int) -> str:
        return one if n == 1 else other

    def _figure(self, value: float, form: str) -> str:
        return format(value, form)

    def _month(self, day: date) -> str:
        return f"{self.month_name(day.month)} {day.year}"


@cache
def _areas() -> set[str]:
    return {path.stem for path in SOURCES.glob("*.toml")}


ENGLISH = Wording()
