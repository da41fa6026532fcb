"""The codes of the other surveys' tables, in a reader's words."""

from dataclasses import dataclass, replace

from earnotch.estimators.estimate import caution
from earnotch.messages import Message
from earnotch.messages.language import Language
from earnotch.messages.wording import entries
from earnotch.reports.content.figures import Figures, Row
from earnotch.reports.content.survey_findings import SurveyFindings


@dataclass(frozen=True)
class SurveyTerms:
    t: Language
    minimums = (
        "chapman",
        "petersen",
        "schnabel",
        "beck",
        "schumacher",
        "jolly_seber",
        "post_vaccination",
        "block_and_households",
    )
    """Their upper limits fail when some dogs are easier to see, and their records cannot show whether they are."""

    def of(self, found: Figures) -> SurveyFindings:
        return SurveyFindings(found, self)

    def method(self, code: str) -> str:
        return self._plainly(Message(f"methods.{code}"))

    counted = method

    def _plainly(self, message: Message) -> str:
        """As on the page: a report's readers know no codes, and choose no models."""
        return replace(self.t, front_end="page")(message)

    def area(self, code: str, zone: str | None) -> str:
        t = self.t
        if code == "surveyed_area":
            return t("{zone}, where surveyed", zone=zone) if zone else t("the areas surveyed")
        return zone or t("the whole city")

    def refusal(self, code: str) -> str:
        return self.t.term("refusal", code) if code in entries("terms")["refusal"] else self.t("the data cannot tell")

    def caution(self, code: str) -> str:
        return self._plainly(caution(code))

    def limits(self, row: Row) -> str:
        if row["lower"] is not None and (row["upper"] is None or row["method"] in self.minimums):
            return self.t("{share} or more", share=self.t.rounded(row["lower"]))
        return self.t.rounded_range(row)

    def verdict(self, code: str) -> str:
        return self.t.term("cross_check", code)

    def group(self, code: str) -> str:
        return self.t.term("group", code)

    def household_indicator(self, code: str, label: str | None) -> str | None:
        """None for the answers that only the tables hold."""
        t = self.t
        return {
            "owning_share": t("Households with a dog"),
            "dogs_per_household": t("Dogs per household"),
            "roaming_share": t("Owned dogs that roam"),
            "vaccinated_share": t("Owned dogs vaccinated"),
            "sterilised_share": t("Owned dogs sterilised"),
            "non_response_share": t("Households that gave no answer"),
            "survival": t("Owned dogs that live through a year"),
            "turnover": t("Owned dogs that are new in a year"),
            "pups_per_dog": t("Pups born per owned dog in a year"),
            "bites_per_100_people": t("Bites per 100 people in a year"),
            "barrier": t("Barrier to vaccination: {barrier}", barrier=label),
            "concern": t("Trouble with strays: {answer}", answer=label),
            "stray_management": t("What should be done with strays: {answer}", answer=label),
        }.get(code)
