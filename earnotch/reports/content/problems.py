"""A problem in its reader's language: where it is, what is wrong and what to do.

A problem's own message is in English, and has every figure. Other languages get the wording of its `check`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from earnotch.estimators.cautions import CAUTIONS
from earnotch.messages.language import Language
from earnotch.messages.problems import describe
from earnotch.reports.content.remedies import Wording, wordings


@dataclass(frozen=True)
class Explanation:
    place: str
    """The file, sheet, row and column, or the city. In translation, the zone, months and value too."""
    text: str
    """What is wrong, and the remedy."""
    original: str | None
    """The English message, where `text` is not that."""


def wording_of(check: str, t: Language) -> Wording:
    if check in wordings(t):
        return wordings(t)[check]
    if check in CAUTIONS:
        return Wording(t("a survey whose assumptions are in doubt"), t("See the note beside its figure in the report."))
    return Wording(t("another problem"), t("Show this to whoever looks after earnotch."))


def explain(problem: Mapping[str, Any], t: Language) -> Explanation:
    """`problem` is a row of the problems table, or `vars()` of a Problem."""
    sheet, row, column, value = (problem.get(name) for name in ("sheet", "row", "column", "value"))
    place = [
        problem.get("file") or problem.get("city"),
        sheet and t('sheet "{sheet}"', sheet=sheet),
        row and t("row {row}", row=row),
        column and f'"{column}"',
    ]
    if t.code == "en":
        return Explanation(", ".join(filter(None, place)), problem["message"], None)
    place += [problem.get("zone"), problem.get("month") and t.months(problem["month"], problem.get("last_month"))]
    what, remedy = wording_of(problem["check"], t)
    what = f"{what[:1].upper()}{what[1:]}{f' ({value})' if value else ''}"
    text = t("{problem}. {remedy}", problem=what, remedy=remedy)
    return Explanation(", ".join(filter(None, place)), text, problem["message"])


def describe_in(problems: pl.DataFrame, t: Language, with_original: bool = True) -> list[str]:
    """Each problem as one line that starts with where it is."""
    if t.code == "en":
        return describe(problems)
    lines = []
    for told in (explain(problem, t) for problem in problems.iter_rows(named=True)):
        original = " " + t("(In English: {message})", message=told.original) if with_original else ""
        lines.append(": ".join(filter(None, (told.place, told.text))) + original)
    return lines
