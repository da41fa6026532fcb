"""Earlier uploads of other names that seem to hold a new one's dogs, and what to say of them."""

from dataclasses import dataclass

import polars as pl

from earnotch.messages import Message, sentences
from earnotch.messages.problems import Problem
from earnotch.uploads.corrections import Likeness, likeness

_MANY_ROWS = 20


@dataclass(frozen=True)
class Earlier:
    upload_id: int
    file: str
    is_same_name: bool
    rows: pl.DataFrame


def pair(new: pl.DataFrame, old: pl.DataFrame) -> pl.DataFrame:
    """Match equal rows one to one, so that two identical dogs stay two."""
    nth = pl.int_range(pl.len()).over("key").alias("nth")
    pairs = new.select("row_id", "key", nth).join(old.select("key", nth, original="row_id"), on=["key", "nth"])
    return pairs.select("row_id", "original")


def alike_files(
    new: pl.DataFrame, earlier: list[Earlier], related: list[Earlier], same_ids: pl.DataFrame, file: str
) -> dict[int, Likeness]:
    """The files of other names that seem to hold the same dogs, where IDs have not settled it."""
    found = {}
    for upload in earlier:
        if upload.is_same_name or any(upload is other for other in related) or new.is_empty():
            continue
        old = upload.rows.filter("is_live")
        is_matched = old["row_id"].is_in(same_ids["row_id"].implode())
        is_told_apart = all(rows["is_numbered"].all() for rows in (new, old)) or (
            all(rows["has_id"].sum() * 2 > rows.height for rows in (new, old))
            and is_matched.sum() * 2 < min(old.height, new.height)
        )
        alike = None if is_told_apart else likeness(new, old, file, upload.file)
        rest = old.filter(~is_matched)
        if alike and (rest if alike.outdated is None else rest.join(alike.outdated, on="row_id", how="semi")).height:
            found[upload.upload_id] = alike
    return found


def as_problem(alike: Likeness, upload: Earlier) -> Problem:
    about = {"file": upload.file, "upload": upload.upload_id, "reason": alike.reason}
    if alike.outdated is None:
        message = Message("uploads.same_dogs", **about)
    else:
        message = Message("uploads.corrects", dogs=alike.outdated["dogs"].sum(), **about)
    if alike.is_certain:
        message = sentences(message, Message("uploads.if_different_dogs"))
        return Problem("warning", "same_source", message, value=upload.file)
    message = sentences(message, Message("uploads.if_same_dogs", file=upload.file))
    return Problem("blocking", "possible_duplicates", message, value=upload.file)


def look_alike(added: pl.DataFrame, old: pl.DataFrame, upload: Earlier) -> list[Problem]:
    pairs = pair(added, old)
    if pairs.is_empty():
        return []
    is_shared_day = pl.col("date").is_in(added.join(pairs, on="row_id")["date"].implode())
    sizes = added.filter(is_shared_day).height, old.filter(is_shared_day).height
    if pairs.height * 2 < min(sizes):
        return []
    is_strong = pairs.height >= max(_MANY_ROWS, 0.9 * max(sizes))
    message = sentences(
        Message("uploads.duplicate_rows", rows=pairs.height, file=upload.file, upload=upload.upload_id),
        Message("uploads.if_same_dogs", file=upload.file),
    )
    return [Problem("blocking" if is_strong else "warning", "possible_duplicates", message, value=upload.file)]
