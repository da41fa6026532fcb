"""What a report says of the other surveys: the rows that it shows, and the few sentences that call for action."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import polars as pl

from earnotch.core.months import month_label
from earnotch.reports.content.figures import Figures, Row

if TYPE_CHECKING:
    from earnotch.reports.content.survey_terms import SurveyTerms

_MOST_NAMED = 4
_MOST_ANSWERS = 3
_MOST_BLOCKS = 10
_NOTICE_MONTHS = 3
_STALE_MONTHS = 12


def _latest(rows: pl.DataFrame, *keys: str) -> list[Row]:
    return (
        rows.sort("month", maintain_order=True).unique(keys, keep="last", maintain_order=True).to_dicts()
        if rows.height
        else []
    )


def _last_survey(rows: pl.DataFrame) -> pl.DataFrame:
    if rows.is_empty():
        return rows
    last = rows.sort("month", maintain_order=True).row(-1, named=True)
    return rows.filter(pl.col(name).eq_missing(pl.lit(last[name])) for name in ("month", "survey"))


@dataclass(frozen=True)
class SurveyFindings:
    found: Figures
    terms: "SurveyTerms"

    @property
    def has_details(self) -> bool:
        shown = self.checks(), self.survival(), self.groups(), self.busiest_blocks(), self.densities()
        return any(shown) or any(self.found.rows(table).height for table in ("campaigns", "observers"))

    def alerts(self) -> list[str]:
        return [*self._campaigns_due(), *self._clashes(), *self._unlike_rounds()]

    def _campaigns_due(self) -> list[str]:
        t, rows = self.terms.t, self.found.rows("campaigns").to_dicts()
        soon = month_label(self.found.month_number + _NOTICE_MONTHS)
        due = [row for row in rows if row["is_due"]] or [row for row in rows if row["due_month"] <= soon]
        if not due:
            return []
        names = [row["zone"] or t("the areas vaccinated") for row in due]
        areas = (
            t.listed(names) if len(due) <= _MOST_NAMED else t("{part} of {whole} zones", part=len(due), whole=len(rows))
        )
        if due[0]["is_due"]:
            sentence = t("A rabies vaccination campaign is due now in {areas}.", areas=areas)
        else:
            month = t.month(min(row["due_month"] for row in due))
            sentence = t("A rabies vaccination campaign is due from {month} in {areas}.", month=month, areas=areas)
        if all(row["doses"] for row in due):
            sentence += " " + t("It needs about {doses} doses.", doses=t.rounded(sum(row["doses"] for row in due)))
        return [sentence]

    def _clashes(self) -> list[str]:
        t, stale = self.terms.t, month_label(self.found.month_number - _STALE_MONTHS)
        rows = [row for row in self.checks() if row["verdict"] != "consistent" and row["notch_month"] >= stale]
        sentences = [
            t(
                "{method} found about {dogs} for {area} ({counted}), which clashes with the {notches} adults that the "
                "ear notches alone give. They cannot both be right: check both before budgeting on either.",
                method=self.terms.method(row["method"]),
                dogs=t.rounded(row["estimate"]),
                area=row["zone"] or t("the whole city"),
                counted=self.terms.counted(row["counts"]),
                notches=t.rounded(row["notch_estimate"]),
            )
            for row in sorted(rows, key=lambda row: row["zone"] is not None)[:1]
        ]
        more = [t("Further clashes: {count}.", count=len(rows) - 1)] if rows[1:] else []
        return [" ".join(sentences + more)] if rows else []

    def _unlike_rounds(self) -> list[str]:
        rows = _latest(self.found.rows("survey_rounds"), "zone", "route")
        stale = month_label(self.found.month_number - _STALE_MONTHS)
        odd = sum(row["month"] >= stale and (row["is_other_hour"] or row["is_other_weather"]) for row in rows)
        if not odd:
            return []
        return [
            self.terms.t(
                "{part} of {whole} routes were last counted at another hour or in other weather than before. "
                "That alone changes how many dogs are seen.",
                part=odd,
                whole=len(rows),
            )
        ]

    def checks(self) -> list[Row]:
        rows = _latest(self.found.rows("cross_checks"), "zone", "method", "counts")
        return [row for row in rows if row["verdict"] in ("consistent", "higher", "lower")]

    def survival(self) -> list[Row]:
        rows = self.found.rows("capture_survival", status="ok").to_dicts()
        return [row for row in rows if row["caution"] != "few_resightings"]

    def groups(self) -> list[Row]:
        return _latest(self.found.rows("capture_groups"), "zone", "group")

    def densities(self) -> list[Row]:
        rows = _latest(self.found.rows("methods", is_preferred=True), "zone", "method", "counts")
        rows = [row for row in rows if row["per_km2"] and row["counts"].startswith(("roaming", "visible"))]
        return sorted(rows, key=lambda row: row["zone"] is not None)

    def busiest_blocks(self) -> list[Row]:
        """Blocks that only have their stratum's mean cannot be ranked."""
        rows = _last_survey(self.found.rows("block_predictions")).to_dicts()
        is_ranked = any(row["basis"] == "regression" for row in rows)
        return sorted(rows, key=lambda row: -row["estimate"])[:_MOST_BLOCKS] if is_ranked else []

    def households(self) -> list[tuple[str, str, str]]:
        """The name, value and limits of each main result of the latest survey."""
        t, rows, lines = self.terms.t, _last_survey(self.found.rows("households", zone=None)), []
        for row in (
            rows.group_by("indicator", maintain_order=True).head(_MOST_ANSWERS).to_dicts() if rows.height else ()
        ):
            if name := self.terms.household_indicator(row["indicator"], row["label"]):
                value, lower, upper = (
                    t.number(row[key], 2) if "_per_" in row["indicator"] else t.percent(row[key])
                    for key in ("value", "lower", "upper")
                )
                lines.append((name, value, t.between(lower, upper)))
        return lines
