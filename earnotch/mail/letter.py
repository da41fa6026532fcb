"""One message to one recipient, and its bytes."""

from dataclasses import dataclass, field
from datetime import datetime
from email import policy
from email.message import EmailMessage
from email.utils import format_datetime, formataddr, make_msgid
from pathlib import Path

from earnotch.mail.record import Kind
from earnotch.reports.content.revisions import MailedEstimates
from earnotch.settings import Settings
from earnotch.settings.mail import Mail, Recipient, name_and_address

_LONGEST_NAME = 150


@dataclass(frozen=True)
class Letter:
    kind: Kind
    month: str
    recipient: Recipient
    covers: list[str]
    subject: str
    paragraphs: list[str]
    attachments: list[Path] = field(default_factory=list)
    figures: MailedEstimates = field(default_factory=dict)


def as_bytes(letter: Letter, mail: Mail, settings: Settings, now: datetime) -> bytes:
    name, sender = name_and_address(mail.sender)
    message = EmailMessage(policy.SMTP.clone(cte_type="7bit", refold_source="none"))
    # Set as it is: in folding a long name the library drops its quotes, and a comma then starts a second address.
    message.set_raw("From", formataddr((_header_text(name or settings.programme.name)[:_LONGEST_NAME], sender)))
    message["To"] = letter.recipient.email
    if mail.reply_to:
        message["Reply-To"] = mail.reply_to
    message["Subject"] = _header_text(letter.subject)
    message["Date"] = format_datetime(now)
    message["Message-ID"] = make_msgid(domain=sender.rpartition("@")[2])
    message["Auto-Submitted"] = "auto-generated"
    message.set_content("\n\n".join(letter.paragraphs))
    message["Content-Language"] = settings.language(letter.recipient.language).code.replace("_", "-")
    for path in letter.attachments:
        message.add_attachment(path.read_bytes(), maintype="application", subtype="pdf", filename=path.name)
    return message.as_bytes()


def _header_text(text: str) -> str:
    """One line, with nothing that the mail library would decode as an encoded word."""
    return " ".join("".join(char if char >= " " else " " for char in text).split()).replace("=?", "= ?")
