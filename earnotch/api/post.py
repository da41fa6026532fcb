"""Who is to get a month's reports, what they would be sent, and what has gone."""

from dataclasses import dataclass
from email import message_from_bytes, policy

from earnotch.api.figures import estimated_cities, last_change, report_files
from earnotch.api.reach import Reach
from earnotch.core.months import month_label
from earnotch.mail.order import report_digest
from earnotch.mail.record import Delivery, MailRecord
from earnotch.settings.editing import add_table, remove_tables
from earnotch.settings.mail import Recipient
from earnotch.uploads.inbox import waiting_files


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


def recipients(reach: Reach) -> list[Recipient]:
    """Mail is ordered by address, so an address that is also down for another city is out of reach."""
    every = reach.workspace.settings.recipient
    beyond = {one.email.casefold() for one in every if not reach.covers(one.cities)}
    return [one for one in every if one.email.casefold() not in beyond]


def addressees(reach: Reach, month: int) -> list[Addressee]:
    settings, record = reach.workspace.settings, MailRecord(reach.workspace)
    is_over, found = month <= reach.workspace.month(None), []
    for recipient in recipients(reach):
        past = record.of("report", recipient, month_label(month))
        past = [one for one in past if not is_over or one.at[:7] > one.month]
        gone = {settings.city_key(city) for one in past if one.state != "failed" for city in one.covers}
        cities = [city for city in estimated_cities(reach.workspace, month) if settings.is_entitled(recipient, city)]
        owed = [city for city in cities if settings.city_key(city) not in gone]
        found.append(Addressee(recipient, past[-1] if past else None, owed))
    return found


def drafts(reach: Reach, month: int, addresses: set[str]) -> list[Draft]:
    """Those of the last dry run, less any that carries a report beyond reach."""
    allowed, found = {path.name for path in report_files(reach, month)}, []
    for path in sorted((reach.workspace.out(month) / "drafts").glob("*-report-*.eml")):
        message = message_from_bytes(path.read_bytes(), policy=policy.default)
        body, attached = message.get_body(("plain",)), [part.get_filename("") for part in message.iter_attachments()]
        if body and str(message["To"]) in addresses and (reach.is_whole or allowed.issuperset(attached)):
            found.append(Draft(str(message["To"]), str(message["Subject"]), body.get_content(), attached))
    return found


def are_drafts_fresh(reach: Reach, month: int) -> bool:
    """Whether the drafts, and so the reports, were written after the last change to the records and the settings."""
    workspace = reach.workspace
    written = [path.stat().st_mtime_ns for path in (workspace.out(month) / "drafts").glob("*.eml")]
    return bool(written) and min(written) > last_change(workspace) and not waiting_files(workspace)


def reviewed(reach: Reach, month: int) -> tuple[str, ...]:
    return tuple(report_digest(path) for path in report_files(reach, month) if path.suffix == ".pdf")


def add_recipient(
    reach: Reach, email: str, audience: str, language: str | None, cities: tuple[str, ...] | None
) -> None:
    reach.require(cities)
    values = {"email": email, "audience": audience, "language": language, "cities": cities}
    add_table(reach.workspace, "recipient", values)


def remove_recipient(reach: Reach, recipient: Recipient) -> None:
    reach.require(recipient.cities)
    remove_tables(reach.workspace, "recipient", lambda table: Recipient.model_validate(table) == recipient)
