"""Something wrong with the data, in words that its owner can act on."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal

import polars as pl

from earnotch.messages.message import Message, as_written
from earnotch.messages.wording import ENGLISH, Wording, entries

Severity = Literal["blocking", "error", "warning"]
"""`blocking` holds the city's report back from mailing, `error` sets one row aside, `warning` loses nothing."""

PROBLEM_SCHEMA = pl.Schema(
    {
        "file": pl.String,
        "row": pl.Int64,
        "column": pl.String,
        "value": pl.String,
        "severity": pl.String,
        "message": pl.String,
        "sheet": pl.String,
        "city": pl.String,
        "zone": pl.String,
        "month": pl.String,
        "check": pl.String,
        "last_month": pl.String,
        "message_json": pl.String,
    }
)
"""`message` is in English, for problems.csv. Whoever shows a problem words `message_json`, by way of `message_of`."""
_WORDED = ("message", "message_json")
_NO_PROBLEMS = pl.DataFrame(schema=PROBLEM_SCHEMA)

FALLS = ("sudden_fall", "unexplained_drop")
"""The checks that ask a manager what happened to the dogs."""


@dataclass(frozen=True)
class Problem:
    """`check` is a stable name for the kind of problem. With no `city`, it may concern any city.

    A finding that runs over several months starts in `month` and ends in `last_month`.
    """

    severity: Severity
    check: str
    message: Message
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    value: str | None = None
    city: str | None = None
    zone: str | None = None
    month: str | None = None
    last_month: str | None = None

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> "Problem":
        given = {field.name: row.get(field.name) for field in fields(cls)}
        return cls(**given | {"message": message_of(row)})  # type: ignore[arg-type]

    def to_row(self) -> dict[str, Any]:
        return vars(self) | message_columns(self.message)


def file_refused(reason: Message, file: str, city: str | None = None) -> Problem:
    return Problem("blocking", "file_refused", Message("files.refused", reason=reason), file, city=city)


def message_columns(message: Message) -> dict[str, str]:
    return {"message": str(message), "message_json": message.to_json()}


def message_of(row: Mapping[str, Any]) -> Message:
    return Message.from_json(row.get("message_json"), row["message"])


def with_messages(problems: pl.DataFrame, make: Callable[..., Message], *columns: str) -> pl.DataFrame:
    """Give each row the message that `make` returns for its values of `columns`. It is called once for each."""
    keys = problems.select(columns)
    distinct = keys.unique(maintain_order=True)
    worded = [message_columns(make(*values)) for values in distinct.iter_rows()]
    made = distinct.with_columns(pl.Series(f"new_{name}", [own[name] for own in worded], pl.String) for name in _WORDED)
    found = keys.join(made, on=columns, nulls_equal=True, maintain_order="left")
    return problems.with_columns(found[f"new_{name}"].alias(name) for name in _WORDED)


def reworded(
    problems: pl.DataFrame, is_chosen: pl.Expr, change: Callable[[Message], Message] = as_written
) -> pl.DataFrame:
    """With the English of the chosen rows made afresh, after any change to their messages."""
    rows = problems.with_row_index("order").with_columns(is_chosen=is_chosen.fill_null(False))
    if not rows["is_chosen"].any():
        return problems
    changed = with_messages(
        rows.filter("is_chosen"), lambda *stored: change(Message.from_json(*stored)), "message_json", "message"
    )
    return pl.concat([rows.filter(~pl.col("is_chosen")), changed]).sort("order").select(problems.columns)


def problem_table(problems: Iterable[Problem] = ()) -> pl.DataFrame:
    rows = [problem.to_row() for problem in problems]
    return pl.DataFrame(rows, schema=PROBLEM_SCHEMA) if rows else _NO_PROBLEMS


def row_warnings(rows: pl.DataFrame, message: Message) -> pl.DataFrame:
    """The same warning for each of `rows`, which have `sheet`, `row` and `city`."""
    if rows.is_empty():
        return problem_table()
    alike = {"severity": "warning", "check": "value"} | message_columns(message)
    found = rows.select("sheet", "row", "city", **{name: pl.lit(value) for name, value in alike.items()})
    return pl.concat([problem_table(), found], how="diagonal_relaxed")


@dataclass(frozen=True)
class Explanation:
    place: str
    """The file, sheet, row and column, or the city."""
    text: str
    original: str | None = None
    """What an earlier version stored in English only. `text` then has just the name of its check."""


def check_name(check: str, t: Wording) -> str:
    named = check if check in entries("terms")["check"] else "caution" if check in entries("cautions") else "unnamed"
    return t.term("check", named)


def explain(problem: Mapping[str, Any], t: Wording = ENGLISH) -> Explanation:
    """`problem` is a row of a problems table."""
    sheet, row, column = (problem.get(name) for name in ("sheet", "row", "column"))
    parts = [
        problem.get("file") or problem.get("city"),
        sheet and t('sheet "{sheet}"', sheet=sheet),
        row and t("row {row}", row=row),
        column and t(Message("common.quoted", text=column)),
    ]
    place, message, name = ", ".join(filter(None, parts)), message_of(problem), check_name(problem["check"], t)
    found = message.values["problem"] if message.id.startswith("common.accepted") else message
    if found.id == "common.as_written" and name != check_name(problem["check"], ENGLISH):
        return Explanation(place, name[:1].upper() + name[1:], problem["message"])
    return Explanation(place, t(message))


def describe(problems: pl.DataFrame, t: Wording = ENGLISH) -> list[str]:
    """Each problem as one line that starts with where it is."""
    lines = []
    for told in (explain(problem, t) for problem in problems.iter_rows(named=True)):
        original = told.original and t("(In English: {message})", message=told.original)
        lines.append(": ".join(filter(None, (told.place, told.text))) + (f" {original}" if original else ""))
    return lines
