"""A count that was typed in. It becomes a file of one row, so that it is loaded and retracted like any other."""

import hashlib
from collections.abc import Mapping

import polars as pl

from earnotch.api.uploads import hand_in
from earnotch.api.view.permissions import Permissions
from earnotch.messages import sentences
from earnotch.messages.errors import RefusedFileError
from earnotch.messages.problems import message_of
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.sheets.preview import preview

BY_SEX = ("marked_female", "marked_male", "unmarked_female", "unmarked_male", "lactating")
BUTTONS = ("marked", "unmarked", "pups", "unknown", *BY_SEX)
ABOUT = {"counters": ("date", "city", "zone", "team"), "surveys": ("date", "city", "zone", "route", "km")}


def hand_in_tally(
    permissions: Permissions, kind: str, sending: str, about: Mapping[str, str], dogs: Mapping[str, int]
) -> tuple[str, bool]:
    """Its file, and whether that is new: a tally sent again with the same `sending` is kept once.

    Each of `dogs` is under one button only.
    """
    permissions.require([about["city"]])
    row: dict[str, str | int] = {name: about[name] for name in ABOUT[kind] if about[name]} | dict(dogs)
    for total in ("marked", "unmarked"):
        row[total] = dogs[total] + dogs[f"{total}_female"] + dogs[f"{total}_male"]
    row["unmarked"] = int(row["unmarked"]) + dogs["lactating"]
    identity = hashlib.sha256(repr((kind, sending, row)).encode()).hexdigest()[:16]
    row["record_id"] = f"typed-{identity}"
    file, content = f"{kind}/typed-in/{about['date']}-{identity}.csv", pl.DataFrame([row]).write_csv().encode()
    seen = preview(content, file, KINDS[kind], permissions.workspace)
    if seen.records.is_empty():
        raise RefusedFileError(seen.refusal_message or sentences(*map(message_of, seen.problems.iter_rows(named=True))))
    permissions.require(seen.records["city"])
    return file, hand_in(permissions.workspace, file, content)
