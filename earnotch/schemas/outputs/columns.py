"""The makings of an output table's schema, and the columns that many tables share.

Each column's kind says which values it may hold. A column named for a lower limit follows its value and comes before
the upper limit, and the three must be in order. Any value may be empty, which means that it is not known.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import pandera.polars as pa
import polars as pl

_ROUNDING = 1e-9
_CODE = r"`(\w+)`"


@dataclass(frozen=True)
class Column:
    dtype: type[pl.DataType]
    markdown: str
    """Its meaning, with any codes that it may hold between backticks."""
    least: float | None = None
    is_share: pl.Expr | bool = False
    """In which rows it may not exceed 1."""
    codes: tuple[str, ...] = ()

    @property
    def description(self) -> str:
        return self.markdown.replace("`", "")

    def described(self, markdown: str) -> "Column":
        return replace(self, markdown=markdown)


@dataclass(frozen=True)
class Rule:
    columns: tuple[str, ...]
    is_met: pl.Expr
    """Null, where a value is not known, passes."""


@dataclass(frozen=True)
class Table:
    name: str
    description: str
    key: tuple[str, ...]
    """No two rows share these. Empty where nothing tells rows apart, as with two unnamed surveys in one month."""
    columns: dict[str, Column]
    """In the order of the CSV file."""

    @cached_property
    def limits(self) -> list[tuple[str, str, str]]:
        """The names of each lower limit, its value and its upper limit."""
        names = list(self.columns)
        return [
            (name, names[at - 1], names[at + 1])
            for at, name in enumerate(names)
            if name == "low" or name.endswith("lower")
        ]

    @cached_property
    def rules(self) -> list[Rule]:
        columns = self.columns | {limit: self.columns[names[1]] for names in self.limits for limit in names[::2]}
        rules = [Rule((name,), is_met) for name, column in columns.items() for is_met in _allowed(name, column)]
        for names in self.limits:
            lower, value, upper = map(pl.col, names)
            rules.append(Rule(names, _at_most(lower, value) & _at_most(value, upper) & _at_most(lower, upper)))
        return rules + ([Rule(self.key, pl.struct(self.key).is_unique())] if self.key else [])

    @cached_property
    def schema(self) -> pa.DataFrameSchema:
        """Validate a DataFrame with it: on a LazyFrame, Pandera checks no values.

        The rules make one check, since Pandera runs a query for each.
        """
        is_sound = pl.all_horizontal(rule.is_met.fill_null(True) for rule in self.rules)
        return pa.DataFrameSchema(
            {
                name: pa.Column(own.dtype, nullable=True, description=own.description)
                for name, own in self.columns.items()
            },
            checks=pa.Check(lambda rows: rows.lazyframe.select(is_sound), name="values"),
            name=self.name,
            description=self.description,
            strict=True,
            ordered=True,
        )


def _allowed(name: str, column: Column) -> Iterator[pl.Expr]:
    value = pl.col(name)
    if column.dtype == pl.Float64:
        yield value.is_finite()
    if column.least is not None:
        yield value >= column.least - _ROUNDING
    if column.is_share is not False:
        yield pl.when(column.is_share).then(value <= 1 + _ROUNDING)
    if column.codes:
        yield value.is_in(column.codes)


def _at_most(one: pl.Expr, other: pl.Expr) -> pl.Expr:
    return one <= other + _ROUNDING * (1 + other.abs())


def table(name: str, description: str, key: str = "", /, **columns: Column) -> Table:
    """`key` has the names of columns, parted by spaces."""
    return Table(name, description, tuple(key.split()), columns)


def text(description: str) -> Column:
    return Column(pl.String, description)


def code(description: str) -> Column:
    """It may hold only the codes that `description` has between backticks."""
    return Column(pl.String, description, codes=tuple(re.findall(_CODE, description)))


def number(description: str) -> Column:
    return Column(pl.Float64, description, least=0)


def signed(description: str) -> Column:
    return Column(pl.Float64, description)


def share(description: str, where: pl.Expr | bool = True) -> Column:
    return Column(pl.Float64, description, least=0, is_share=where)


def count(description: str) -> Column:
    return Column(pl.Int64, description, least=0)


def flag(description: str) -> Column:
    return Column(pl.Boolean, description)


def limit(description: str) -> Column:
    """It may hold whatever its value may."""
    return Column(pl.Float64, description)


LEVEL = code("`zone`, or `city` for the whole city")
CITY = text("The city")
ZONE = text("The zone; empty in a city's own row")
MONTH = text("The month, as YYYY-MM")
LOWER = limit("Lower 95% limit")
UPPER = limit("Upper 95% limit")
P_VALUE = share("The chance of so large a difference if there were really none")
