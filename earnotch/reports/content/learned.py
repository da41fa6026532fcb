"""What the joint model found in a city's records, in plain words and with the remedy."""

from dataclasses import dataclass

import polars as pl

from earnotch.messages.language import Language
from earnotch.reports.content.figures import Figures, Row
from earnotch.reports.content.terms import some_zones

_MISSING = ("unrecorded_marks", "marks_before_register")
_FALLS = ("sudden_fall", "unexplained_drop")
_MOST_SILENCES = 3
_NOTABLE = 0.02
"""Of the city's dogs."""


@dataclass(frozen=True)
class Finding:
    fact: str
    remedy: str | None
    """None for records that the settings give up as lost."""
    is_of_missing_records: bool
    is_question: bool = False
    """A fall that only the manager can explain."""
    is_of_surveys: bool = False
    """It says how far other surveys moved the figure."""


def model_findings(found: Figures, t: Language) -> list[Finding]:
    """Only what is clear, with missing records first."""
    rows = [row for row in city_rows(found) if row["is_clear"]] + _of_zones_alone(found, t)
    rows.sort(key=lambda row: -row["estimate"] if row["quantity"] in _MISSING else 0)
    return [finding for row in rows if (finding := _finding(row, found, t))]


def _of_zones_alone(found: Figures, t: Language) -> list[Row]:
    """Missing records that are clear in some zones, though not in the city as a whole: one row for each spell."""
    rows = [row for row in found.rows("learned", is_clear=True).to_dicts() if row["quantity"] in _MISSING]
    told = [row for row in rows if row["zone"] is None]
    spells: list[list[Row]] = []
    for row in sorted(rows, key=lambda row: -row["estimate"]):
        if any(_overlap(row, other) for other in told):
            continue
        if spell := next((spell for spell in spells if _overlap(row, spell[0])), None):
            spell.append(row)
        else:
            spells.append([row])
    return [
        spell[0]
        | {
            "zone": some_zones(list(dict.fromkeys(row["zone"] for row in spell)), t),
            "estimate": sum(row["estimate"] for row in spell),
        }
        for spell in spells
    ]


def _overlap(one: Row, other: Row) -> bool:
    start, end = max(one["first_month"] or "", other["first_month"] or ""), min(one["last_month"], other["last_month"])
    return bool(one["quantity"] == other["quantity"] and start <= end)


def _finding(row: Row, found: Figures, t: Language) -> Finding | None:
    if not (words := _told(row, found, t)):
        return None
    fact, remedy = (f"{row['zone']}: {text}" if row["zone"] else text for text in words)
    quantity, is_open = row["quantity"], not row["is_declared"]
    is_question = is_open and quantity in _FALLS
    return Finding(fact, remedy if is_open else None, quantity in _MISSING, is_question, quantity == "other_surveys")


def open_question(found: Figures, t: Language) -> Finding | None:
    """The latest."""
    rows = [row for row in city_rows(found) if row["quantity"] in _FALLS and row["is_clear"] and not row["is_declared"]]
    return _finding(max(rows, key=lambda row: row["last_month"]), found, t) if rows else None


def declared_losses(found: Figures, since: str, t: Language) -> list[str]:
    rows = found.rows("learned", quantity="sudden_fall", is_declared=True, is_clear=True).to_dicts()
    return [_fall(row, t)[0] for row in rows if row["last_month"] > since]


def _fall(row: Row, t: Language) -> tuple[str, str]:
    values = {"share": t.percent(row["estimate"]), "months": t.months(row["first_month"], row["last_month"])}
    if row["is_declared"]:
        fact = t("About {share} of the dogs were lost where a removal or disease was declared ({months}).", **values)
    elif row["quantity"] == "sudden_fall":
        fact = t(
            "About {share} of the dogs seem to have gone ({months}). Were dogs removed, was there disease, or did "
            "the observer change?",
            **values,
        )
    else:
        fact = t(
            "The dogs found on the routes fell by about {share} ({months}). Were dogs removed, was there disease, or "
            "did the observer change?",
            **values,
        )
    return fact, t(
        "Explain the fall ({months}): upload any records of dogs removed, or have a manager declare the cause, on "
        "the page “Put right” or in the settings.",
        months=values["months"],
    )


