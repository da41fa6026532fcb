"""The codes of the result tables, in a reader's words."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from earnotch.messages.language import UNKNOWN, Language
from earnotch.messages.problems import check_name
from earnotch.reports.content.figures import Row


def worded(words: Mapping[str, str], code: str) -> str:
    return words.get(code) or code.replace("_", " ")


@dataclass(frozen=True)
class Terms:
    t: Language

    def status(self, code: str) -> str:
        return worded(self._statuses, code)

    @cached_property
    def _statuses(self) -> dict[str, str]:
        t = self.t
        return {
            "no_sightings": t("no dogs counted"),
            "no_marked_seen": t("no notched dog seen"),
            "no_releases": t("no releases recorded"),
            "fit_failed": t("the model could not be fitted"),
            "no_ids": t("needs tag numbers in the register"),
            "ids_reused": t("tag numbers have been reused"),
            "few_recaptures": t("needs more tagged dogs caught again"),
            "no_routes": t("needs counts on fixed routes"),
            "few_surveys": t("needs more repeated route counts"),
            "too_uncertain": t("the data cannot tell"),
            "implausible": t("the data give no plausible value"),
        }

    def verdict(self, code: str) -> str:
        t = self.t
        return {
            "fell": t("Fell"),
            "rose": t("Rose"),
            "unclear": t("No clear change"),
            "conflict": t("Measures conflict"),
        }[code]

    def change(self, row: Row | None) -> str:
        """A size is given only to a change that is clear."""
        if row is None or row["verdict"] is None:
            return UNKNOWN
        return self.t.signed(row["ratio"]) if row["verdict"] in ("fell", "rose") else self.verdict(row["verdict"])

    @cached_property
    def indicators(self) -> dict[str, str]:
        t = self.t
        return {
            "marked_share": t("Adults with a notched ear"),
            "sterilised_share": t("Adults sterilised"),
            "sterilised_share_female": t("Females sterilised"),
            "sterilised_share_male": t("Males sterilised"),
            "vaccinated_only_share": t("Adults notched but only vaccinated"),
            "dogs_per_km": t("Dogs per km of route"),
            "dogs_per_survey": t("Dogs per route survey"),
            "adults_per_survey": t("Adults per route survey"),
            "day_to_day_cv": t("Day-to-day variation of route counts"),
            "lactating_share": t("Unspayed females lactating"),
            "pup_share": t("Pups among all dogs"),
            "young_share": t("Young dogs among those aged"),
            "male_share": t("Males among adults"),
            "thin_share": t("Thin or emaciated dogs"),
            "skin_condition_share": t("Dogs with a skin problem"),
            "lame_share": t("Lame dogs"),
            "owned_share": t("Dogs with signs of an owner"),
            "pregnant_share": t("Females pregnant at spaying"),
            "bites": t("Dog bites"),
            "human_rabies": t("Rabies in people"),
            "dog_rabies": t("Rabies in dogs"),
        }

    def indicator(self, code: str) -> str:
        return worded(self.indicators, code)

    def measure(self, indicator: str, value: float | None) -> str:
        if "share" in indicator or indicator.endswith("_cv"):
            return self.t.percent(value)
        return self.t.number(value, {"dogs_per_km": 1, "dogs_per_household": 2}.get(indicator, 0))

    def side(self, label: str) -> str:
        """One side of a comparison: a source, a set of zones, a month or a span of months."""
        t = self.t
        if months := re.findall(r"\d{4}-\d\d", label):
            return " – ".join(t.month(month, short=True) for month in months)
        words = {
            "teams": t("catching teams"),
            "surveys": t("street surveys"),
            "notched": t("notched dogs"),
            "unnotched": t("unnotched dogs"),
            "treated": t("treated zones"),
            "unreached": t("zones not yet reached"),
        }
        return worded(words, label)

    def difference(self, code: str) -> str:
        t = self.t
        return {"higher": t("A is higher"), "lower": t("A is lower"), "unclear": t("No clear difference")}[code]

    def survival_source(self, code: str) -> str:
        t = self.t
        words = {
            "setting": t("Assumed in the settings"),
            "joint": t("Learned from all the records together"),
            "recaptures": t("Local, from tagged dogs caught again"),
            "tattoo_years": t("Local, from the years on tattoos of dogs caught again"),
            "marked_counts": t("Local, from notched dogs counted on routes"),
        }
        return worded(words, code)

    def learned(self, row: Row) -> str:
        t, first, last = self.t, row["first_month"], row["last_month"]
        words = {
            "survival": t("Notched dogs that live through a year"),
            "pups_surviving": t("Released pups that grow up"),
            "movement": t("Notched dogs that change zone in a year"),
            "marks_before_register": t("Dogs notched before the register began"),
            "unrecorded_marks": t("Dogs notched but not recorded, {months}", months=first and t.months(first, last)),
            "teams_odds": t("Teams’ odds of seeing a notch, against the true odds"),
            "observer_jump": t("Dogs seen from {month}, against before", month=first and t.month(first)),
        }
        return worded(words, row["quantity"])

    def amount(self, quantity: str, value: float | None) -> str:
        """Of something that was learned. The fit lets some fall below zero, which means none."""
        if quantity in ("teams_odds", "observer_jump"):
            return self.t.number(value, 2)
        value = value and max(value, 0)
        return self.t.dogs(value) if "marks" in quantity else self.t.percent(value)

    def scenario(self, code: str) -> str:
        t = self.t
        words = {
            "plan": t("The plan"),
            "females_first": t("Females first"),
            "carry_on": t("Carry on"),
            "hold_steady": t("Hold the number"),
            "stop": t("Stop"),
            "chosen": t("Chosen effort"),
        }
        return worded(words, code)

    def parameter(self, code: str) -> str:
        t = self.t
        words = {
            "birth_rate": t("Births per unsterilised dog a year"),
            "sterilisation_rate": t("Operations per unsterilised dog a year"),
            "competition": t("Strength of crowding"),
            "crowding": t("Strength of crowding"),
            "survival": t("Annual survival"),
            "arrivals": t("Share of new adults that arrive or are abandoned"),
            "uncatchable": t("Share that cannot be caught"),
            "growth": t("Food in the streets, against the year before"),
        }
        return worded(words, code)

    def severity(self, code: str) -> str:
        t = self.t
        return {"blocking": t("Needs putting right"), "error": t("Row set aside"), "warning": t("Worth a look")}[code]

    def check(self, code: str) -> str:
        return check_name(code, self.t)
