"""What a command or a schedule asks to have mailed."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.settings import Settings


@dataclass(frozen=True)
class Order:
    reports: bool = True
    """False sends only the managers' notices."""
    reviewed: tuple[str, ...] = ()
    """The `report_digest` of each PDF that a person has released. Under review, no other is mailed."""
    again: bool = False
    force: bool = False
    dry_run: bool = False
    to: tuple[str, ...] = ()


def report_digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def require_recipients(settings: Settings, order: Order) -> None:
    if settings.mail is None or not settings.recipient:
        raise UsageError(Message("mail.not_set_up"))
    known = {recipient.email.casefold() for recipient in settings.recipient}
    for email in order.to:
        if email.casefold() not in known:
            raise UsageError(Message("mail.not_a_recipient", email=email))
