"""An ID and its values. The English for `Message("sheets.no_date")` is `no_date` in english/sheets.toml."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime
from typing import Any

_LONGEST_QUOTED = 60


class Message:
    """Its values are texts, numbers, dates, other messages, and sequences of these. `str` gives its English."""

    __slots__ = ("id", "values")

    def __init__(self, id: str, /, **values: object) -> None:
        self.id = id
        self.values: Mapping[str, Any] = {name: _plain(value) for name, value in values.items()}

    def __str__(self) -> str:
        from earnotch.messages.wording import ENGLISH

        return ENGLISH(self)

    def __repr__(self) -> str:
        return f"Message({', '.join([repr(self.id), *(f'{name}={value!r}' for name, value in self.values.items())])})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.id, self.values) == (other.id, other.values)

    def __hash__(self) -> int:
        return hash((self.id, frozenset(self.values.items())))

    def parts(self) -> Iterator["Message"]:
        """Itself, and every message within it."""
        yield self
        for value in self.values.values():
            for part in value if isinstance(value, tuple) else (value,):
                if isinstance(part, Message):
                    yield from part.parts()

    def has(self, *ids: str) -> bool:
        return any(part.id in ids for part in self.parts())

    def to_json(self) -> str:
        return json.dumps(self, default=_encoded, ensure_ascii=False, separators=(",", ":"))

    @staticmethod
    def from_json(stored: str | None, english: str) -> "Message":
        """Earlier versions stored only the `english`, and may have used an ID or values that this one does not."""
        if stored is not None:
            with suppress(LookupError, TypeError, ValueError):
                message: Message = _decoded(json.loads(stored))
                str(message)
                return message
        return as_written(english)


def as_written(text: Message | str) -> Message:
    """Words that are not earnotch's to choose: a server's, a user's, or those that an earlier version stored."""
    return text if isinstance(text, Message) else Message("common.as_written", text=text)


def sentences(*parts: Message | None) -> Message:
    given = [part for part in parts if part]
    return given[0] if len(given) == 1 else Message("common.sentences", parts=given)


def quoted(text: str) -> Message:
    return Message("common.quoted", text=text)


def listed(texts: Sequence[str], most: int = 4) -> Message:
    """As in: "A", "B" and 3 more."""
    names = [quoted(text[:_LONGEST_QUOTED]) for text in texts[:most]]
    return Message("common.list", items=names + [Message("common.more", n=len(texts) - most)] * (len(texts) > most))


def _plain(value: object) -> object:
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays.
        value = value.tolist()
    if value is None or isinstance(value, Message | str | int | float | date):
        return value
    return tuple(map(_plain, value)) if isinstance(value, Iterable) else str(value)


def _encoded(value: Message | date) -> dict[str, object]:
    return {"id": value.id, "values": value.values} if isinstance(value, Message) else {"date": value.isoformat()}


def _decoded(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_decoded, value))
    if not isinstance(value, dict):
        return value
    if "date" in value:
        return datetime.fromisoformat(value["date"]) if "T" in value["date"] else date.fromisoformat(value["date"])
    return Message(value["id"], **{name: _decoded(own) for name, own in value["values"].items()})
