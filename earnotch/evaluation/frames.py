"""Tables with a fixed schema, made from arrays."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from earnotch.estimators.arrays import Ints
from earnotch.evaluation.city import City
from earnotch.months import month_label

Texts = NDArray[np.object_]
Columns = dict[str, Any]
"""Each an array with an entry for every row, or one value for them all."""

_TYPES = {str: pl.String(), int: pl.Int64(), float: pl.Float64(), bool: pl.Boolean()}


def frame(city: str, schema: Mapping[str, type], *parts: Columns) -> pl.DataFrame:
    """The rows of every part, in order. NaN, and a column that a part leaves out, become null."""
    heights = [max((len(v) for v in part.values() if isinstance(v, np.ndarray | list)), default=1) for part in parts]

    def column(name: str, kind: type) -> pl.Series:
        values = np.empty(sum(heights), dtype=object if kind in (str, bool) else np.float64)
        for part, stop, height in zip(parts, np.cumsum(heights), heights, strict=True):
            values[stop - height : stop] = city if name == "city" else part.get(name)
        if kind is float:
            return pl.Series(name, values, nan_to_null=True)
        if kind is int:
            is_unknown = np.isnan(values)
            whole = pl.Series(name, np.where(is_unknown, 0, values).round().astype(np.int64))
            return whole.scatter(np.flatnonzero(is_unknown), None) if is_unknown.any() else whole
        return pl.Series(name, values.tolist(), dtype=_TYPES[kind])

    return pl.DataFrame([column(name, kind) for name, kind in schema.items()])


def texts(names: Sequence[str | None], positions: Ints) -> Texts:
    return np.array(names, dtype=object)[positions]


def month_texts(city: City, positions: Ints | int) -> Texts:
    """A position of -1 gives null."""
    return _month_texts(city.months)[positions]


@cache
def _month_texts(months: range) -> Texts:
    return np.array([*map(month_label, months), None], dtype=object)


def place_columns(city: City, rows: Ints) -> Columns:
    """Row 0 is the city, and its zones follow."""
    return {"level": texts(("city", "zone"), np.minimum(rows, 1)), "zone": texts((None, *city.zones), rows)}
