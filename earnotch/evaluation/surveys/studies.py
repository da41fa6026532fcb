"""A capture study's records, in whichever form they came, as histories or tallies."""

import re
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import polars as pl

from earnotch import estimators
from earnotch.core.months import month_of
from earnotch.estimators.arrays import Flags, Floats, Ints, ratio
from earnotch.estimators.counts.clusters import Share
from earnotch.estimators.distributions import wilson
from earnotch.estimators.estimate import UnsupportedError, require
from earnotch.evaluation.surveys.rounds import Round, rounds, runs
from earnotch.messages import Message
from earnotch.schemas.inputs.common import UNDATED

Tallies = tuple[list[int], list[int], list[int] | None]
"""Seen, resighted and newly marked, by occasion."""

GROUPS = {"male": ("males", "females"), "notched": ("notched", "unnotched")}
"""The column that counts the dogs in each group, and that of the dogs outside it."""

_HAS_HISTORY, _IS_TALLY = pl.col("history").is_not_null(), pl.col("seen").is_not_null()
_MOST_CELLS = 20_000_000


@dataclass(frozen=True)
class Period:
    """Some days that are close enough together for no dog to come or go. Each array has a row for each dog."""

    seen: Flags
    days: Ints
    """Those on which the dog was looked for."""
    groups: dict[str, Floats]
    """1 for a dog in the group, 0 for one outside it, and NaN where that is not known."""
    last_day: date | None = None


@dataclass(frozen=True)
class Study:
    """Either tallies, or the same dogs' histories in one or more periods."""

    periods: tuple[Period, ...] = ()
    given_tallies: Tallies | None = None
    tallied_groups: dict[str, tuple[float, float]] = field(default_factory=dict)

    @property
    def histories(self) -> Flags:
        require(self.periods, Message("calculators.tallies_not_histories"), "no_histories")
        return np.hstack([period.seen for period in self.periods])

    @property
    def open_histories(self) -> Flags:
        """With several periods, each is one occasion."""
        return np.column_stack([part.seen.any(axis=1) for part in self.periods]) if self.periods[1:] else self.histories

    @property
    def by_occasion(self) -> "Study":
        """With each occasion as a period of its own."""
        days, groups = np.ones(len(self.histories), dtype=np.int64), self.periods[0].groups
        return Study(tuple(Period(seen[:, None], days, groups) for seen in self.histories.T))

    def until(self, month: int) -> "Study":
        """Without the periods after it, whose histories have no date to keep them out of an earlier month's run."""
        periods = (part for part in self.periods if not part.last_day or month_of(part.last_day) <= month)
        return replace(self, periods=tuple(periods))

    @property
    def tallies(self) -> Tallies:
        return self.given_tallies or (*estimators.tallies(self.histories), None)

    @property
    def shares(self) -> dict[str, Share]:
        """Of the different dogs seen, the males and the notched, with Wilson's limits (Totton et al. 2010)."""
        counts = self.tallied_groups
        if self.periods:
            known = {name: is_in[self.histories.any(axis=1)] for name, is_in in self.periods[-1].groups.items()}
            counts = {name: (np.nansum(is_in), np.isfinite(is_in).sum()) for name, is_in in known.items()}
        return {
            name: Share(float(part / whole), float(limits[0]), float(limits[1]), round(whole))
            for name, (part, whole) in counts.items()
            if whole and (limits := wilson(part, whole))
        }


def studies(rows: pl.DataFrame) -> list[Round]:
    """Sightings of known dogs stay one study across a gap in their dates, which only starts a new period."""
    is_sighting = ~_HAS_HISTORY & ~_IS_TALLY
    return [*rounds(rows.filter(~is_sighting)), *rounds(rows.filter(is_sighting), split_dates=False)]


def read_study(rows: pl.DataFrame) -> Study:
    forms = rows.select(_HAS_HISTORY, _IS_TALLY).n_unique()
    require(forms == 1, Message("surveys.mixed_records"), "mixed_records")
    if rows["seen"].count():
        return Study(given_tallies=_tallies(rows), tallied_groups=_tallied_groups(rows))
    return Study(_written(rows) if rows["history"].count() else _sighted(rows))


