"""How far to trust the headline, why, and the one step that would narrow its range most."""

from collections.abc import Iterator
from dataclasses import dataclass

from earnotch.messages.language import Language
from earnotch.reports.content.figures import Figures, Row
from earnotch.reports.content.learned import model_findings, open_question
from earnotch.reports.content.survey_terms import SurveyTerms
from earnotch.reports.content.terms import some_zones

_FIRM, _ROUGH = 1.75, 3
"""The upper limit over the lower."""
_FRESH_MONTHS = 6
_MOST_PREDICTED = 0.25
"""Of the dogs in a firm figure."""
_WORTHWHILE = 0.02
_MOST_LESSONS = 2


@dataclass(frozen=True)
class Trust:
    verdict: str
    reasons: list[str]
    step: str | None


def trust_of(found: Figures, t: Language, is_blocked: bool = False) -> Trust | None:
    """None where there is no figure to trust."""
    if found.headline["estimate"] is None:
        return None
    return Trust(_verdict(found, is_blocked, t), list(_reasons(found, t)), _step(found, t))


def _verdict(found: Figures, is_blocked: bool, t: Language) -> str:
    row = found.headline
    spread = row["upper"] / row["lower"] if row["upper"] and (row["lower"] or 0) > 0 else float("inf")
    if found.is_in_conflict or is_blocked:
        return t("Do not budget on this number until the records are checked.")
    if spread > _ROUGH or row["status"] == "few_replicates" or found.is_dated:
        return t("Take this number as a rough guide only.")
    is_stale = found.months_uncounted > _FRESH_MONTHS
    has_gaps = found.recent_gap or any(finding.is_of_missing_records for finding in model_findings(found, t))
    is_indirect = row["is_partial"] or found.is_baseline or found.share_predicted > _MOST_PREDICTED
    is_in_doubt = _has_clash(found, t) or open_question(found, t)
    if spread > _FIRM or is_stale or has_gaps or is_indirect or is_in_doubt or not found.fit:
        return t("Plan on the range rather than the single number.")
    return t("This number is firm enough to plan on.")


def _has_clash(found: Figures, t: Language) -> bool:
    """Of the whole city, or of most of the zones surveyed. One zone among many may clash by chance."""
    checks = SurveyTerms(t).of(found).checks()
    clashes = [row for row in checks if row["verdict"] != "consistent"]
    return any(row["zone"] is None for row in clashes) or 2 * len(clashes) > len(checks)


def of_other_surveys(found: Figures, t: Language) -> Iterator[str]:
    """What they did to a figure that rests on ear notches."""
    moved = [finding.fact for finding in model_findings(found, t) if finding.is_of_surveys]
    if _has_clash(found, t):
        yield t("Another survey disagrees with the ear notches, and they cannot both be right.")
    elif not moved and found.row("learned", quantity="other_surveys"):
        yield t("It also rests on other surveys, which hardly move it.")
    yield from moved


def _reasons(found: Figures, t: Language) -> Iterator[str]:
    if found.is_baseline:
        methods = dict.fromkeys(SurveyTerms(t).method(row["method"]) for row in found.surveys_used)
        yield t("It is a baseline, and rests on these surveys alone: {surveys}.", surveys="; ".join(methods))
        return
    months, has_teams = found.counted.height, bool(found.tables["effort"]["team_days"].sum())
    if found.has_routes and has_teams:
        yield t.plural(
            "It rests on {n} month of counts, by catching teams and on fixed routes.",
            "It rests on {n} months of counts, by catching teams and on fixed routes.",
            months,
        )
    elif found.has_routes:
        yield t.plural(
            "It rests on counts of fixed routes in {n} month.",
            "It rests on counts of fixed routes in {n} months.",
            months,
        )
    else:
        yield t.plural(
            "It rests on {n} month of counts, with no fixed routes to check them.",
            "It rests on {n} months of counts, with no fixed routes to check them.",
            months,
        )
    yield from of_other_surveys(found, t)
    if question := open_question(found, t):
        yield question.fact
    if not (survival := found.row("survival", is_used=True)):
        return
    if found.fit:
        yield t("The range allows for {range} of notched dogs living through a year.", range=t.percent_range(survival))
        yield from [finding.fact for finding in model_findings(found, t) if finding.is_of_missing_records][
            :_MOST_LESSONS
        ]
    else:
        yield t(
            "It holds only if the register is complete, and about {share} of notched dogs live through a year.",
            share=t.percent(survival["estimate"]),
        )


def best_step(found: Figures) -> Row | None:
    """A row of `next_steps`. The other methods can weigh only more counting."""
    if found.fit:
        steps = found.rows("next_steps").to_dicts()
        best = next((row for row in steps if not found.is_baseline or row["step"] == "add_route"), None)
    else:
        zones = found.zones_by("survey_rank").head(1).to_dicts() if found.has_zones else []
        best = next(({"step": "count_more", "zone": x["zone"], "narrowing": x["survey_gain"]} for x in zones), None)
    return best if best and best["narrowing"] >= _WORTHWHILE and not found.is_in_conflict else None


def _step(found: Figures, t: Language) -> str | None:
    if not (row := best_step(found)):
        return None
    zone = row["zone"] and some_zones([row["zone"]], t)
    match row["step"]:
        case "add_route":
            step = t("count a new fixed route in {zone}", zone=zone) if zone else t("count a new fixed route")
        case "count_more":
            step = t("count twice as often in {zone}", zone=zone)
        case "tag_dogs":
            step = t("tag dogs at release, and record the next 100 that are caught again")
        case "find_records" if row["first_month"] is None:
            step = t("find the clinic’s records up to {month}", month=t.month(row["last_month"]))
        case "find_records":
            months = t.months(row["first_month"], row["last_month"])
            step = t("find the clinic’s records for {months}, or confirm that work had paused", months=months)
        case "confirm_register":
            step = t("confirm that the register goes back to the first notch, or add the older records")
        case _:
            return None
    return t("To narrow the range most, by about {share}: {step}.", share=t.percent(row["narrowing"]), step=step)
