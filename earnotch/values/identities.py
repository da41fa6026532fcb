"""Dogs' IDs, and what only looks like one: "No chip", a rounded chip number, a cage's token."""

import re

import numpy as np
import polars as pl

from earnotch.core.names import plain_digits, words
from earnotch.messages import Message
from earnotch.schemas.inputs.kind import Field
from earnotch.schemas.inputs.lexicon import translated
from earnotch.values.parsed import Parsed

_NONE = "|".join(translated("without, unknown, na", "values"))
_WITHOUT = re.compile(rf"({_NONE})( .*)?|x+|yes|stray|tagged|chipped|no(chip|tag)|ref|value|")
_ROUNDED = r"^\d([.,]\d+)?[Ee]\+?\d\d$"
_ZEROED = r"^\d{6,}0{6}$"
_MOST_PLACEHOLDERS = 3
_NUMBERED = re.compile(r"(?!.*\b(id|tag|tattoo|(micro)?chip)\b).*\b(no|number)\b")


def parse_ids(text: pl.Series, field: Field) -> Parsed:
    odd = text.filter(text.str.contains(rf"^[^0-9]*$|[^ -~]|^0+$|^9{(6,)}$|{_ROUNDED}|{_ZEROED}"))
    if odd.is_empty():
        return Parsed(text)
    meant: dict[str, str | None] = {value: plain_digits(value) for value in odd.unique()}
    meant |= {
        v: None
        for v in meant
        if re.fullmatch("0+|9{6,}", v) or (_WITHOUT.fullmatch(words(v)) and not re.search(r"\d", v))
    }
    notes = []
    if field.name == "dog_id":
        rounded = odd.filter(odd.str.contains(_ROUNDED) | (odd.str.contains(_ZEROED) & odd.is_duplicated()))
        worded = odd.filter(odd.str.contains(r"^\D{4,}$") & odd.is_duplicated())
        is_among_numbers = len(odd) * 2 <= text.count()  # Elsewhere a word may be the dog's name.
        meant |= dict.fromkeys([*rounded, *(word for word in worded if is_among_numbers or word.count(" ") > 1)])
        if len(rounded):
            notes.append(Message("sheets.ids_rounded", rounded=len(rounded), example=rounded[0]))
        if unchipped := sorted(text for text, own in meant.items() if own is None and _says_unchipped(text)):
            notes.append(Message("sheets.text_is_no_id", text=unchipped[0][:60]))
    return Parsed(text.replace(meant), notes=notes)


def _says_unchipped(text: str) -> bool:
    return bool(re.search(r"(?i)chip|pending", text))


def placeholders(rows: pl.DataFrame) -> list[str]:
    """What was typed for want of an ID: it comes three times in a day, or often and for both sexes."""
    uses = (
        rows.drop_nulls("dog_id")
        .group_by("city", "dog_id")
        .agg(
            is_shared=(pl.len() >= pl.n_unique("date") + 2)
            | ((pl.len() > 3) & (pl.col("sex").drop_nulls().n_unique() > 1))
        )
    )
    shared = uses.filter("is_shared")["dog_id"].unique().to_list()
    return shared if len(shared) <= _MOST_PLACEHOLDERS else []


def has_repeats(ids: pl.Series) -> bool:
    """Nearly always no, which sorted hashes show in a third of the time that counting texts takes."""
    hashes = np.sort(ids.drop_nulls().hash().to_numpy())
    return bool((hashes[1:] == hashes[:-1]).any())


def why_not_identities(rows: pl.DataFrame, header: str, may_repeat: bool) -> Message | None:
    """Why a register's `dog_id` cannot be telling one dog from another, if it cannot."""
    ids = rows["dog_id"].drop_nulls()
    is_numbered = len(ids) > 1 and ids[0] == "1" and _NUMBERED.match(words(header))
    if is_numbered and (ids.cast(pl.Int64, strict=False).diff()[1:] == 1).fill_null(False).all():
        return Message("sheets.ids_number_the_rows")
    if not may_repeat:
        return None
    dog = ("city", "dog_id")
    visits = rows.filter(pl.col("dog_id").is_not_null(), pl.col("procedure").ne_missing("recaptured"))
    again = visits.select(
        is_again=~pl.struct(dog).is_first_distinct() & pl.struct(*dog, "date", "sex").is_first_distinct(),
        is_other_sex=pl.col("sex") != pl.col("sex").shift().over(dog),
    ).filter("is_again")["is_other_sex"]
    if len(again) < 0.1 * visits.height:
        return None
    if again.sum() >= max(2, 0.2 * again.count()):
        return Message("sheets.ids_on_both_sexes")
    is_small = visits["dog_id"].str.contains(r"^\D{0,6}\d{1,3}$").all()
    is_often = len(again) >= max(3, (0.3 if visits["dog_id"].str.len_chars().min() == 1 else 0.6) * visits.height)
    return Message("sheets.ids_come_again") if is_small and is_often and again.count() < 10 else None