def _tallies(rows: pl.DataFrame) -> Tallies:
    days = rows.group_by("date", "occasion").agg(
        pl.col("seen", "resighted", "newly_marked").sum(), pl.max("marked_before")
    )
    days = days.sort("date", "occasion")
    seen, resighted, added = (days[name].to_list() for name in ("seen", "resighted", "newly_marked"))
    marks = days["marked_before"]
    # A column headed "marked" may hold other things, so it is believed only if it behaves as a stock of marks.
    if marks.has_nulls() or not marks.is_sorted() or (marks[0] and not resighted[0] and marks.n_unique() > 1):
        return seen, resighted, added
    if marks[0] and (resighted[0] or seen[0] != marks[0]):
        return [marks[0], *seen], [0, *resighted], [*marks.diff().fill_null(marks[0]), 0]
    return seen, resighted, [marks[1], *marks[1:].diff().drop_nulls(), 0] if len(marks) > 1 else added


def _tallied_groups(rows: pl.DataFrame) -> dict[str, tuple[float, float]]:
    """Tallies may count a dog on each day, so they are worth no more than the different dogs seen."""
    rows = rows.filter(pl.any_horizontal(pl.col("males", "females", "notched", "unnotched").is_not_null()))
    males, females, notched, unnotched, seen, again = (
        float(rows[name].sum()) for name in ("males", "females", "notched", "unnotched", "seen", "resighted")
    )
    counts = {}
    if rows["males"].count() and rows["females"].count():
        counts["male"] = males, males + females
    if rows["notched"].count():
        counts["notched"] = notched, notched + unnotched if rows["unnotched"].count() else males + females or seen
    return {
        name: (part / whole * min(whole, seen - again), min(whole, seen - again))
        for name, (part, whole) in counts.items()
        if part <= whole > 0
    }


def _written(rows: pl.DataFrame) -> tuple[Period, ...]:
    shapes = rows["history"].str.replace_all(r"\S", "0")
    require(shapes.n_unique() == 1, Message("surveys.histories_differ"), "mixed_records")
    require(rows["count"].sum() * len(shapes[0]) < _MOST_CELLS, Message("surveys.too_many_histories"))
    dogs, periods = rows["count"].to_numpy(), []
    groups = {name: np.repeat(_is_in(rows, name), dogs) for name in GROUPS}
    parts = list(zip(*(history.split() for history in rows["history"]), strict=True))
    for texts, day in zip(parts, _period_dates(rows["period_dates"].max(), len(parts)), strict=True):
        cells = np.repeat(np.array([list(text) for text in texts]), dogs, axis=0)
        is_surveyed = cells != "."
        periods.append(Period(cells[:, is_surveyed.any(axis=0)] == "1", is_surveyed.sum(axis=1), groups, day))
    return tuple(period for period in periods if period.seen.size or not period.last_day)


def _period_dates(text: object, periods: int) -> list[date | None]:
    if text is None:
        return [None] * periods
    try:
        days = [date.fromisoformat(f"{part}-15"[:10]) for part in re.split(r"[\s,;]+", str(text))]
    except ValueError:
        raise UnsupportedError("invalid_input", Message("surveys.bad_period_dates")) from None
    require(len(days) == periods, Message("surveys.dates_unlike_periods", periods=periods, dates=len(days)))
    return [*days]


def _sighted(rows: pl.DataFrame) -> tuple[Period, ...]:
    """What was noted of a dog holds until something else is."""
    rows = rows.with_columns(dog=pl.col("dog_id").str.to_uppercase().rank("dense") - 1)
    dogs, periods = rows["dog"].n_unique(), []
    require(dogs * rows.n_unique(["date", "occasion"]) < _MOST_CELLS, Message("surveys.too_many_sightings"))
    groups = {name: np.full(dogs, np.nan) for name in GROUPS}
    for run in runs(rows):
        run = run.with_columns(column=pl.struct("date", pl.col("occasion").fill_null(0)).rank("dense") - 1)
        seen, found = np.zeros((dogs, run["column"].n_unique()), dtype=np.bool_), run.filter(pl.col("count") > 0)
        seen[found["dog"].to_numpy(), found["column"].to_numpy()] = True
        groups = {name: earlier.copy() for name, earlier in groups.items()}
        for name, known in groups.items():
            is_in = _is_in(run, name)
            known[run["dog"].to_numpy()[np.isfinite(is_in)]] = is_in[np.isfinite(is_in)]
        last = run["date"].sort()[-1]
        periods.append(Period(seen, np.full(dogs, seen.shape[1]), groups, None if last == UNDATED else last))
    return tuple(periods)


def _is_in(rows: pl.DataFrame, group: str) -> Floats:
    inside, outside = (rows[name].fill_null(0).to_numpy() for name in GROUPS[group])
    return ratio(inside, inside + outside)
