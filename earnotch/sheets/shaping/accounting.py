"""Every column that is left unread is either harmless or asked about."""

import re

import numpy as np

from earnotch.core.names import words
from earnotch.messages import Message, listed
from earnotch.messages.questions import Choice, UnansweredError
from earnotch.settings.inputs import DATE_PARTS
from earnotch.sheets.shaping.cell_text import grain
from earnotch.sheets.shaping.date_choices import doubt_stamp
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.headers import Match, rivals
from earnotch.sheets.shaping.instructions import is_filtered_by
from earnotch.sheets.shaping.total_columns import check_sum, needs_number

_PLAIN_HEADERS = ("", "no", "time", "total", "weight", "weight kg")
_LOCATION = r"-?\d+\.\d+ -?\d+\.\d+"
_MOST_CHOICES = 4
_MOST_LABELS = 6
_MOST_DOGS = 1_000_000
_A_FEW_DOGS = 12
_LONG = 5_000


def unread_columns(draft: Draft, match: Match) -> list[str]:
    """Those that are worth a warning."""

    def is_harmless(column: str) -> bool:
        header = " ".join(draft.levels[column])
        is_plain = draft.keywords(column).is_only("note", "serial", *DATE_PARTS) or words(header) in _PLAIN_HEADERS
        is_location = draft.table.is_export and bool(re.match(_LOCATION, draft.sample(column)[0]))
        return is_plain or is_location or header.startswith("_") or draft.is_bookkeeping(column)

    columns = [c for c in draft.open_columns if c in match.unread and not draft.is_pinned(c) and draft.sample(c)]
    return [column for column in columns if not is_harmless(column) and not is_filtered_by(draft, column)]


def account_for_columns(draft: Draft, match: Match) -> None:
    _doubt_rivals(draft, match)
    _require_marks(draft, match)
    doubt_stamp(draft, match)
    unexplained = _check_totals(draft, match)
    if columns := _doubtful_numbers(draft, match, unexplained):
        draft.spent |= dict.fromkeys(columns, "unaccounted")
        (_ask_which_is_count if _counts_rows(draft, match) else _ask_if_more_dogs)(draft, match, columns)
    _doubt_labels(draft, match)


def _doubt_rivals(draft: Draft, match: Match) -> None:
    if not draft.layout.columns and (found := rivals(match, draft.levels, {*draft.spent, *draft.pinned.values()})):
        name, columns = found
        text = Message("questions.two_columns_for_field", columns=draft.quoted(columns[:2]), field=name)
        draft.stop(text, *draft.choices_of(name, columns), column=columns[0])


def _require_marks(draft: Draft, match: Match) -> None:
    """A count that gives its notched dogs only as a share is no plain count."""
    is_plain = "marked" in draft.kind.field_names and "marked" not in {field.name for field in match.shape.fields}
    for share in draft.shares if is_plain and "seen" in match.columns else ():
        if not draft.keywords(share).has("female", "male", "part", "total"):
            raise UnansweredError(needs_number(draft, share))


def _check_totals(draft: Draft, match: Match) -> set[str]:
    """Returns the unread columns that a total adds to what was read, which are therefore animals too."""
    read = set(match.columns.values())
    for total, parts in draft.sums.items():
        if total not in draft.spent and total not in read and read & set(parts):
            check_sum(draft, total, parts)
        elif total in read and not read & set(parts):
            draft.spent |= {part: "total" for part in parts if part not in draft.spent}
    checked = [parts for total, parts in draft.sums.items() if draft.spent.get(total) == "total" and read & set(parts)]
    return {part for parts in checked for part in parts} - read


def _counts_rows(draft: Draft, match: Match) -> bool:
    """Whether each row would be counted as one."""
    names = {*match.columns, *draft.layout.constants} - {"caught", "died", "kept"}
    has_count = any(field.type == "count" and field.name in names for field in match.shape.fields)
    return draft.needs_dates and not has_count and draft.count_field is not None


def _doubtful_numbers(draft: Draft, match: Match, unexplained: set[str]) -> list[str]:
    names, counts_rows = {*match.columns, *draft.layout.constants}, _counts_rows(draft, match)
    beside = ("caught", "died", "kept") if counts_rows else ()
    read = {column for name, column in match.columns.items() if name not in beside}
    columns = [c for c in draft.count_columns if c not in read and _may_hold_dogs(draft, c)]
    if not columns or (counts_rows and _looks_like_totals(draft, match)):
        return columns
    suspect = match.shape.suspect(names) if "females" not in names else None

    def is_doubtful(column: str) -> bool:
        keywords, header = draft.keywords(column), words(draft.header(column))
        is_suspect = bool(suspect and suspect.search(header))
        if draft.layout.columns:
            return counts_rows and is_suspect and keywords.has("total", "dog", "female", "male")
        is_named = keywords.has("dog", "total") or bool(re.search(r"\b(many|number of|no of)\b", header))
        is_numbering = keywords.has("serial") or bool(re.search(r"\b(no|number)$", header))
        is_unsexed = keywords.has("part") and "females" in names and "count" not in names
        is_left_over = draft.is_reshaped and len(draft.levels[column]) > 1 and column.isdigit()
        return (
            is_suspect
            or is_unsexed
            or is_left_over
            or column in unexplained
            or (counts_rows and is_named and not is_numbering)
        )

    return list(filter(is_doubtful, columns))


