"""The dates for which a file replaces its earlier version, unmoved by a mistyped date at either end."""

from datetime import date
from itertools import pairwise

import numpy as np
import polars as pl
from numpy.typing import NDArray

Days = NDArray[np.int64]
_STRAY_SHARE = 0.05
_MAX_STRAY_DAYS = 20


def replaced_span(new: pl.DataFrame, old: pl.DataFrame, versions: list[pl.Series]) -> tuple[date, date]:
    """`old` holds the rows that the file could replace, and `versions` the dates in each earlier version.

    A few rows at one end are strays if reaching them would erase rows that the file does not speak of.
    """
    days, old_days = _days(new), _days(old)
    repeated = _days(old.filter(pl.col("key").is_in(new["key"].implode())))
    spans = [(dates.min(), dates.max()) for dates in (version.to_physical().to_numpy() for version in versions)]
    first = _first_true_day(days, old_days, repeated, spans)
    kept = days[days >= first]
    last = -_first_true_day(-kept[::-1], -old_days[::-1], -repeated[::-1], [(-end, -start) for start, end in spans])
    day = pl.col("date")
    within = new.filter(day.to_physical().is_between(first, last))
    start = pl.when("is_month").then(day.dt.month_start()).otherwise(day).min()
    end = pl.when("is_month").then(day.dt.month_end()).otherwise(day).max()
    return within.select(start=start, end=end).row(0)


def _days(rows: pl.DataFrame) -> Days:
    return np.sort(rows["date"].to_physical().to_numpy().astype(np.int64))


def _first_true_day(days: Days, old: Days, repeated: Days, spans: list[tuple[int, int]]) -> int:
    distinct = np.unique(days)
    allowed = max(2, _STRAY_SHARE * len(days))
    first = distinct[0]
    for edge, following in pairwise(distinct[: _MAX_STRAY_DAYS + 1]):
        strays = _between(days, distinct[0], following)
        if strays > allowed or strays * 2 > len(days):
            break
        skipped = _between(old, edge + 1, following)
        on_edge = _between(old, edge, edge + 1)
        starts_a_version = any(start == edge and end >= following for start, end in spans)
        is_confirmed = starts_a_version or 0 < on_edge == _between(repeated, edge, edge + 1)
        is_new_period = not _between(old, following, distinct[-1] + 1)
        if is_confirmed and not is_new_period:
            # The edge shows a correction, unless the gap would erase more than the file holds.
            is_stray = skipped > len(days)
        else:
            is_stray = skipped > 0 or (is_new_period and not is_confirmed and on_edge > 2 * strays)
        if is_stray:
            first = following
    return int(first)


def _between(days: Days, start: int, stop: int) -> int:
    return int(np.searchsorted(days, stop) - np.searchsorted(days, start))


def is_isolated(day: date, others: pl.Series) -> bool:
    """Whether `day` lies much further from the dates in `others` than they do from each other."""
    distinct = np.unique(others.to_numpy()).astype(np.int64)
    usual = np.median(np.diff(distinct)) if len(distinct) > 1 else 31
    return bool(np.abs(distinct - np.datetime64(day).astype(np.int64)).min() > max(7, 3 * usual))