def _moved_by_surveys(shift: float, found: Figures, t: Language) -> str:
    values = {"share": t.percent(abs(shift - 1)), "dogs": t.rounded((found.headline["estimate"] or 0) / shift)}
    if shift > 1:
        return t("Other surveys raised the figure by about {share}: the ear notches alone give {dogs}.", **values)
    return t("Other surveys lowered the figure by about {share}: the ear notches alone give {dogs}.", **values)


def city_rows(found: Figures) -> list[Row]:
    """The city's rows of `learned`. Of its silences, those that are clear or else the largest few."""
    rows = found.rows("learned", zone=None)
    if rows.is_empty():
        return []
    is_silence = pl.col("quantity") == "unrecorded_marks"
    is_large = pl.col("upper").rank("ordinal", descending=True).over("quantity") <= _MOST_SILENCES
    is_large &= pl.col("upper") >= _NOTABLE * (found.headline["estimate"] or 0)
    return rows.filter(~is_silence | pl.col("is_clear") | is_large).to_dicts()


def _told(row: Row, found: Figures, t: Language) -> tuple[str, str] | None:
    value = row["estimate"]
    match row["quantity"]:
        case "unrecorded_marks":
            when = t.months(row["first_month"], row["last_month"])
            values = {"dogs": t.rounded(value), "months": when}
            return (
                t("About {dogs} dogs were notched in the months whose records are lost ({months}).", **values)
                if row["is_declared"]
                else t(
                    "About {dogs} notched dogs are not in the register. Were the records for {months} sent?", **values
                ),
                t("Upload the clinic’s records for {months}, other organisations’ too.", months=when),
            )
        case "marks_before_register":
            return (
                t("About {dogs} dogs already had a notch when the register began.", dogs=t.rounded(value)),
                t(
                    "Upload the clinic’s records up to {month}, other organisations’ too.",
                    month=t.month(row["last_month"]),
                ),
            )
        case "teams_odds":
            return (
                t("Catching teams see too few notched dogs, as they go where the work is.")
                if value < 1
                else t("Catching teams see more notched dogs than the streets hold."),
                t("The estimate allows for it. Keep counting on fixed routes."),
            )
        case "observer_jump":
            return (
                t(
                    "From {month}, counts on every route moved by about {change}, more likely from a change of "
                    "observers than of dogs.",
                    month=t.month(row["first_month"]),
                    change=t.signed(value),
                ),
                t("Record who counted each survey, in a column named observer."),
            )
        case "sudden_fall" | "unexplained_drop":
            return _fall(row, t)
        case "other_surveys":
            return _moved_by_surveys(value, found, t), t("The estimate and the plan weigh both.")
        case "marks_seen" if value < 1:
            return (
                t("Observers seem to see {share} fewer notches than the register implies.", share=t.percent(1 - value)),
                t("Check that notches are cut large enough, and that observers see both ears."),
            )
        case "marks_seen":
            return (
                t("Observers seem to see {share} more notches than the register implies.", share=t.percent(value - 1)),
                t("Ask whether anyone else notches dogs here, and upload their records."),
            )
        case "movement":
            return (
                t("About {share} of notched dogs end up in another zone each year.", share=t.percent(value)),
                t("Check that dogs are released where they were caught, and that the register gives that zone."),
            )
        case "survival" if assumed := found.row("survival", source="setting"):
            return (
                t(
                    "About {share} of notched dogs live through a year here, where {assumed} was assumed.",
                    share=t.percent(value),
                    assumed=t.percent(assumed["estimate"]),
                ),
                t("The estimate and the plan use the local figure."),
            )
    return None


def contradiction(found: Figures, t: Language) -> str:
    reasons = {
        "survival": t("No credible survival lets the register account for the notched dogs seen."),
        "too_many_marks": t("The register has more notched dogs than the counts leave room for."),
        "teams_and_routes": t("The catching teams’ counts and the street surveys are too far apart."),
        "routes_and_marks": t("The numbers seen on routes and the share notched point to different trends."),
        "too_many_seen": t("A recent count saw more dogs than the register and the share notched allow for."),
        "erratic_counts": t("The counts swing far more than dogs could."),
    }
    reason = reasons.get((found.fit or {}).get("reason") or "", "")
    return (t("No change can be claimed, because the records contradict each other.") + " " + reason).strip()
