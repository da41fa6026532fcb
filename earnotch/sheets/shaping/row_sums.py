"""The arithmetic of totals: which run of rows a row adds up, and how unlikely that is to be chance."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from earnotch.sheets.shaping.cell_text import Mask, Numbers

DOUBTFUL = 25
"""Odds against chance from which a sum is asked about."""
CERTAIN = 300
"""Odds from which it is taken for a total."""

_REACH = 400


@dataclass(frozen=True)
class Sum:
    """What the rows from `start` to before `end` come to in each column."""

    found: Numbers
    start: int
    end: int
    parts: int
    agrees: bool


class RowSums:
    """`values` has a column for each kind of number. The rows that are `candidates` for a total add to none."""

    def __init__(self, values: Numbers, candidates: Mask, breaks: Iterable[int]) -> None:
        self.values, self.is_part = values, ~candidates
        self.own = own = np.where(candidates[:, None], 0, np.nan_to_num(values))
        self._sums = np.vstack([np.zeros(values.shape[1]), own.cumsum(axis=0)])
        self._parts = np.append(0, own.any(axis=1).cumsum())
        self.breaks = np.unique([0, *breaks, *np.flatnonzero(candidates), len(values)]).astype(int)

    def sum_for(self, row: int, starts_anywhere: bool = False) -> Sum:
        """The run above or below that agrees best with the row, or else the one that comes nearest."""
        before, after = self.breaks[self.breaks < row][::-1], self.breaks[self.breaks > row][:_REACH]
        starts = np.concatenate([before[:_REACH], [0], np.full(len(after) + 1, row)]).astype(int)
        ends = np.concatenate([np.full(len(starts) - len(after) - 1, row), after, [len(self.values)]]).astype(int)
        natural = len(starts)
        if starts_anywhere:
            others = np.arange(row - 1, max(row - _REACH, 0), -1)
            starts, ends = np.append(starts, others), np.append(ends, np.full(len(others), row))
        sums, stated = self._sums[ends] - self._sums[starts], np.nan_to_num(self.values[row])
        hits = (np.isclose(sums, stated) & (stated != 0)).sum(axis=1)
        agrees = bool(hits.max() and hits.max() * 2 >= np.count_nonzero(stated))
        best = hits.argmax() if agrees else np.abs(sums - stated)[:natural].sum(axis=1).argmin()
        start, end = int(starts[best]), int(ends[best])
        return Sum(sums[best], start, end, int(self._parts[end] - self._parts[start]), agrees)

    def parts_of(self, total: Sum) -> Numbers:
        return self.own[total.start : total.end]


def odds_against_chance(sums: Iterable[Numbers]) -> float:
    """Each of `sums` has one total's parts. Repeats count once, and round numbers for little: 10 + 20 is often 30."""
    odds = 1.0
    for parts in {tuple(parts[parts >= 1].round().astype(int)) for parts in sums}:
        if len(parts) > 1:
            common = np.gcd.reduce(parts)
            odds = min(odds * sum(parts) / (common if common % 5 == 0 else 1) * 3.0 ** min(len(parts) - 2, 8), 1e12)
        elif parts:
            odds *= 3
    return odds
