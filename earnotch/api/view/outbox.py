"""Who is to get a month's reports, what they would be sent, and what has gone."""

from dataclasses import dataclass
from email import message_from_bytes, policy
from typing import Any

from earnotch.api.outputs import estimated_cities, last_change, run_months
from earnotch.api.view.downloads import Downloads
from earnotch.api.view.permissions import Permissions
from earnotch.mail.order import Order, report_digest, require_recipients
from earnotch.mail.record import Delivery, MailRecord
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, UsageError
from earnotch.settings.editing import add_table, remove_tables
from earnotch.settings.mail import Recipient
from earnotch.uploads.inbox import waiting_files


class ReportsChangedError(EarnotchError):
    def __init__(self) -> None:
        super().__init__(Message("web.reports_changed"))


@dataclass(frozen=True)
class Addressee:
    recipient: Recipient
    latest: Delivery | None
    owed: list[str]
    """The cities whose reports have not gone to them."""


@dataclass(frozen=True)
class Draft:
    to: str
    subject: str
    text: str
    attachments: list[str]


@dataclass(frozen=True)
class Outbox:
    permissions: Permissions

    def recipients(self) -> list[Recipient]:
        """Mail is ordered by address, so an address that is also down for another city is not covered."""
        every = self.permissions.workspace.settings.recipient
        beyond = {one.email.casefold() for one in every if not self.permissions.covers(one.cities)}
        return [one for one in every if one.email.casefold() not in beyond]

    def add_recipient(self, email: str, audience: str, language: str | None, cities: tuple[str, ...] | None) -> None:
        self.permissions.require(cities)
        values = {"email": email, "audience": audience, "language": language, "cities": cities}
        add_table(self.permissions.workspace, "recipient", values)

    def remove_recipient(self, gone: Recipient) -> None:
        self.permissions.require(gone.cities)
        remove_tables(self.permissions.workspace, "recipient", lambda table: Recipient.model_validate(table) == gone)

    def addressees(self, month: int) -> list[Addressee]:
        workspace, found = self.permissions.workspace, []
        settings, record = workspace.settings, MailRecord(workspace)
        for recipient in self.recipients():
            past = record.reports_that_count(recipient, month)
            gone = {settings.city_key(city) for one in past if one.state != "failed" for city in one.covers}
            cities = [city for city in estimated_cities(workspace, month) if settings.is_entitled(recipient, city)]
            owed = [city for city in cities if settings.city_key(city) not in gone]
            found.append(Addressee(recipient, past[-1] if past else None, owed))
        return found

    def holding(self, month: int) -> list[dict[str, Any]]:
        """The problems that hold the month's reports back."""
        is_run = month in run_months(self.permissions.workspace)
        return self.permissions.problems(month).filter(severity="blocking").to_dicts() if is_run else []

    def is_held_elsewhere(self, month: int) -> bool:
        """By a problem that may be any city's, which is shown only to those who cover them all."""
        every = [] if self.permissions.covers_all else Outbox(Permissions(self.permissions.workspace)).holding(month)
        return not all(self.permissions.cities_concerned(row["city"], row["file"]) for row in every)

    def drafts(self, month: int, addresses: set[str]) -> list[Draft]:
        """Those of the last dry run, less any that carries the report of a city that is not covered."""
        allowed, found = {report.path.name for report in Downloads(self.permissions).reports(month)}, []
        for path in sorted((self.permissions.workspace.out(month) / "drafts").glob("*-report-*.eml")):
            letter = message_from_bytes(path.read_bytes(), policy=policy.default)
            body, attached = letter.get_body(("plain",)), [part.get_filename("") for part in letter.iter_attachments()]
            if body and str(letter["To"]) in addresses and (self.permissions.covers_all or allowed >= set(attached)):
                found.append(Draft(str(letter["To"]), str(letter["Subject"]), body.get_content(), attached))
        return found

    def are_drafts_fresh(self, month: int) -> bool:
        """Whether they, and so the reports, were written after the last change to the records and the settings."""
        workspace = self.permissions.workspace
        written = [path.stat().st_mtime_ns for path in (workspace.out(month) / "drafts").glob("*.eml")]
        return bool(written) and min(written) > last_change(workspace) and not waiting_files(workspace)

    def digests(self, month: int) -> tuple[str, ...]:
        """Of the PDFs as they are now."""
        paths = (report.path for report in Downloads(self.permissions).reports(month))
        return tuple(report_digest(path) for path in paths if path.suffix == ".pdf")

    def order(self, month: int, reviewed: tuple[str, ...], again_to: str | None) -> Order:
        """To mail the PDFs whose digests are `reviewed`, to everyone or once more to one address."""
        workspace = self.permissions.workspace
        to = tuple(dict.fromkeys(one.email for one in self.recipients() if again_to in (None, one.email)))
        if not to:
            raise UsageError(Message("web.nobody_to_send_to"))
        if not (reviewed and (self.are_drafts_fresh(month) or (again_to and not waiting_files(workspace)))):
            raise ReportsChangedError
        order = Order(reviewed=reviewed, again=bool(again_to), to=to)
        require_recipients(workspace.settings, order)
        return order
