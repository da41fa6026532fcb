"""Columns of animals that are not street dogs, and the totals that include them."""

import numpy as np

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.messages.questions import Choice
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.keywords import is_name, is_numbered_zone, says_within
from earnotch.sheets.shaping.total_columns import check_sum

_MOST_SPECIES = 3


def drop_other_species(draft: Draft) -> None:
    """For any kind of record. A total that has cats in it goes with them."""
    counts = [column for column in draft.count_columns if not draft.is_told(column)]
    if not (cats := [column for column in counts if _counts_others(draft, column)]):
        return
    _drop_ticked(draft, cats)
    for column in counts:
        if column not in cats and set(draft.sums.get(column, ())) & set(cats):
            check_sum(draft, column, draft.sums[column])
    draft.spent |= dict.fromkeys(cats, "set_aside")
    draft.warn("other_species", Message("sheets.column_of_other_animals", columns=draft.quoted(cats)), cats[0])
    rest = draft.count_columns
    totals = [column for column in rest if draft.keywords(column).is_only("total") and not draft.is_told(column)]
    is_within = any(says_within(draft.header(column)) for column in cats)
    mixed = [c for c in rest if draft.keywords(c).is_only("total", "sterilised", "released") and not draft.is_told(c)]
    if mixed == rest != [] and (is_within or all(draft.keywords(column).has("total") for column in mixed)):
        totals = mixed
        draft.stop(
            Message("questions.may_include_other_animals", columns=draft.quoted(totals), others=draft.quoted(cats)),
            Choice(Message("answers.only_dogs"), draft.reading(count=totals[:1])),
            column=totals[0],
        )
    draft.spent |= {column: "total" for column in totals if column not in draft.sums}


def _counts_others(draft: Draft, column: str) -> bool:
    """What a bare total adds to "Dogs" is not dogs, whatever it is called."""
    keywords = draft.keywords(column)
    if keywords.is_other_species:
        return True
    is_unknown = bool(keywords.rest) or words(draft.header(column)) in ("other", "others")
    beside = [
        part
        for total, parts in draft.sums.items()
        if column in parts and not draft.keywords(total).has("dog")
        for part in parts
    ]
    is_plain = keywords.tags <= {"common", "filler"} and column not in draft.fields
    return is_unknown and is_plain and any(draft.keywords(part).is_only("dog") for part in beside)


def _drop_ticked(draft: Draft, cats: list[str]) -> None:
    """Where a row is one animal, a tick under "Cat" makes it no dog."""
    is_cat = np.nansum(draft.matrix(cats), axis=1)
    if not draft.is_clinic or is_cat.max() != 1:
        return
    dogs = [column for column in draft.count_columns if draft.keywords(column).is_only("dog")]
    sexes = [column for column in draft.count_columns if draft.keywords(column).is_only("female", "male")]
    if draft.lists_dogs or (sexes and (np.nansum(draft.matrix(sexes), axis=1) == 1).all()):
        is_dog = np.nansum(draft.matrix(dogs), axis=1) > 0 if dogs else False
        draft.drop((is_cat == 1) > is_dog, "set_aside")


def doubt_mixed_total(draft: Draft) -> None:
    """A total of street dogs and pets is too many. So may be that of two or three things with unknown names."""
    for total, parts in draft.sums.items() if not draft.layout.columns else ():
        if not {total, *parts} <= set(draft.count_columns) or any(map(draft.is_pinned, (total, *parts))):
            continue
        all_keywords = [draft.keywords(part) for part in parts]
        has_pets = any(keywords.has("owned") for keywords in all_keywords)
        are_unknown = all(
            not keywords.tags and is_name(draft.header(part))
            for keywords, part in zip(all_keywords, parts, strict=True)
        )
        may_be_species = are_unknown and len(parts) <= _MOST_SPECIES and draft.keywords(total).is_only("total")
        if has_pets or (may_be_species and not any(is_numbered_zone(draft.header(part)) for part in parts)):
            draft.stop(
                Message("questions.total_of_unknown_parts", total=draft.quoted([total]), columns=draft.quoted(parts)),
                Choice(Message("answers.yes_add_them"), draft.reading(count=[total], nothing=parts)),
                *(
                    Choice(
                        Message("answers.read_only", name=draft.header(part)),
                        draft.reading(nothing=[total, *parts], count=[part]),
                    )
                    for part, keywords in zip(parts, all_keywords, strict=True)
                    if not keywords.has("owned")
                ),
                column=total,
            )
