"""The plan and the scenarios in words. Wherever a report gives an effort, it takes it from here."""

from earnotch.messages.language import Language
from earnotch.reports.content.figures import Figures, Row

_MONTHS_COSTED = 60


def _values(row: Row, t: Language) -> dict[str, str]:
    return {
        "target": t.percent(row["reachable_share"]),
        "month": t.month(row["target_month"]),
        "reach": t.dogs(row["operations_to_reach"]),
        "hold": t.dogs(row["operations_to_hold"]),
        "range": t.between(t.dogs(row["operations_to_reach_lower"]), t.dogs(row["operations_to_reach_upper"])),
    }


def _is_met(row: Row) -> bool:
    return bool(row["marked_share"] >= row["reachable_share"])


def _out_of_reach(row: Row, t: Language) -> list[str]:
    if t.percent(row["reachable_share"]) == t.percent(row["target_share"]):
        return []
    target = t.percent(row["target_share"])
    return [t("The target of {target} is out of reach, as some dogs cannot be caught.", target=target)]


def plan(row: Row, t: Language) -> list[str]:
    values = _values(row, t)
    if _is_met(row):
        need = t(
            "The share is at the target now, but falls as notched dogs die. To have {target} notched in {month} takes "
            "about {reach} operations a month (likely {range}). Holding it then takes about {hold}.",
            **values,
        )
    else:
        need = t(
            "Reaching {target} notched by {month} takes about {reach} operations a month (likely {range}). "
            "Holding it then takes about {hold}.",
            **values,
        )
    dogs = t("There would then be about {dogs} adult dogs.", dogs=t.rounded(row["dogs_at_target"]))
    return [*_out_of_reach(row, t), need, dogs]


def advice(row: Row, t: Language, is_recent_rate_known: bool) -> str:
    values = _values(row, t)
    if not _is_met(row):
        step = t("Do about {reach} operations a month to reach {target} notched by {month}.", **values)
    elif round(row["operations_to_reach"]):
        step = t("To keep {target} notched, do about {reach} operations a month until {month}, then {hold}.", **values)
    else:
        step = t(
            "The share stays above {target} until {month}; holding it then takes {hold} operations a month.", **values
        )
    sentences = [*_out_of_reach(row, t), step]
    if row["operations_to_reach_upper"] > 5 * max(row["operations_to_reach_lower"], 1):
        sentences.append(t("The true need could be anything from {range}.", range=values["range"]))
    if row["status"] == "partial":
        sentences.append(t("Zones with no estimate are not included."))
    elif is_recent_rate_known:
        sentences.append(t("The recent rate is {recent}.", recent=t.dogs(row["recent_operations"])))
    return " ".join(sentences)


def is_credible(scenario: Row | None) -> bool:
    return scenario is not None and scenario["caution"] not in ("dies_out", "runaway", "contradiction")


def scenarios(found: Figures) -> list[Row]:
    """Those to set beside the plan. Holding the number of dogs would be mistaken there for holding the share."""
    return [row for row in found.rows("scenarios").to_dicts() if row["scenario"] != "hold_steady"]


def effort(scenario: Row, found: Figures, t: Language) -> str:
    first = t.dogs(scenario["operations_per_month"])
    if scenario["scenario"] == "plan" and found.plan:
        return t("{first}, then {later}", first=first, later=t.dogs(found.plan["operations_to_hold"]))
    is_kept_up = (scenario["total_operations"] or 0) >= 0.9 * _MONTHS_COSTED * scenario["operations_per_month"]
    return first if is_kept_up else t("{first} at first", first=first)


def if_stopped(found: Figures, t: Language) -> str | None:
    """A fall with no work done needs its reason."""
    now, later = (found.row("projection", scenario="stop", year=year) for year in (0, 3))
    if now and later and later["dogs"] < 0.95 * now["dogs"] and now["sterilised_share"] > 0.25:
        return t("If work stopped, the females already spayed would keep the number down for some years.")
    return None


def females_first(found: Figures, t: Language) -> str | None:
    even, females = (found.row("scenarios", scenario=code) for code in ("plan", "females_first"))
    ahead = found.row("projection", scenario="females_first", year=3)
    if not (even and females and ahead) or (saved := even["total_operations"] - females["total_operations"]) < 1:
        return None
    sentences = [
        t(
            "With {share} of operations on females, the plan’s number of dogs takes about {saved} fewer operations "
            "over five years.",
            share=t.percent(females["female_share"]),
            saved=t.rounded(saved),
        )
    ]
    if even["total_cost"]:
        money = t.money(even["total_cost"] - females["total_cost"], even["currency"])
        sentences.append(t("That saves about {money}.", money=money))
    if found.plan and ahead["marked_share"] < found.plan["reachable_share"] - 0.01:
        share = t.percent(ahead["marked_share"])
        sentences.append(
            t(
                "But only {share} of all dogs would be notched, which matters if the same visit gives the "
                "rabies vaccine.",
                share=share,
            )
        )
    return " ".join(sentences)
