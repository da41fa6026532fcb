"""Sending letters, with each step entered in the record before it is taken."""

import time
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from earnotch.core.names import file_stems
from earnotch.mail.letter import Letter, as_bytes
from earnotch.mail.record import MAIL_FOLDER, Delivery, MailRecord
from earnotch.mail.smtp import MailServer, NotDeliveredError, ServerUnusableError, UncertainError
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, UsageError
from earnotch.settings.clock import local_now
from earnotch.settings.mail import Mail, Recipient, name_and_address
from earnotch.settings.secrets import Secrets
from earnotch.settings.workspace import Workspace

RETRY_SECONDS = (2.0, 10.0)
_INTERRUPTED = Message("mail.interrupted")


class Sender:
    def __init__(self, workspace: Workspace, mail: Mail, record: MailRecord, secrets: Secrets) -> None:
        self._workspace, self._mail, self._record = workspace, mail, record
        self._server = MailServer(workspace, mail, secrets)

    def send(self, letters: list[Letter]) -> list[Delivery]:
        """Everyone is tried before anyone is tried again, so that one full mailbox delays nobody else."""
        outcomes: dict[int, Delivery] = {}
        pending = list(enumerate(letters))
        for pause in (0, *RETRY_SECONDS):
            if not pending:
                break
            time.sleep(pause)
            unusable, again = None, []
            for position, letter in pending:
                outcomes[position], error = self._try(letter, unusable)
                unusable = error if isinstance(error, ServerUnusableError) else None
                if error and error.is_transient:
                    again.append((position, letter))
            pending = again
        return list(outcomes.values())

    def _try(self, letter: Letter, unusable: ServerUnusableError | None) -> tuple[Delivery, NotDeliveredError | None]:
        now = local_now(self._workspace.settings)
        entry = self._entry(letter, now)
        copy = self._workspace.root / str(entry.file)
        content = as_bytes(letter, self._mail, self._workspace.settings, now)

        def before_handing_over() -> None:
            # Entered as failed first: if the copy cannot be written, the message has certainly not gone.
            self._record.enter(replace(entry, state="failed", file=None, reason=Message("mail.not_saved")))
            self._workspace.write(copy, content)
            self._record.enter(entry)

        failure = None
        try:
            if unusable:
                raise unusable
            self._server.deliver(letter.recipient.email, content, before_handing_over)
            outcome = replace(entry, state="sent", reason=None)
        except UncertainError as error:
            outcome = replace(entry, reason=error.message)
        except NotDeliveredError as error:
            outcome, failure = replace(entry, state="failed", reason=error.message, file=None), error
            copy.unlink(missing_ok=True)
        self._record.enter(outcome)
        return outcome, failure

    def _entry(self, letter: Letter, now: datetime) -> Delivery:
        earlier = self._record.failed_try(letter.kind, letter.recipient, letter.month, letter.covers)
        number = earlier.number if earlier else self._record.next_number()
        return Delivery(
            number=number,
            kind=letter.kind,
            month=letter.month,
            email=letter.recipient.email,
            audience=letter.recipient.audience,
            covers=letter.covers,
            subject=letter.subject,
            figures=letter.figures,
            state="uncertain",
            at=now.isoformat(timespec="seconds"),
            attempts=earlier.attempts + 1 if earlier else 1,
            reason=_INTERRUPTED,
            file=f"{MAIL_FOLDER}/{letter.month}/{_file_name(number, letter)}",
        )

    def write_drafts(self, letters: list[Letter], folder: Path) -> list[Path]:
        for old in folder.glob("*.eml"):
            old.unlink()
        paths = [folder / _file_name(number, letter) for number, letter in enumerate(letters, 1)]
        for path, letter in zip(paths, letters, strict=True):
            self._workspace.write(
                path, as_bytes(letter, self._mail, self._workspace.settings, local_now(self._workspace.settings))
            )
        return paths


def send_unrecorded(workspace: Workspace, mail: Mail, letter: Letter, secrets: Secrets) -> None:
    """It writes nothing, so it works on a full disk."""
    content = as_bytes(letter, mail, workspace.settings, local_now(workspace.settings))
    MailServer(workspace, mail, secrets).deliver(letter.recipient.email, content, lambda: None)


def send_test(workspace: Workspace, email: str, secrets: Secrets) -> None:
    """A message that shows whether mail can be sent. It is not entered in the record."""
    settings = workspace.settings
    if settings.mail is None:
        raise UsageError(Message("commands.no_mail_settings"))
    try:
        recipient = Recipient(email=name_and_address(email.strip())[1], audience="manager")
    except ValueError as error:
        raise UsageError(Message("commands.not_an_address", reason=str(error))) from None
    t = settings.language()
    subject = t("{programme}: a test message", programme=settings.programme.name)
    letter = Letter("notice", "", recipient, [], subject, [t("earnotch can send mail. There is nothing to do.")])
    try:
        with workspace.lock("mail"):
            send_unrecorded(workspace, settings.mail, letter, secrets)
    except (NotDeliveredError, UncertainError) as error:
        raise EarnotchError(Message("commands.test_not_delivered", reason=error.message)) from None


def _file_name(number: int, letter: Letter) -> str:
    email = letter.recipient.email
    return f"{number:04}-{letter.kind}-{file_stems([email])[email]}.eml"
