"""The tables that one city's other surveys fill."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import polars as pl

from earnotch.core.names import zone_key
from earnotch.estimators import Estimate
from earnotch.estimators.estimate import CheckedEstimate, UnsupportedError, caution
from earnotch.evaluation.city import Tables
from earnotch.messages import Message
from earnotch.messages.problems import Problem, problem_table
from earnotch.schemas.outputs import column_types, require_columns, surveys

_Result = TypeVar("_Result")


_INHERENT = ("borrowed_ratio", "assumed_detection", "adults_only", "few_units", "few_occasions", "same_hours")
"""Cautions that come with the method or its design, and are no fault in the records."""


@dataclass(frozen=True)
class Scope:
    """Where and when an estimate holds. `area` is city, zone or surveyed_area."""

    area: str
    zone: str | None = None
    month: str | None = None
    survey: str | None = None
    km2: float | None = None
    """Where the survey's own records give it."""


@dataclass(frozen=True, eq=False)
class SurveyEstimate:
    scope: Scope
    method: str
    counts: str
    result: Estimate | UnsupportedError
    is_preferred: bool = True

    def with_subject(self, finding: Message) -> Message:
        parts = Message(f"methods.{self.method}"), self.scope.survey, self.scope.zone, self.scope.month
        return Message("surveys.finding", subject=filter(None, parts), finding=finding)


def attempt(estimator: Callable[..., _Result], *arguments: object) -> _Result | UnsupportedError:
    try:
        return estimator(*arguments)
    except UnsupportedError as refusal:
        return refusal


def cautioned(result: Estimate | UnsupportedError, *cautions: str) -> CheckedEstimate | UnsupportedError:
    if isinstance(result, UnsupportedError):
        return result
    if isinstance(result, CheckedEstimate):
        return replace(result, cautions=(*result.cautions, *cautions))
    return CheckedEstimate(result.estimate, result.lower, result.upper, cautions=cautions)


def added_up(parts: list[Estimate]) -> Estimate:
    """Independent estimates: the distances to their limits add in squares."""
    total = sum(part.estimate for part in parts)
    below, above = ([getattr(part, end) - part.estimate for part in parts] for end in ("lower", "upper"))
    return Estimate(total, total - math.hypot(*below), total + math.hypot(*above))


def outcome(result: Estimate | UnsupportedError) -> dict[str, object]:
    """The columns `estimate`, `lower`, `upper`, `status` and `caution`."""
    if isinstance(result, UnsupportedError):
        return {"status": result.code}
    gravest = next(iter(getattr(result, "cautions", ())), None)
    limits = {"estimate": result.estimate, "lower": result.lower, "upper": result.upper}
    return limits | {"status": "ok", "caution": gravest}


def with_limits(name: str, found: Estimate, scale: float = 1) -> dict[str, object]:
    return {name: found.estimate * scale, f"{name}_lower": found.lower * scale, f"{name}_upper": found.upper * scale}


def per_km2(dogs: Estimate, km2: float | None) -> dict[str, object]:
    return with_limits("per_km2", dogs, 1 / km2) if km2 else {}


class SurveyTableBuilder:
    def __init__(self, city: str, km2: Mapping[str, float]) -> None:
        self.city = city
        self.km2 = {zone_key(name): size for name, size in km2.items()}
        self._warnings: list[Problem] = []
        self.estimates: list[SurveyEstimate] = []
        self.rows: dict[str, list[dict[str, Any]]] = {table.name: [] for table in surveys.TABLES}

    def add(
        self, scope: Scope, method: str, counts: str, result: Estimate | UnsupportedError, is_preferred: bool = True
    ) -> None:
        self.estimates.append(SurveyEstimate(scope, method, counts, result, is_preferred))
        km2 = scope.km2 or (self.km2.get(zone_key(scope.zone or "")) if scope.zone or scope.area == "city" else None)
        columns = outcome(result) | (per_km2(result, km2) if isinstance(result, Estimate) else {})
        self.add_row(
            "methods", replace(scope, km2=km2), method=method, counts=counts, is_preferred=is_preferred, **columns
        )

    def mark_used(self, used: Collection[SurveyEstimate]) -> None:
        for entry, row in zip(self.estimates, self.rows["methods"], strict=True):
            row["is_used"] = entry in used

    def warn(self, scope: Scope, code: str, message: Message) -> None:
        self._warnings.append(Problem("warning", code, message, city=self.city, zone=scope.zone, month=scope.month))

    def add_row(self, table: str, scope: Scope | None, found: object = None, /, **values: object) -> None:
        """`scope` and `found` fill the columns that their fields are named for. Each of `values` must be a column."""
        require_columns(table, values)
        given = (vars(found) if found else {}) | values | (vars(scope) if scope else {}) | {"city": self.city}
        self.rows[table].append({name: _known(given.get(name)) for name in column_types(table)})

    def tables(self) -> Tables:
        tables = {name: pl.DataFrame(rows, schema=column_types(name)) for name, rows in self.rows.items() if rows}
        doubts = [problem for entry in self.estimates for problem in self._problems(entry)]
        problems = dict.fromkeys([*doubts, *self._warnings])
        return tables | ({"problems": problem_table(problems)} if problems else {})

    def _problems(self, entry: SurveyEstimate) -> list[Problem]:
        if not entry.is_preferred:
            return []
        result, scope = entry.result, entry.scope
        if isinstance(result, UnsupportedError):
            sentences = {result.code: Message("surveys.no_estimate", reason=result.message)}
        else:
            sentences = {code: caution(code) for code in getattr(result, "cautions", ()) if code not in _INHERENT}
        return [
            Problem("warning", code, entry.with_subject(sentence), city=self.city, zone=scope.zone, month=scope.month)
            for code, sentence in sentences.items()
        ]


def _known(value: object) -> object:
    return None if isinstance(value, float) and not math.isfinite(value) else value
