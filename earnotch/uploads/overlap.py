"""What a new upload repeats, replaces and adds. Pure: frames in, an outcome out.

Frames have a row for each record, in file order: `row_id`, `date` (the 15th where `is_month`), `key` (equal for equal
records), `undated_key` (equal but for the date), `place_id`, `source` (the clinic or team), `dogs`, `has_id`,
`is_numbered` (by a record's or submission's ID) and `is_live`. An earlier upload's repeated rows appear under the
`row_id` of their first copy.
"""

from dataclasses import dataclass, field

import polars as pl

from earnotch.messages import Message
from earnotch.messages.problems import Problem
from earnotch.uploads.duplicates import Earlier, alike_files, as_problem, look_alike, pair
from earnotch.uploads.spans import is_isolated, replaced_span

_CONVINCING_RUN = 5
_CONVINCING_SHARE = 0.8
_MANY_ROWS = 20


@dataclass
class Outcome:
    repeats: pl.DataFrame
    """`row_id` of each new row that is already stored, and the `original` that it repeats."""
    replaced: pl.Series
    superseded: list[int]
    """Earlier uploads of which the new one is a whole later version."""
    problems: list[Problem] = field(default_factory=list)


def reconcile(
    new: pl.DataFrame, earlier: list[Earlier], same_ids: pl.DataFrame, file: str, is_snapshot: bool
) -> Outcome:
    """`same_ids` holds the live rows that share an ID with a new row, or whose submission was rejected."""
    problems: list[Problem] = []
    versions = [upload for upload in earlier if upload.is_same_name]
    if is_snapshot:
        outdated = _distinct([same_ids, *(upload.rows.filter("is_live") for upload in versions)])
    else:
        outdated = _distinct([same_ids, *_outdated_by_name(new, versions, problems)])
    related = [upload for upload in earlier if _is_same_source(upload, new, outdated)]
    alike = {} if is_snapshot else alike_files(new, earlier, related, same_ids, file)
    for upload in earlier:
        if found := alike.get(upload.upload_id):
            problems.append(as_problem(found, upload))
            if found.outdated is not None:
                outdated = _distinct([outdated, upload.rows.join(found.outdated, on="row_id", how="semi")])
    pool = _distinct([outdated, *(upload.rows for upload in related)])
    repeats = pair(new, pool.filter("is_live"))
    replaced = outdated.join(repeats, left_on="row_id", right_on="original", how="anti")["row_id"]
    if replaced.is_empty() and not is_snapshot:
        # A stale copy does not bring back rows that were corrected since.
        stale = _distinct([same_ids, *(upload.rows for upload in related if not upload.is_same_name)])
        repeats = pl.concat(
            [repeats, pair(new.join(repeats, on="row_id", how="anti"), stale.filter(~pl.col("is_live")))]
        )
    added = new.join(repeats, on="row_id", how="anti")
    accounted = pl.concat([repeats["original"], replaced]).implode()
    superseded = []
    for upload in earlier:
        left = upload.rows.filter("is_live", ~pl.col("row_id").is_in(accounted))
        if left.is_empty():
            superseded.append(upload.upload_id)
        elif not upload.is_same_name and upload.upload_id not in alike:
            problems += look_alike(added, left, upload)
    problems += [_read_as_one(upload) for upload in related if _is_thin_evidence(upload, new)]
    if len(replaced) >= _MANY_ROWS and len(replaced) > 2 * new.height:
        message = Message("uploads.much_replaced", rows=new.height, replaced=len(replaced))
        problems.append(Problem("blocking", "much_replaced", message))
    elif is_snapshot and versions:
        problems += _rewritten(_distinct([upload.rows for upload in versions]).filter("is_live"), replaced)
    return Outcome(repeats, replaced, superseded, problems)


def _rewritten(old: pl.DataFrame, replaced: pl.Series) -> list[Problem]:
    """Staff correct a few records at a time. A form's new version can change them all."""
    days = old.filter(pl.col("row_id").is_in(replaced.implode()))["date"]
    if days.n_unique() < 3 or len(days) < max(10, min(old.height / 5, 500)):
        return []
    message = Message("uploads.snapshot_rewritten", changed=len(days), records=old.height)
    return [Problem("blocking", "much_replaced", message)]


