"""Who did what on the page: a line of JSON for each action, only ever added to."""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from earnotch.api.accounts import FOLDER
from earnotch.messages import Message


@dataclass(frozen=True)
class Action:
    """`cities` are those that it concerned; none means any."""

    at: str
    who: str
    did: str
    what: str
    """In English, for whoever reads the file."""
    cities: list[str]
    what_json: str | None = None

    @property
    def message(self) -> Message:
        return Message.from_json(self.what_json, self.what)


class History:
    def __init__(self, root: Path) -> None:
        self._path = root / FOLDER / "history.jsonl"

    def add(self, who: str, did: str, what: Message | str, cities: Iterable[str] | None = None) -> None:
        """A str is the name of a file, a person or a place."""
        now, stored = datetime.now(UTC), what.to_json() if isinstance(what, Message) else None
        action = Action(now.isoformat(timespec="seconds"), who, did, str(what), sorted(set(cities or ())), stored)
        self._path.touch(mode=0o600)
        with self._path.open("a", encoding="utf-8") as file:
            file.write(json.dumps(vars(action), ensure_ascii=False) + "\n")

    def latest_first(self) -> Iterator[Action]:
        for line in reversed(self._path.read_bytes().split(b"\n") if self._path.exists() else []):
            with suppress(ValueError, TypeError):
                yield Action(**json.loads(line))
