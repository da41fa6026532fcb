"""Codes that the page shows, in the reader's words."""

import re
from dataclasses import dataclass
from functools import cached_property

from earnotch.api.remedies import HOW_TO_ANSWER
from earnotch.messages.language import Language
from earnotch.messages.wording import entries

_HAS_BUTTON = re.compile(
    r"\[\[(estimate\.silence|checks\.accept|layout)\]\] can|zone_aliases|register_complete|corrects ="
)


@dataclass(frozen=True)
class Words:
    t: Language

    @cached_property
    def kinds(self) -> dict[str, str]:
        return {kind: self.t.term("kind", kind) for kind in entries("terms")["kind"]}

    @cached_property
    def fields(self) -> dict[str, str]:
        return {field: self.field(field) for field in entries("terms")["field"]}

    def field(self, name: str) -> str:
        return self.t.term("field", name)

    @staticmethod
    def for_page(message: str) -> str:
        """Less the advice on commands and settings for which the page has buttons."""
        sentences = re.split(r"(?<=[.?]) (?=[A-Z])", message.partition(HOW_TO_ANSWER)[0])
        return " ".join(sentence for sentence in sentences if not _HAS_BUTTON.search(sentence)) or message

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
        t = self.t
        return {"viewer": t("Viewer"), "uploader": t("Uploader"), "manager": t("Manager")}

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
    def standings(self) -> dict[str, str]:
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
    def acts(self) -> dict[str, str]:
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