def _distinct(frames: list[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat(frames).unique("row_id", maintain_order=True)


def _outdated_by_name(new: pl.DataFrame, versions: list[Earlier], problems: list[Problem]) -> list[pl.DataFrame]:
    if not versions or new.is_empty():
        return []
    old = _distinct([upload.rows for upload in versions]).filter("is_live")
    first, last = replaced_span(new, old, [upload.rows["date"] for upload in versions])
    is_within = pl.col("date").is_between(first, last)
    if (first.year, first.month) == (last.year, last.month):
        is_within |= pl.col("is_month") & (pl.col("date") == first.replace(day=15))
    for day in new.filter(~is_within)["date"].unique().sort():
        message = Message("uploads.stray_date", day=day, first=first, last=last)
        problems.append(Problem("warning", "stray_date", message, value=str(day)))
    fresh = new.filter(~pl.col("key").is_in(old["key"].implode()))
    return [old.filter(is_within), *(_redated(upload.rows.filter("is_live"), is_within, fresh) for upload in versions)]


def _redated(old: pl.DataFrame, is_within: pl.Expr, fresh: pl.DataFrame) -> pl.DataFrame:
    """An earlier version's stray rows, where the new one has the same rows with their dates put right."""
    inside, outside = old.filter(is_within), old.filter(~is_within)
    if outside.height > min(inside.height, max(2, 0.05 * old.height)):
        return old.clear()
    moved = fresh.select("undated_key", moved_to="date").sort("moved_to")
    nth = pl.int_range(pl.len()).over("undated_key").alias("nth")
    twins = outside.with_columns(nth).join(moved.with_columns(nth), on=["undated_key", "nth"])
    is_stray = pl.Series([is_isolated(day, inside["date"]) for day in twins["date"]], dtype=pl.Boolean)
    # An export of the last so many days also drops rows and gains their likes, but only at its end.
    is_moved_in = pl.col("moved_to") < pl.lit(inside["date"]).max()
    return twins.filter(pl.col("has_id") | is_stray | is_moved_in).select(old.columns)


def _is_same_source(upload: Earlier, new: pl.DataFrame, outdated: pl.DataFrame) -> bool:
    """Whether one file is the other, corrected or grown."""
    if (
        upload.is_same_name
        and upload.rows["row_id"].is_in(outdated["row_id"].implode()).sum() * 2 >= upload.rows.height
    ):
        return True
    small, large = sorted((upload.rows, new), key=len)
    if small.is_empty() or pair(small, large).height < small.height:
        return False
    # A small clinic's rows can all occur by chance among a large one's, but not as a block or as most of them.
    keys, block = large["key"].to_numpy().tobytes(), small["key"].to_numpy().tobytes()
    if keys.startswith(block) or (small.height >= _CONVINCING_RUN and block in keys):
        return True
    if large is not new and small.height < _CONVINCING_RUN:
        return False
    # Where chance put them there, the rest of the large file holds most of them over again.
    rest = large.join(pair(large, small), on="row_id", how="anti")
    recurs = small["key"].unique().is_in(rest["key"].implode())
    if (~recurs).sum() > max(2, recurs.sum()):
        return True
    dates = pl.lit(small["date"])
    if rest.select((pl.min("date") >= dates.max()) & (pl.max("date") > dates.max())).item():
        return True  # The large file carries on from the small one's last day.
    shares = [
        (small.filter(span).height, large.filter(span).height)
        for span in (pl.col("date").is_between(dates.min(), dates.max(), closed) for closed in ("both", "left"))
    ]
    return keys.endswith(block) or any(0 < part >= _CONVINCING_SHARE * whole for part, whole in shares)


def _is_thin_evidence(upload: Earlier, new: pl.DataFrame) -> bool:
    return not upload.is_same_name and min(upload.rows["key"].n_unique(), new["key"].n_unique()) < _CONVINCING_RUN


def _read_as_one(upload: Earlier) -> Problem:
    message = Message("uploads.read_as_version", file=upload.file)
    return Problem("warning", "same_source", message)