def _may_hold_dogs(draft: Draft, column: str) -> bool:
    keywords = draft.keywords(column)
    if (
        (keywords.has("other") and not keywords.has("dog"))
        or draft.is_bookkeeping(column)
        or column in draft.table.inherited
    ):
        return False
    values = draft.numbers(column, slice(_LONG))
    values = values[~np.isnan(values)]
    return bool((values > 1).any() and (values % 1 == 0).mean() > 0.9 and 0 <= np.median(values) < _MOST_DOGS)


def _looks_like_totals(draft: Draft, match: Match) -> bool:
    """Single dogs share their date and place with others. Totals do not, or are for whole months."""
    if "dog_id" in match.columns or "date" not in match.columns:
        return False
    if any(grain(text) not in ("day", None) for text in draft.sample(match.columns["date"])[:1]):
        return True
    keys = set(match.columns.values()) - set(draft.count_columns)
    is_long_enough = not draft.lists_dogs or draft.cells.height > _A_FEW_DOGS
    return is_long_enough and not draft.cells.head(_LONG).select(keys).is_duplicated().any()


def _ask_which_is_count(draft: Draft, match: Match, columns: list[str]) -> None:
    totals = [column for column in columns if column in draft.sums]
    parts = [column for column in columns if column not in totals]
    name = str(draft.count_field)
    choices = draft.choices_of(name, [*totals, *parts])[:_MOST_CHOICES]
    if len(parts) > 1 and not totals:
        choices.append(Choice(Message("answers.different_so_add"), draft.reading(**{name: parts})))
    if len(parts) > 1 and "zone" not in match.columns:
        choices.append(Choice(Message("answers.each_is_a_ward"), {"across": "zone"}))
    draft.stop(
        Message("questions.rows_counted_as_single_dogs", columns=draft.quoted(columns)),
        *choices,
        Choice(Message("answers.each_row_is_one_dog"), draft.ignoring(columns)),
        column=columns[0],
    )


def _ask_if_more_dogs(draft: Draft, match: Match, columns: list[str]) -> None:
    if "females" in match.columns:
        parts = [columns[0], *draft.sources([match.columns["females"], match.columns["males"]])]
        choices = [Choice(Message("answers.more_dogs_so_add"), draft.reading(count=parts))]
    else:
        free = [field.name for field in match.shape.fields if field.type == "count" and field.name not in match.columns]
        choices = [
            Choice(Message("answers.read_it_as", field=name), draft.reading(**{name: columns[:1]})) for name in free
        ]
    draft.stop(
        Message("questions.unknown_column_of_numbers", columns=draft.quoted(columns[:1])),
        *choices,
        Choice(Message("answers.leave_it_out"), draft.ignoring(columns[:1])),
        column=columns[0],
    )


def _doubt_labels(draft: Draft, match: Match) -> None:
    """Totals for one month that differ only in an unknown column may be cats, or the same dogs at another stage."""
    count = match.columns.get("count") or match.columns.get("females")
    if not count or draft.layout.columns or draft.table.is_export or draft.cells.height > _LONG:
        return
    keys = [column for column in set(match.columns.values()) if column not in draft.count_columns]
    for column in unread_columns(draft, match) if not draft.keywords(count).has("released", "sterilised") else ():
        labels = draft.distinct(column).sort().to_list()
        is_label = column in draft.label_columns and not draft.keywords(column).has("zone", "clinic", "team")
        if is_label and keys and 1 < len(labels) <= _MOST_LABELS and _is_crossed(draft, keys, column):
            draft.ask(
                Message(
                    "questions.totals_parted_by_unknown_column",
                    columns=draft.quoted([column]),
                    names=listed(labels, _MOST_LABELS),
                ),
                Choice(Message("answers.yes_add_them"), draft.ignoring([column])),
                *[Choice(Message("answers.yes_they_are_wards"), draft.reading(zone=[column]))]
                * ("zone" not in match.columns),
                *(
                    Choice(Message("answers.read_only", name=label), {"only": {draft.header(column): [label]}})
                    for label in labels
                ),
                column=column,
            )


def _is_crossed(draft: Draft, keys: list[str], column: str) -> bool:
    """Whether each label comes once under each date and place."""
    cells = draft.cells
    return cells.n_unique(keys) * len(draft.distinct(column)) == cells.n_unique([*keys, column]) == cells.height
