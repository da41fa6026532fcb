"""What managers are told when something needs them. Each thing is told to each manager once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import polars as pl

from earnotch.core.digests import hashed
from earnotch.core.months import month_label
from earnotch.evaluation.results import Results
from earnotch.mail.letter import Letter
from earnotch.mail.record import Delivery, MailRecord, send_command
from earnotch.messages import Message
from earnotch.messages.language import Language
from earnotch.messages.problems import FALLS, describe
from earnotch.settings.mail import Recipient
from earnotch.settings.workspace import Workspace
from earnotch.uploads.journal import Journal

_MOST_LISTED = 20


@dataclass(frozen=True)
class Concern:
    """`facts` say what makes it the same concern as an earlier one, in any language."""

    facts: list[str]
    opening: str
    lines: list[str] = field(default_factory=list)
    remedy: str | None = None


@dataclass(frozen=True)
class Unsent:
    """What kept reports from going out."""

    held: list[str] = field(default_factory=list)
    in_review: list[str] = field(default_factory=list)
    undelivered: list[Delivery] = field(default_factory=list)
    unknown_cities: list[Message] = field(default_factory=list)
    """A sentence for each city that a recipient is down for, but that has no records."""


def notices(
    workspace: Workspace, record: MailRecord, month: int, concerns: Callable[[Recipient, Language], Iterator[Concern]]
) -> list[Letter]:
    letters: list[Letter] = []
    for manager in workspace.settings.recipient:
        if manager.audience != "manager":
            continue
        t = workspace.settings.language(manager.language)
        told = {fact for notice in record.of("notice", manager) if notice.state != "failed" for fact in notice.covers}
        told |= {fact for letter in letters if letter.recipient.email == manager.email for fact in letter.covers}
        news = [concern for concern in concerns(manager, t) if not told.issuperset(map(_digest, concern.facts))]
        if news:
            subject = t("{programme}: your attention is needed", programme=workspace.settings.programme.name)
            covers = [_digest(fact) for concern in news for fact in concern.facts]
            paragraphs = [paragraph for concern in news for paragraph in _paragraphs(concern, t)]
            letters.append(Letter("notice", month_label(month), manager, covers, subject, paragraphs))
    return letters


def _digest(fact: str) -> str:
    return hashed(fact.encode(errors="replace"))[:16]


def _paragraphs(concern: Concern, t: Language) -> list[str]:
    lines = [f"- {line}" for line in concern.lines[:_MOST_LISTED]]
    if len(concern.lines) > _MOST_LISTED:
        lines.append(t.plural("There is {n} more.", "There are {n} more.", len(concern.lines) - _MOST_LISTED))
    return [text for text in (concern.opening, "\n".join(lines), concern.remedy) if text]


def failure_concerns(month: int, reason: Message, manager: Recipient, t: Language) -> Iterator[Concern]:
    """The reason may quote any city's records, so it goes only to managers of every city."""
    yield Concern(
        [f"failed {month} {reason}"],
        t("A run of earnotch failed, so the estimates are not up to date and reports may not have gone out."),
        [t(reason)] if manager.cities is None else [],
        t('No records were lost. Whoever looks after earnotch can see the cause with "earnotch run".'),
    )


def run_concerns(
    workspace: Workspace, results: Results, unsent: Unsent, manager: Recipient, t: Language
) -> Iterator[Concern]:
    cities = [city for city in results.cities if workspace.settings.is_entitled(manager, city)]
    label, month = month_label(results.month), t.month(results.month)
    problems = results.problems.filter(
        (pl.col("severity") == "blocking") | pl.col("check").is_in(["source_down", *FALLS])
    )
    if manager.cities is not None:
        theirs = pl.col("cities").list.eval(pl.element().is_in(cities)).list.any()
        problems = problems.filter(theirs.fill_null(True))
    yield _blocking(workspace, results.month, problems, [city for city in unsent.held if city in cities], t)
    down = problems.filter(pl.col("check") == "source_down")
    yield Concern(
        [f"down {label} {name}" for name in down["value"]], t("These sources could not be read:"), describe(down, t)
    )
    falls = problems.filter(pl.col("check").is_in(FALLS))
    yield Concern(
        # Each new count changes the size of a fall a little, which is no reason to ask again.
        [f"fall {city} {last}" for city, last in falls.select("city", "last_month").iter_rows()],
        t("The counts show a fall that only you can explain. It holds back no report."),
        describe(falls, t),
        t("You can also answer on the page “Put right”."),
    )
    yield Concern(
        [f"review {label} {city}" for city in unsent.in_review if city in cities],
        t("The reports for {month} are ready for review, in the folder {folder}.", month=month, folder="out/" + label),
        remedy=t('They are not mailed until someone uses "{command}".', command=send_command(label)),
    )
    undelivered = [delivery for delivery in unsent.undelivered if set(delivery.covers) & set(cities)]
    yield Concern(
        [f"{delivery.state} {label} {delivery.email}" for delivery in undelivered],
        t("The report for {month} may not have reached these people:", month=month),
        [": ".join([one.email, t(one.reason)]) for one in undelivered if one.reason],
        t('"earnotch status" shows what became of each message, and how to send it again.'),
    )
    if manager.cities is None:
        facts = [f"{label} {line}" for line in unsent.unknown_cities]
        yield Concern(facts, t("Check these recipients in the settings:"), [*map(t, unsent.unknown_cities)])


def _blocking(workspace: Workspace, month: int, problems: pl.DataFrame, held: list[str], t: Language) -> Concern:
    blocking = problems.filter(pl.col("severity") == "blocking")
    if not held:
        # A file that is still arriving is worth a message only when it holds a report.
        blocking = blocking.filter(pl.col("check") != "still_copying")
    lines = describe(blocking, t)
    latest = {upload.file: upload.sha256 for upload in Journal(workspace).uploads}
    facts = [f"{line} {latest.get(file)}" for line, file in zip(describe(blocking), blocking["file"], strict=True)]
    if not held:
        return Concern(facts, t("These problems will hold back reports until they are put right:"), lines)
    return Concern(
        [*facts, *(f"held {month} {city}" for city in held)],
        t("The report for {month} is held back for {places}, because:", month=t.month(month), places=t.listed(held)),
        lines,
        t('Once this is put right, "{command}" mails it.', command=send_command(month_label(month))),
    )
