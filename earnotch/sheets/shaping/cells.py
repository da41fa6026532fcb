"""A table's cells, with what is asked of each column worked out once."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
import polars as pl

from earnotch.readers.grid import ROW, Table
from earnotch.sheets.shaping.cell_text import Mask, Numbers, numbers_in, worded_among
from earnotch.values.parsed import is_missing

T = TypeVar("T")

_SAMPLE = 200
_LONG = 20_000


@dataclass(eq=False)
class Cells:
    table: Table = field(init=False)
    _memo: dict[tuple[str, str], Any] = field(init=False, default_factory=dict)

    @property
    def cells(self) -> pl.DataFrame:
        return self.table.cells

    def sample(self, column: str) -> list[str]:
        return self._once("sample", column, lambda texts: texts.drop_nulls().head(_SAMPLE).to_list())

    def distinct(self, column: str) -> pl.Series:
        return self._once("distinct", column, lambda texts: texts.unique().drop_nulls())

    def worded(self, column: str, rows: Mask | None = None, is_key: bool = False) -> list[str]:
        """Its different texts, apart from numbers and the usual dates. Of very many, the shortest.

        A long table is looked at only at its ends, where its habits show, unless the column `is_key`.
        """
        if rows is not None:
            return worded_among(self.cells[column].filter(rows).unique().drop_nulls())
        if is_key or self.cells.height <= 2 * _LONG:
            return self._once("worded", column, lambda _: worded_among(self.distinct(column)))
        ends = pl.concat([self.cells[column].head(_LONG), self.cells[column].tail(_LONG)])
        return self._once("ends", column, lambda _: worded_among(ends.unique().drop_nulls()))

    def numbers(self, column: str, rows: Sequence[int] | slice | None = None) -> Numbers:
        """NaN where a cell is empty or no number. A merged number counts once."""
        copies = self.table.source.merged.get(column)
        if rows is not None and self.cells.height > _LONG:
            return numbers_in(self.cells[rows], column, copies)
        every = self._once("numbers", column, lambda _: numbers_in(self.cells, column, copies))
        return every if rows is None else every[rows]

    def matrix(self, columns: Sequence[str], rows: Sequence[int] | slice | None = None) -> Numbers:
        """With no columns, a column of ones."""
        return np.column_stack([self.numbers(column, rows) for column in columns] or [np.ones(self.cells.height)])

    def _once(self, what: str, column: str, work_out: Callable[[pl.Series], T]) -> T:
        if (what, column) not in self._memo:
            self._memo[what, column] = work_out(self.cells[column])
        found: T = self._memo[what, column]
        return found

    def where(self, column: str, texts: Iterable[str]) -> Mask:
        texts = list(texts)
        if not texts:
            return np.zeros(self.cells.height, bool)
        return self.cells[column].is_in(texts).fill_null(False).to_numpy()

    def is_blank(self, column: str) -> Mask:
        return self.cells[column].is_null().to_numpy()

    def put(self, column: str, values: pl.Expr | pl.Series) -> None:
        self.table = replace(self.table, cells=self.cells.with_columns(values.alias(column)))
        self._memo = {key: kept for key, kept in self._memo.items() if key[1] != column}

    def total(self, plus: Sequence[str], minus: Sequence[str] = ()) -> pl.Series:
        """As text. Where one of the cells is no number, that cell stands in, so that it is reported."""
        columns = [*plus, *minus]
        values = self.matrix(columns)
        net = np.nansum(values * np.repeat([1, -1], [len(plus), len(minus)]), axis=1)
        sums = pl.Series(np.where(np.isnan(values).all(axis=1), np.nan, net)).fill_nan(None)
        odd = [
            pl.when(pl.Series(np.isnan(own)) & ~pl.col(ROW).is_in(self.table.source.merged.get(column, []))).then(
                pl.col(column).replace({t: None for t in self.distinct(column) if is_missing(t)})
            )
            for column, own in zip(columns, values.T, strict=True)
        ]
        return self.cells.select(pl.coalesce(*odd, sums.cast(pl.String).str.strip_suffix(".0"))).to_series()

    def replace_table(self, **changes: Any) -> None:
        self.table, self._memo = replace(self.table, **changes), {}
