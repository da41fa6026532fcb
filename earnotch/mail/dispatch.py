"""Deciding who is due which reports, and mailing those and the managers' notices."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from earnotch.core.digests import hashed
from earnotch.core.months import month_label
from earnotch.evaluation.results import Results
from earnotch.mail.covering import CoveringLetters
from earnotch.mail.letter import Letter
from earnotch.mail.notices import Unsent, failure_concerns, notices, run_concerns
from earnotch.mail.order import Order, report_digest
from earnotch.mail.record import Delivery, MailRecord
from earnotch.mail.sending import Sender, send_unrecorded
from earnotch.mail.smtp import NotDeliveredError, UncertainError
from earnotch.messages import Message
from earnotch.settings import Settings
from earnotch.settings.mail import Recipient
from earnotch.settings.secrets import Secrets
from earnotch.settings.workspace import Workspace


@dataclass(frozen=True)
class Mailing:
    unsent: Unsent = field(default_factory=Unsent)
    deliveries: list[Delivery] = field(default_factory=list)
    """Those tried in this run."""
    earlier: list[Delivery] = field(default_factory=list)
    """Those that went, or may have gone, before, and were not repeated."""
    drafts: list[Path] = field(default_factory=list)

    @property
    def has_failed(self) -> bool:
        return any(delivery.state != "sent" for delivery in self.deliveries)

    @property
    def is_finished(self) -> bool:
        """Whether a later try would have nothing to send."""
        return not self.unsent.held and all(delivery.state != "failed" for delivery in self.deliveries)


def dispatch(workspace: Workspace, results: Results, order: Order, secrets: Secrets) -> Mailing:
    mail = workspace.settings.mail
    if mail is None:
        return Mailing()
    with workspace.lock("mail"):
        record = MailRecord(workspace)
        sender = Sender(workspace, mail, record, secrets)
        letters, mailing = _due(workspace, results, order, record) if order.reports else ([], Mailing())
        if mail.review and not order.dry_run:
            letters, in_review = _released(letters, order)
            mailing = replace(mailing, unsent=replace(mailing.unsent, in_review=in_review))
        deliveries = [] if order.dry_run else sender.send(letters)
        undelivered = [delivery for delivery in (*mailing.earlier, *deliveries) if delivery.state != "sent"]
        unsent = replace(mailing.unsent, undelivered=undelivered)
        told = notices(workspace, record, results.month, partial(run_concerns, workspace, results, unsent))
        if order.dry_run:
            return replace(mailing, drafts=sender.write_drafts(letters + told, workspace.out(results.month) / "drafts"))
        return replace(mailing, unsent=unsent, deliveries=deliveries + sender.send(told))


def tell_of_failure(workspace: Workspace, reason: Message, secrets: Secrets) -> list[Delivery]:
    mail, month = workspace.settings.mail, workspace.month(None)
    if mail is None:
        return []
    with workspace.lock("mail"):
        record = MailRecord(workspace)
        letters = notices(workspace, record, month, partial(failure_concerns, month, reason))
        letters = [letter for letter in letters if not _mark_of(workspace, letter).exists()]
        try:
            return Sender(workspace, mail, record, secrets).send(letters)
        except OSError:
            # The disk is full. A notice matters more than its record, and an empty file still keeps it from repeating.
            gone = [(one.email, one.covers) for one in record.deliveries if one.state == "sent"]
            for letter in (one for one in letters if (one.recipient.email, one.covers) not in gone):
                with suppress(NotDeliveredError, UncertainError, OSError):
                    send_unrecorded(workspace, mail, letter, secrets)
                    _mark_of(workspace, letter).touch()
            return []


def _mark_of(workspace: Workspace, letter: Letter) -> Path:
    return workspace.state / f"told-{hashed(letter.recipient.email, *letter.covers)[:16]}"


def _due(workspace: Workspace, results: Results, order: Order, record: MailRecord) -> tuple[list[Letter], Mailing]:
    settings, covering = workspace.settings, CoveringLetters(workspace, results)
    blocked = {
        city for city in results.cities if not order.force and "blocking" in results.problems_of(city)["severity"]
    } | (results.cities.keys() - results.sound_cities)
    asked = {email.casefold() for email in order.to}
    recipients = [one for one in settings.recipient if not asked or one.email.casefold() in asked]
    letters: list[Letter] = []
    held: dict[str, None] = {}
    earlier: dict[int, Delivery] = {}
    planned: set[tuple[str, str, str]] = set()
    for recipient in recipients:
        past = record.of("report", recipient, month_label(results.month))
        counted = record.reports_that_count(recipient, results.month)
        latest = {settings.city_key(city): delivery for delivery in counted for city in delivery.covers}
        due = []
        for city in (city for city in results.cities if settings.is_entitled(recipient, city)):
            last = latest.get(settings.city_key(city))
            if last and last.state != "failed" and not order.again:
                earlier[last.number] = last
            elif city in blocked:
                held[city] = None
            elif (copy := (recipient.email.casefold(), recipient.audience, city)) not in planned:
                planned.add(copy)
                due.append(city)
        if due:
            gone = {city for delivery in past if delivery.state != "failed" for city in delivery.covers}
            # The overview shows every city, so it waits for the last of them.
            letters += covering.to(recipient, due, gone, overview=recipient.cities is None and not blocked)
    unsent = Unsent(list(held), unknown_cities=_unknown_cities(settings, results, recipients))
    return letters, Mailing(unsent, earlier=list(earlier.values()))


def _released(letters: list[Letter], order: Order) -> tuple[list[Letter], list[str]]:
    """The letters whose PDFs are still as they were reviewed, and the cities of the others."""
    paths = {path for letter in letters for path in letter.attachments}
    unseen = {path for path in paths if report_digest(path) not in order.reviewed}
    held = [letter for letter in letters if unseen.intersection(letter.attachments)]
    cities = dict.fromkeys(city for letter in held for city in letter.covers)
    return [letter for letter in letters if letter not in held], list(cities)


def _unknown_cities(settings: Settings, results: Results, recipients: list[Recipient]) -> list[Message]:
    known = {settings.city_key(city) for city in results.cities}
    return [
        Message("mail.unknown_city", email=recipient.email, city=name)
        for recipient in recipients
        for name in recipient.cities or ()
        if settings.city_key(name) not in known
    ]
