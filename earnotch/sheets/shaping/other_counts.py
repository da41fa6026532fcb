"""With no column of the dogs released, numbers under unknown words may be those dogs, or deaths, or more dogs."""

import numpy as np

from earnotch.messages import Message
from earnotch.messages.questions import Choice
from earnotch.sheets.shaping.cell_text import Numbers
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.instructions import is_filtered_by
from earnotch.sheets.shaping.keywords import says_within


def doubt_other_counts(draft: Draft, counted: list[str], has_losses: bool) -> None:
    dogs = np.nansum(draft.matrix(counted), axis=1)
    explained = {*draft.sums, *(part for parts in draft.sums.values() for part in parts)}
    for column in draft.unknown_columns:
        if column in explained or column not in draft.count_columns or is_filtered_by(draft, column):
            continue
        own = np.nan_to_num(draft.numbers(column))
        if not own.any() or np.array_equal(own, dogs) or not _may_matter(draft, column, own, dogs):
            continue
        lost = draft.reading(**{"kept" if has_losses else "died": [column]}) | {"deaths_included": True}
        instead = draft.reading(count=[column], nothing=counted)
        header = draft.quoted([column])
        draft.ask(
            Message("questions.unknown_column_of_numbers", columns=header),
            Choice(Message("answers.not_released_so_take_off"), lost)
            if own.sum() < dogs.sum() / 2
            else Choice(Message("answers.read_instead", columns=header), instead),
            Choice(Message("answers.more_dogs_so_add"), draft.reading(count=[*counted, column])),
            Choice(Message("answers.leave_it_out"), draft.ignoring([column])),
            column=column,
        )
        draft.spent[column] = "unaccounted"


def _may_matter(draft: Draft, column: str, own: Numbers, dogs: Numbers) -> bool:
    keywords = draft.keywords(column)
    if (keywords.stage in ("died", "kept") and not keywords.has("part")) or (
        keywords.has("owned") and says_within(draft.header(column))
    ):
        return True
    if keywords.stage in ("released", "sterilised"):
        return not keywords.has("other", "running", "share", "year") and not _is_subset(draft, column, own, dogs)
    if keywords.sex and keywords.rest and not (keywords.stage or keywords.has("other", "common", "running", "share")):
        return True
    if not (keywords.rest or keywords.has("gone")) or not keywords.tags <= {
        "filler",
        "common",
        "dog",
        "gone",
        "place",
        "zone",
    }:
        return False
    # Deaths are few, and nearly all the dogs are released. Any other share is likelier to be something else.
    share = own.sum() / max(dogs.sum(), 1)
    is_few = share < (1 / 3 if (own[dogs > 0] == 0).any() else 1 / 8) and len(set(own)) > 1
    return bool((own <= dogs).mean() >= 0.9 and (is_few or share > 0.8))


def _is_subset(draft: Draft, column: str, own: Numbers, dogs: Numbers) -> bool:
    """As "Pregnant females spayed" are of the dogs sterilised."""
    return bool(draft.keywords(column).has("female", "male", "part") and (own <= dogs).all())
