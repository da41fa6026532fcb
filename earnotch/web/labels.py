"""Codes that the page shows, in the reader's labels."""

from dataclasses import dataclass
from functools import cached_property

from earnotch.messages.language import Language
from earnotch.messages.wording import entries


@dataclass(frozen=True)
class Labels:
    t: Language

    @cached_property
    def kinds(self) -> dict[str, str]:
        return self._terms("kind")

    @cached_property
    def fields(self) -> dict[str, str]:
        return self._terms("field")

    def _terms(self, group: str) -> dict[str, str]:
        return {code: self.t.term(group, code) for code in entries("terms")[group]}

    @cached_property
    def cells(self) -> dict[str, str]:
        t = self.t
        return {
            "read": t("Read"),
            "header": t("Heading"),
            "total": t("A total, not counted again"),
            "set_aside": t("Left out"),
            "unaccounted": t("Not understood"),
        }

    @cached_property
    def roles(self) -> dict[str, str]:
        return self._terms("role")

    @cached_property
    def audiences(self) -> dict[str, str]:
        t = self.t
        return {"council": t("Council"), "funder": t("Funder"), "manager": t("Manager")}

    @cached_property
    def files(self) -> dict[str, str]:
        t = self.t
        return {
            "council": t("Council brief (PDF)"),
            "funder": t("Full evaluation (PDF)"),
            "overview": t("Overview of all cities (PDF)"),
            "tables": t("All tables (Excel)"),
        }

    @cached_property
    def phases(self) -> dict[str, str]:
        t = self.t
        return {
            "figures": t("Working out the figures…"),
            "reports": t("The figures are up to date. Writing the PDFs…"),
            "mail": t("Sending…"),
        }

    @cached_property
    def upload_statuses(self) -> dict[str, str]:
        t = self.t
        return {
            "loaded": t("In use"),
            "duplicate": t("A copy"),
            "refused": t("Could not be read"),
            "retracted": t("Retracted"),
            "abandoned": t("Taken away"),
        }

    @cached_property
    def done(self) -> dict[str, str]:
        t = self.t
        return {
            "saved": t("Saved."),
            "kept": t("The file was added."),
            "counted": t("The count was saved."),
            "retracted": t("The upload was retracted. What it replaced counts again."),
            "restored": t("The upload counts again."),
        }

    @cached_property
    def actions(self) -> dict[str, str]:
        t = self.t
        return {
            "uploaded": t("Uploaded"),
            "counted": t("Typed a count"),
            "answered": t("Answered"),
            "matched": t("Matched a zone"),
            "pooled": t("The city is estimated as one zone"),
            "mapped": t("Added the wards’ boundaries"),
            "accepted": t("Accepted"),
            "pause": t("Work was paused"),
            "lost": t("The records were lost"),
            "removal": t("Dogs were removed"),
            "epidemic": t("There was disease"),
            "observer": t("The observer changed"),
            "register_complete": t("The register is complete"),
            "register_incomplete": t("The register may not be complete"),
            "took_back": t("Took back"),
            "retracted": t("Retracted"),
            "restored": t("Restored"),
            "sent": t("Asked to send"),
            "added_recipient": t("Added a recipient"),
            "removed_recipient": t("Removed a recipient"),
            "added_account": t("Added an account"),
            "removed_account": t("Removed an account"),
            "invited": t("Made a password link"),
            "made_token": t("Made a token"),
            "revoked": t("Revoked tokens"),
        }
