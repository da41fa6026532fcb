"""Whether a file under another name is a corrected copy of an earlier one. Pure, on the frames of `overlap`.

Two clinics' days seldom come to the same numbers, so the files are compared by the dogs of each day and place.
"""

import re
from dataclasses import dataclass
from pathlib import PurePosixPath

import polars as pl

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.schemas.inputs.lexicon import translated

_CORRECTED = frozenset(translated("corrected", "values"))
_VERSION = re.compile(rf"\b({'|'.join(sorted(translated('copy', 'values'), key=len, reverse=True))})\b|\bv ?\d+\b")
_SOURCE = re.compile(rf"\b({'|'.join(translated('clinic, team, centre, center, hospital, unit, van', 'headers'))})")
_CELL = ("date", "place_id", "source")
_MOST = 0.7


@dataclass(frozen=True)
class Likeness:
    """Why two files seem to hold the same dogs."""

    reason: Message
    outdated: pl.DataFrame | None = None
    """If the new file is taken for a correction, the earlier rows that it stands in for."""
    is_certain: bool = False


def is_named_as_version(file: str, other: str) -> bool:
    """Such as "march corrected", "march v2" or "march (1)" beside "march"."""
    ours, theirs = (words(re.sub(r"\(\d\)", " copy", PurePosixPath(name).stem)) for name in (file, other))
    stems = [[word for word in _VERSION.sub(" ", name).split() if word not in _CORRECTED] for name in (ours, theirs)]
    if not _CORRECTED.isdisjoint(ours.split()):
        return set(stems[0]) <= set(stems[1]) or set(stems[1]) <= set(stems[0])
    return ours != theirs and stems[0] == stems[1]


def likeness(new: pl.DataFrame, old: pl.DataFrame, file: str, old_file: str) -> Likeness | None:
    """`old` holds the earlier file's live rows."""
    ours, theirs = _within(new, old), _within(old, new)
    if ours.is_empty() or theirs.is_empty():
        return None
    is_version = is_named_as_version(file, old_file)
    theirs = _respelt(theirs, ours, is_version)
    shared = theirs.filter(pl.col("place_id").is_in(ours["place_id"].implode()))
    cells = _cells(ours.filter(pl.col("place_id").is_in(shared["place_id"].implode())), shared)
    both = cells.drop_nulls(["dogs", "dogs_right"])
    if both.is_empty() or ours["is_month"].any() != shared["is_month"].any():
        return _same_in_all(ours, theirs)
    same = both.filter(pl.col("dogs") == pl.col("dogs_right"))["dogs"]
    is_monthly = bool(ours["is_month"].all() and shared["is_month"].all())
    agree = Message(
        "uploads.monthly_totals_agree" if is_monthly else "uploads.daily_totals_agree",
        same=len(same),
        totals=cells.height,
    )
    is_varied = len(same) >= 5 and same.n_unique() >= 3 and len(same) >= _MOST * cells.height
    is_large = same.filter(same >= 10).n_unique() >= 2 and len(same) >= cells.height / 2
    if is_varied or is_large:
        is_respelt = len(same) == cells.height and bool(shared["is_respelt"].any())
        return Likeness(agree, shared, is_respelt or (is_monthly and is_varied))
    kept = ours.filter(pl.col("key").is_in(shared["key"].implode()))
    if kept["undated_key"].n_unique() >= 3 and kept["key"].n_unique() >= _MOST * max(ours.height, shared.height):
        return Likeness(Message("uploads.same_rows", rows=kept.height), shared)
    if is_version and both.height >= cells.height / 2:
        return Likeness(Message("uploads.named_as_version"), shared)
    if is_monthly and both.height >= cells.height / 2 and not _are_named_apart(file, old_file):
        return Likeness(Message("uploads.same_months_and_places"))
    return None


def _within(rows: pl.DataFrame, other: pl.DataFrame) -> pl.DataFrame:
    first, last = pl.lit(other["date"]).min(), pl.lit(other["date"]).max()
    if rows["is_month"].any() or other["is_month"].any():
        first, last = first.dt.month_start(), last.dt.month_end()
    return rows.filter(pl.col("date").is_between(first, last))


def _totals(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.group_by(_CELL).agg(pl.sum("dogs")).filter(pl.col("dogs") > 0)


def _cells(ours: pl.DataFrame, theirs: pl.DataFrame) -> pl.DataFrame:
    return _totals(ours).join(_totals(theirs), on=_CELL, how="full", coalesce=True)


def _respelt(old: pl.DataFrame, new: pl.DataFrame, is_version: bool) -> pl.DataFrame:
    """A place that only the old file has takes the name of one that only the new has, if their numbers are the same."""
    old_places, new_places = set(old["place_id"]), set(new["place_id"])
    if old_places <= new_places or new_places <= old_places or not (is_version or old_places & new_places):
        return old.with_columns(is_respelt=False)
    gone, come = (
        _totals(rows.filter(~pl.col("place_id").is_in(others))).with_columns(size=pl.len().over("place_id"))
        for rows, others in ((old, new_places), (new, old_places))
    )
    twins = (
        gone.join(come, on=["date", "source", "dogs"])
        .group_by("place_id", "place_id_right")
        .agg(share=pl.len() / pl.max_horizontal("size", "size_right").max())
        .filter(pl.col("share") >= _MOST)
        .sort("share", "place_id_right")
    )
    names = dict(twins.select("place_id", "place_id_right").iter_rows())
    return old.with_columns(pl.col("place_id").replace(names), is_respelt=pl.col("place_id").is_in(list(names)))


def _same_in_all(ours: pl.DataFrame, theirs: pl.DataFrame) -> Likeness | None:
    """A summary by the month, the year or the whole city, beside the records that it sums."""
    if not (ours["is_month"].any() or theirs["is_month"].any()):
        return None
    if ours["is_zoned"].any() and theirs["is_zoned"].any():
        ours, theirs = ours.join(theirs, on="place_id", how="semi"), theirs.join(ours, on="place_id", how="semi")
    by_month = (pl.col("date").dt.month_start(), pl.lit(0).alias("place_id"))
    both = _cells(ours.with_columns(by_month), theirs.with_columns(by_month)).drop_nulls()
    low, high = sorted(both.select(pl.sum("dogs", "dogs_right")).row(0))
    if both.height < 3 or low < 0.85 * high:
        return None
    return Likeness(Message("uploads.similar_totals", months=both.height, low=low, high=high))


def _are_named_apart(file: str, other: str) -> bool:
    ours, theirs = PurePosixPath(file), PurePosixPath(other)
    return ours.parent != theirs.parent or all(_SOURCE.search(words(path.stem)) for path in (ours, theirs))
