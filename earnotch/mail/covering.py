"""The covering letter that goes with a recipient's reports."""

from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path

from earnotch.core.months import month_label
from earnotch.evaluation.results import Results
from earnotch.mail.letter import Letter
from earnotch.mail.record import MailRecord
from earnotch.messages.language import Language
from earnotch.reports.content.figures import Figures
from earnotch.reports.content.headline import FEW_CITIES, headline_among, new_method
from earnotch.reports.content.learned import model_findings, open_question
from earnotch.reports.content.quality import gaps_in
from earnotch.reports.content.revisions import headline_estimates, method_change, revisions
from earnotch.reports.content.trust import of_other_surveys, trust_of
from earnotch.reports.publishing import report_files
from earnotch.settings.mail import Recipient
from earnotch.settings.workspace import Workspace

MOST_ATTACHED_BYTES = 14_000_000
"""Encoding adds over a third, and many mail servers stop at 20 MB."""
_MOST_REVISIONS = 3


class CoveringLetters:
    def __init__(self, workspace: Workspace, results: Results) -> None:
        self._settings, self._results = workspace.settings, results
        self._files = report_files(workspace, results)
        mailed = MailRecord(workspace).stated_before(results.month)
        self._revisions = cache(lambda city: revisions(workspace, results, city, mailed))
        self._method_change = cache(lambda city: method_change(workspace, results, city, mailed))

    def to(self, recipient: Recipient, cities: list[str], repeated: Collection[str], overview: bool) -> list[Letter]:
        """One letter, unless the reports are too large for one. `repeated` are the cities that went before."""
        t = self._settings.language(recipient.language)
        paths: dict[str | None, list[Path]] = {}
        for file in self._files:
            is_due = file.city in cities if file.city else overview
            if is_due and recipient.reads(file.audience) and file.language == t.code:
                paths.setdefault(file.city, []).append(file.path)
        first = paths.pop(None, [])
        parcels = {city: (first if city == cities[0] else []) + paths[city] for city in cities}
        return [self._letter(recipient, parcel, repeated, t) for parcel in _within_size(parcels)]

    def _letter(
        self, recipient: Recipient, parcel: dict[str, list[Path]], repeated: Collection[str], t: Language
    ) -> Letter:
        programme, cities = self._settings.programme, list(parcel)
        attachments = [path for paths in parcel.values() for path in paths]
        month = t.month(self._results.month)
        places = t.listed(cities) if len(cities) <= FEW_CITIES else t.plural("{n} city", "{n} cities", len(cities))
        subject = t("Roaming dogs, {month}: {places}", places=places, month=month)
        paragraphs = [t("This is the report of {programme} for {month}.", programme=programme.name, month=month)]
        if any(city in repeated for city in cities):
            subject = t("{subject} (sent again)", subject=subject)
            paragraphs.append(t("It replaces any report for this month that you had before."))
        if programme.simulated:
            paragraphs.append(t("The data are simulated."))
        paragraphs += ["\n".join(self._about(city, len(cities), t)) for city in cities]
        paragraphs.append(t("The attached PDF files give the details, and say how far the figures can be trusted."))
        figures = {city: self._figures(city) for city in cities}
        label = month_label(self._results.month)
        return Letter("report", label, recipient, cities, subject, paragraphs, attachments, figures)

    def _about(self, city: str, cities: int, t: Language) -> Iterator[str]:
        yield city
        yield from headline_among(cities, self._results.cities[city], self._results.month, t)
        problems = self._results.problems_of(city)
        found = Figures(self._results.cities[city], self._results.month, gaps_in(problems))
        if cities <= FEW_CITIES and (trust := trust_of(found, t, "blocking" in problems["severity"])):
            yield trust.verdict
            yield from [one.fact for one in model_findings(found, t) if one.is_of_missing_records][:1]
            yield from of_other_surveys(found, t)
            if question := open_question(found, t):
                yield question.fact
        if change := self._method_change(city):
            yield new_method(change, t)
        revised = self._revisions(city)
        for month, reported, estimate in (
            revised.select("month", "reported", "estimate").tail(_MOST_REVISIONS).iter_rows()
        ):
            yield _revision(month, reported, estimate, t)
        if revised.height > _MOST_REVISIONS:
            yield t.plural(
                "{n} earlier month was revised too.",
                "{n} earlier months were revised too.",
                revised.height - _MOST_REVISIONS,
            )
        down = problems.filter(check="source_down")
        for source in down["value"]:
            yield t("The source {source} could not be read, so its latest records may be missing.", source=source)

    def _figures(self, city: str) -> dict[str, float | None]:
        month = month_label(self._results.month)
        stated = dict(self._revisions(city).select("month", "estimate").iter_rows())
        return stated | {month: headline_estimates(self._results.cities[city]["estimates"]).get(month)}


def _revision(label: str, reported: float | None, estimate: float | None, t: Language) -> str:
    month, old, new = t.month(label), t.rounded(reported), t.rounded(estimate)
    if reported is None:
        return t("Revision: {month} had no estimate, and now has one of about {new} dogs.", month=month, new=new)
    if estimate is None:
        return t("Revision: the estimate of about {old} dogs for {month} is withdrawn.", month=month, old=old)
    return t(
        "Revision: the estimate for {month} was about {old} dogs, and is now {new}.", month=month, old=old, new=new
    )


def _within_size(parcels: dict[str, list[Path]]) -> Iterator[dict[str, list[Path]]]:
    parcel: dict[str, list[Path]] = {}
    total = 0
    for city, paths in parcels.items():
        size = sum(path.stat().st_size for path in paths)
        if parcel and total + size > MOST_ATTACHED_BYTES:
            yield parcel
            parcel, total = {}, 0
        parcel[city] = paths
        total += size
    yield parcel
