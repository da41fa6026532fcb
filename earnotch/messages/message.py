"""An ID and its values. The English for `Message("sheets.no_date")` is `no_date` in english/sheets.toml."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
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
            message: Message = json.loads(stored, object_hook=_decoded)
            try:
                str(message)
            except (LookupError, TypeError, ValueError):
                return as_written(english)
            return message
        return as_written(english)


Transitional = Message | str


def as_written(text: Message | str) -> Message:
    """Words that are not earnotch's to choose: a server's, a user's, or those that an earlier version stored."""
    return text if isinstance(text, Message) else Message("common.as_written", text=text)


def sentences(*parts: Message | None) -> Message:
    given = [part for part in parts if part]
    return given[0] if len(given) == 1 else Message("common.sentences", parts=given)


def listed(texts: Sequence[str], most: int = 4) -> Message:
    """As in: "A", "B" and 3 more."""
    names = [Message("common.quoted", text=text[:_LONGEST_QUOTED]) for text in texts[:most]]
    return Message("common.list", items=names + [Message("common.more", n=len(texts) - most)] * (len(texts) > most))


def _plain(value: object) -> object:
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays.
        value = value.tolist()
    if value is None or isinstance(value, Message | str | int | float | date):
        return value
    return tuple(map(_plain, value)) if isinstance(value, Iterable) else str(value)


def _encoded(value: Message | date) -> dict[str, object]:
    return {"$id": value.id, **value.values} if isinstance(value, Message) else {"$date": value.isoformat()}


def _decoded(fields: dict[str, Any]) -> Message | date:
    return Message(fields.pop("$id"), **fields) if "$id" in fields else date.fromisoformat(fields["$date"][:10])
