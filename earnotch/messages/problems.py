"""Something wrong with the data, in words that its owner can act on."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal

import polars as pl

from earnotch.messages.message import Message, Transitional, as_written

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
_NO_PROBLEMS = pl.DataFrame(schema=PROBLEM_SCHEMA)


@dataclass(frozen=True)
class Problem:
    """`check` is a stable name for the kind of problem. With no `city`, it may concern any city.

    A finding that runs over several months starts in `month` and ends in `last_month`.
    """

    severity: Severity
    check: str
    message: Transitional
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
        return vars(self) | message_columns(as_written(self.message))


def message_columns(message: Message) -> dict[str, str]:
    return {"message": str(message), "message_json": message.to_json()}


def message_of(row: Mapping[str, Any]) -> Message:
    return Message.from_json(row.get("message_json"), row["message"])


def with_messages(problems: pl.DataFrame, make: Callable[..., Message], *columns: str) -> pl.DataFrame:
    """Give each row the message that `make` returns for its values of `columns`. It is called once for each."""
    keys = problems.select(columns).rows()
    made = {key: message_columns(make(*key)) for key in set(keys)}
    return problems.with_columns(
        pl.Series(name, [made[key][name] for key in keys], pl.String) for name in ("message", "message_json")
    )


def reworded(problems: pl.DataFrame, is_chosen: pl.Expr, change: Callable[[Message], Message]) -> pl.DataFrame:
    """With the messages of the chosen rows changed."""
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


def row_warnings(rows: pl.DataFrame, message: Transitional) -> pl.DataFrame:
    """The same warning for each of `rows`, which have `sheet`, `row` and `city`."""
    if rows.is_empty():
        return problem_table()
    alike = {"severity": "warning", "check": "value"} | message_columns(as_written(message))
    found = rows.select("sheet", "row", "city", **{name: pl.lit(value) for name, value in alike.items()})
    return pl.concat([problem_table(), found], how="diagonal_relaxed")


def describe(problems: pl.DataFrame) -> list[str]:
    """Each problem as one line that starts with where it is."""
    place = pl.concat_str(
        pl.col("file").fill_null(pl.col("city")),
        pl.format('sheet "{}"', "sheet"),
        pl.format("row {}", "row"),
        pl.format('"{}"', "column"),
        separator=", ",
        ignore_nulls=True,
    )
    line = pl.when(place == "").then("message").otherwise(pl.format("{}: {}", place, "message"))
    return problems.select(line).to_series().to_list()
