"""Whether a table looks like another kind of record than its folder's."""

import re

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.messages.questions import Choice
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.settings.inputs import Layout
from earnotch.sheets.shaping.cell_text import grain, number_in
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.headers import Match, match_table

_LOOKALIKES = ("surveys", "health", "transects", "households", "blocks")
_OF_SURVEYS = ("km", "route", "lactating", "household_id", "people", "block")


def other_kind(draft: Draft, match: Match | None) -> tuple[str, list[str]] | None:
    """The kind that the table looks like, and the columns that say so."""
    read = set(match.columns.values()) if match else set()
    if match and not set(draft.open_columns) - read:
        return None
    is_explicit = any(draft.keywords(column).has("released") for column in read)
    for name in _LOOKALIKES:
        dated = {"date": column} if (column := draft.column("date")) else {}
        if name == draft.kind.name or not (
            other := match_table(draft.table, draft.levels, KINDS[name], Layout(files="*"), dated, ())
        ):
            continue
        needed = {field for group in other.shape.needs for field in group} - {"date"} | set(_OF_SURVEYS)
        telling = [
            c for field, c in other.columns.items() if field in needed and c not in read and c not in draft.spent
        ]
        telling = [column for column in telling if _tells(draft, column, other)]
        if telling and not is_explicit:
            return name, [
                c
                for c in other.table.headers
                if c in telling or (c in other.columns.values() and c not in read and c in draft.count_columns)
            ]
    released = [column for column in draft.open_columns if draft.keywords(column).has("released")]
    if not match and draft.kind.name != "releases" and released:
        return "releases", released
    return None


def _tells(draft: Draft, column: str, other: Match) -> bool:
    """A register may well note each dog's notch, its skin or the bites that it gave."""
    name = next(name for name, own in other.columns.items() if own == column)
    if name in ("body_condition", "skin_condition") or draft.keywords(column).is_only("total"):
        return False
    if name in ("marked", "category") and draft.lists_dogs:
        field = next(field for field in other.shape.fields if field.name == name)
        texts = draft.cells[column].head(200)
        unmarked = [
            text is None or number_in(text) == 0 or "unmarked" in field.choices.get(text.casefold(), "")
            for text in texts
        ]
        return sum(unmarked) * 4 > len(unmarked) and len(unmarked) > texts.null_count()
    if name in ("marked", "category") and column not in draft.count_columns:
        choices = next(field.choices for field in other.shape.fields if field.name == name)
        return all(words(text) in choices for text in draft.sample(column))
    return (
        column in draft.count_columns
        and name != "block"
        and (not draft.lists_dogs or name == "km" or name.startswith("unmarked"))
    )


def misfiled(draft: Draft, kind: str, columns: list[str]) -> Message:
    names = draft.quoted(columns)
    if kind == "surveys":
        return Message("questions.looks_like_street_count", columns=names)
    return Message("questions.looks_like_other_kind", columns=names, kind=kind)


def doubt_folder(draft: Draft, match: Match) -> None:
    """Almost any dated table could pass for a clinic's register."""
    _doubt_monthly_count(draft, match)
    _doubt_removals(draft, match)
    if not draft.is_clinic or draft.layout.columns or not (found := other_kind(draft, match)):
        return
    kind, columns = found
    is_operated = any(draft.keywords(column).has("sterilised") for column in match.columns.values())
    has_unmarked = any(re.search(r"(?i)\b(un|not|non|entire|intact)", draft.header(column)) for column in columns)
    if not is_operated or (has_unmarked and not draft.lists_dogs):
        draft.stop(
            misfiled(draft, kind, columns),
            Choice(Message("answers.register_after_all"), draft.ignoring(columns)),
            column=columns[0],
        )


def _doubt_removals(draft: Draft, match: Match) -> None:
    """Read as releases, dogs that were taken away would be put on the street with a notch."""
    date = match.columns.get("date")
    if not (draft.is_clinic and date) or draft.layout.columns or draft.header(date) in draft.layout.read_as:
        return
    if re.fullmatch("(date (of )?)?(removed|removal|impounded)( date| on)?", words(draft.header(date))):
        choice = Choice(Message("answers.register_after_all"), draft.reading(date=[date]))
        draft.stop(misfiled(draft, "removals", [date]), choice, column=date)


def _doubt_monthly_count(draft: Draft, match: Match) -> None:
    """A street count is made on a day. Monthly "Dogs" with no route or notches are more likely a clinic's."""
    seen, date = match.columns.get("seen"), match.columns.get("date")
    if not seen or not date or draft.is_told(seen) or match.columns.keys() & {"marked", "route", "team", "km"}:
        return
    if draft.keywords(seen).is_only("dog") and all(grain(text) != "day" for text in draft.sample(date)[:3]):
        choice = Choice(Message("answers.read_it_as", field="seen"), draft.reading(seen=[seen]))
        draft.stop(misfiled(draft, "releases", [seen]), choice, column=seen)
