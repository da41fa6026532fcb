"""What a cell's text could be, before it is known which field it belongs to."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
import polars as pl
from numpy.typing import NDArray

from earnotch.readers.grid import ROW
from earnotch.sheets.shaping.keywords import is_numbered_zone, keywords_of
from earnotch.values import date_parts
from earnotch.values.numbers import count_in, possible_numbers
from earnotch.values.parsed import is_missing

Row = Sequence[str | None]
Numbers = NDArray[np.float64]
Mask = NDArray[np.bool_]

DATE = r"^\d{1,4}[/.-]\w{1,3}[/.-]\d\d"
"""The usual dates, for telling them in bulk."""
_UNWORDED = rf"{DATE}|^[\d.]+$"
_MOST_WORDED = 2_000
_LARGEST = 1e12


@lru_cache(maxsize=65536)
def number_in(text: str) -> float | None:
    count = count_in(text) if text not in "FfTt" else None  # F is a female more often than false.
    return float(count) if count is not None else min(possible_numbers(text.rstrip("% "), "."), default=None)


def numbers_in(cells: pl.DataFrame, column: str, merged_rows: list[int] | None) -> Numbers:
    texts = cells[column]
    values = texts.cast(pl.Int64, strict=False).cast(pl.Float64)  # Not straight to a float: 1.040 is a thousand dogs.
    if values.null_count() > texts.null_count():
        odd = {text: number_in(text) for text in texts.filter(values.is_null()).unique().drop_nulls()}
        values = values.fill_null(texts.replace_strict(odd, default=None, return_dtype=pl.Float64))
    numbers = (values.set(cells[ROW].is_in(merged_rows), None) if merged_rows else values).to_numpy()
    return np.where(np.abs(numbers) < _LARGEST, numbers, np.nan)


def worded_among(texts: pl.Series) -> list[str]:
    if len(texts) <= _MOST_WORDED:
        return [text for text in texts.to_list() if not re.search(_UNWORDED, text)]
    texts = texts.filter(~texts.str.contains(_UNWORDED))
    return texts.gather(texts.str.len_bytes().arg_sort().head(_MOST_WORDED)).to_list()


def is_figure(text: str) -> bool:
    """A number in digits, which a tick or "Nil" is not."""
    return text[0].isdigit() and number_in(text) is not None


@lru_cache(maxsize=65536)
def grain(text: str) -> date_parts.Grain | None:
    """The kind of time that it names. "W-7" is a ward rather than a week, and "Total" alone is no time."""
    if not text[:1].isdigit() and (not keywords_of(text).rest or is_numbered_zone(text)):
        return None
    return date_parts.grain(text)


def is_date(text: str) -> bool:
    """A day, month or longer period, with or without its year. A bare number is taken for none."""
    return not text.isdigit() and grain(text) is not None


def is_yearless(text: str) -> bool:
    return (grain(text) or "").startswith("yearless")


def are_numbers(texts: Iterable[str]) -> bool:
    known = [text for text in texts if number_in(text) is not None or not is_missing(text)]
    return bool(known) and sum(number_in(text) is not None and not is_date(text) for text in known) >= 0.6 * len(known)


def are_dates(texts: Sequence[str]) -> bool:
    return sum(is_date(text) or grain(text) == "day" for text in texts) * 2 > len(texts)


def filled(row: Row) -> list[str]:
    return [cell for cell in row if cell]


def is_lone(row: Row) -> bool:
    """One cell, or one that is merged across several."""
    return len(set(filled(row))) == 1
