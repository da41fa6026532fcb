"""The codes of the result tables and lists of zones, in a reader's words."""

import re
from dataclasses import dataclass
from textwrap import shorten

from earnotch.messages.language import UNKNOWN, Language
from earnotch.messages.problems import check_name
from earnotch.messages.wording import entries
from earnotch.reports.content.figures import Row

MOST_NAMED = 3
_ROOM_FOR_NAMES = 130


@dataclass(frozen=True)
class Terms:
    t: Language

    def status(self, code: str) -> str:
        return self.t.term("status", code)

    def verdict(self, code: str) -> str:
        return self.t.term("verdict", code)

    def change(self, row: Row | None) -> str:
        """A size is given only to a change that is clear."""
        if row is None or row["verdict"] is None:
            return UNKNOWN
        return self.t.signed(row["ratio"]) if row["verdict"] in ("fell", "rose") else self.verdict(row["verdict"])

    @property
    def indicators(self) -> dict[str, str]:
        return {code: self.indicator(code) for code in entries("terms")["indicator"]}

    def indicator(self, code: str) -> str:
        return self.t.term("indicator", code)

    def measure(self, indicator: str, value: float | None) -> str:
        if "share" in indicator or indicator.endswith("_cv"):
            return self.t.percent(value)
        return self.t.number(value, {"dogs_per_km": 1, "dogs_per_household": 2}.get(indicator, 0))

    def side(self, label: str) -> str:
        """One side of a comparison: a source, a set of zones, a month or a span of months."""
        t = self.t
        if months := re.findall(r"\d{4}-\d\d", label):
            return " – ".join(t.month(month, short=True) for month in months)
        return t.term("side", label)

    def difference(self, code: str) -> str:
        return self.t.term("difference", code)

    def survival_source(self, code: str) -> str:
        return self.t.term("survival_source", code)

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
            "sudden_fall": t("Dogs lost suddenly, {months}", months=first and last and t.months(first, last)),
            "unexplained_drop": t("Drop on the routes, {months}", months=first and last and t.months(first, last)),
            "other_surveys": t("The figure with other surveys, against the ear notches alone"),
            "marks_seen": t("Notches seen, against those that the register implies"),
        }
        return words[row["quantity"]]

    def amount(self, quantity: str, value: float | None) -> str:
        """Of something that was learned. The fit lets some fall below zero, which means none."""
        if quantity in ("teams_odds", "observer_jump"):
            return self.t.number(value, 2)
        if quantity in ("other_surveys", "marks_seen"):
            return self.t.signed(value)
        value = value and max(value, 0)
        return self.t.dogs(value) if "marks" in quantity else self.t.percent(value)

    def scenario(self, code: str) -> str:
        return self.t.term("scenario", code)

    def parameter(self, code: str) -> str:
        return self.t.term("parameter", code)

    def severity(self, code: str) -> str:
        return self.t.term("severity", code)

    def check(self, code: str) -> str:
        return check_name(code, self.t)


def some_zones(zones: list[str], t: Language) -> str:
    """As many names as fit a line or two."""
    names = [shorten(zones[0], _ROOM_FOR_NAMES, placeholder="…")]
    for name in zones[1:MOST_NAMED]:
        if len("".join([*names, name])) > _ROOM_FOR_NAMES:
            break
        names.append(name)
    rest = len(zones) - len(names)
    return t.listed([*names, t.plural("{n} other zone", "{n} other zones", rest)] if rest else names)
