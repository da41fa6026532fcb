"""The record of every message. It lies beside the archive, so that it outlives the warehouse."""

import json
import os
import sys
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from earnotch.core.months import month_label
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError
from earnotch.reports.content.revisions import MailedEstimates
from earnotch.settings.mail import Recipient
from earnotch.settings.workspace import Workspace

MAIL_FOLDER = "mail"
MAIL_SECONDS = 30
"""How long mail that is being handed over may delay a stop, so that its fate is known."""
_VERSION = 1

Kind = Literal["report", "notice"]
State = Literal["sent", "failed", "uncertain"]
"""A message is entered as uncertain just before the server is handed it, so a crash leaves it so."""


@dataclass(frozen=True)
class Delivery:
    number: int
    kind: Kind
    month: str
    email: str
    audience: str
    covers: list[str]
    """A report's cities, or a digest of each thing that a notice told."""
    subject: str
    figures: MailedEstimates
    state: State
    at: str
    attempts: int
    reason: Message | None
    file: str | None
    """The message as it was sent, relative to the workspace."""

    def is_to(self, recipient: Recipient) -> bool:
        return (self.email.casefold(), self.audience) == (recipient.email.casefold(), recipient.audience)

    def as_stored(self) -> dict[str, Any]:
        """With its reason in English."""
        return vars(self) | {"reason": self.reason and str(self.reason)}

    def describe(self) -> str:
        what = f"{self.month} report" if self.kind == "report" else "notice"
        line = f"{self.state.capitalize()}: {what} to {self.email} ({self.audience}), {self.at[:10]}."
        if self.state == "sent" or self.kind == "notice":
            return f"{line} {self.reason or ''}".strip()
        command = send_command(self.month)
        if self.state == "failed":
            return f'{line} {self.reason} "{command}" tries again.'
        return f'{line} {self.reason} If it did not arrive, use "{command} --again --to {self.email}".'


def send_command(month: str) -> str:
    return f"earnotch send DIR --month {month}"


@lru_cache(maxsize=1)
def _parse(path: Path, content: bytes) -> tuple[Delivery, ...]:
    """Cached, as a run opens it several times."""
    document = json.loads(content)
    if document["version"] > _VERSION:
        raise EarnotchError(Message("mail.record_newer", file=path))
    reasons = document.get("reasons", {})
    return tuple(
        Delivery(
            **one | {"reason": one["reason"] and Message.from_json(reasons.get(str(one["number"])), one["reason"])}
        )
        for one in document["deliveries"]
    )


class MailRecord:
    """Whoever writes to it holds the workspace's mail lock."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._path = workspace.root / MAIL_FOLDER / "ledger.json"
        self.deliveries = self._read()

    def _read(self) -> list[Delivery]:
        if not self._path.exists():
            if any(self._path.parent.glob("*/*.eml")):
                raise EarnotchError(Message("mail.record_missing", file=self._path))
            return []
        try:
            return list(_parse(self._path, self._path.read_bytes()))
        except (ValueError, KeyError, TypeError):
            raise EarnotchError(Message("mail.record_damaged", file=self._path)) from None

    def of(self, kind: Kind, recipient: Recipient, month: str | None = None) -> list[Delivery]:
        """Oldest first."""
        return [
            delivery
            for delivery in self.deliveries
            if delivery.kind == kind and month in (None, delivery.month) and delivery.is_to(recipient)
        ]

    def reports_that_count(self, recipient: Recipient, month: int) -> list[Delivery]:
        """A report mailed before its month was over must not stand in for the whole month's."""
        is_over = month <= self._workspace.month(None)
        return [
            one for one in self.of("report", recipient, month_label(month)) if not is_over or one.at[:7] > one.month
        ]

    def failed_try(self, kind: Kind, recipient: Recipient, month: str, covers: Collection[str]) -> Delivery | None:
        """The failed delivery that a message covering these takes the place of."""
        tries = reversed(self.of(kind, recipient, month))
        return next((one for one in tries if one.state == "failed" and set(one.covers) <= set(covers)), None)

    def stated_before(self, month: int) -> MailedEstimates:
        """What was last said of each month in the reports before this one, by the cities' keys."""
        stated: MailedEstimates = {}
        for delivery in self.deliveries:
            if delivery.month < month_label(month) and delivery.state != "failed":
                for city, figures in delivery.figures.items():
                    stated.setdefault(self._workspace.settings.city_key(city), {}).update(figures)
        return stated

    def next_number(self) -> int:
        return max((delivery.number for delivery in self.deliveries), default=0) + 1

    def enter(self, delivery: Delivery) -> None:
        """It is on the disk when this returns, even if the power then fails."""
        self.deliveries = [*(other for other in self.deliveries if other.number != delivery.number), delivery]
        document = {"version": _VERSION, "deliveries": [entry.as_stored() for entry in self.deliveries]}
        # Apart from the entries, in which earlier versions would refuse a new key.
        document["reasons"] = {entry.number: entry.reason.to_json() for entry in self.deliveries if entry.reason}
        self._workspace.write(self._path, json.dumps(document, indent=1, ensure_ascii=False).encode())
        if sys.platform != "win32":
            folder = os.open(self._path.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            except OSError:
                pass  # Some network file systems cannot flush a folder.
            finally:
                os.close(folder)
