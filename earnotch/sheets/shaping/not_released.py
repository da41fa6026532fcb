"""Dogs that were not released, where a register says so otherwise than under `outcome`."""

import re

import numpy as np
import polars as pl

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.messages.questions import Choice
from earnotch.sheets.shaping.cell_text import Mask, is_date, number_in
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.instructions import is_filtered_by
from earnotch.sheets.shaping.keywords import keywords_of
from earnotch.sheets.shaping.outcomes import set_outcomes
from earnotch.sheets.shaping.remarks import losses_in, read_remarks
from earnotch.values.parsed import is_missing

_FEW_CHOICES = 12


def recognise_by_values(draft: Draft) -> None:
    """A column of "M" and "F" is the sex under any header, and one of "Released" and "Died" the outcome."""
    shapes = (shape for shape in draft.kind.shapes if all(field in shape.fields for field in draft.fields.values()))
    fields = {field.name: field for shape in shapes for field in shape.fields}
    for column in draft.open_columns if draft.is_clinic and not draft.column("outcome") else ():
        if not draft.is_told(column) and not draft.layout.columns and _offers_outcomes(draft, column):
            draft.pin("outcome", column)
    for column in () if draft.layout.columns else draft.unknown_columns:
        keywords, texts = draft.keywords(column), [words(text) for text in draft.sample(column)]
        if len(set(texts)) > _FEW_CHOICES or keywords.has("note") or keywords.stage:
            continue
        for name in (name for name in ("sex", "outcome", "procedure") if name in fields and not draft.column(name)):
            meanings = [
                fields[name].choices[text] for text in texts if text in fields[name].choices and not text.isdigit()
            ]
            if len(meanings) >= 0.8 * len(texts) and (
                len(set(meanings)) > 1 or (name == "sex" and len(texts) == 1 == len(meanings))
            ):
                draft.pin(name, column)
                break


def _offers_outcomes(draft: Draft, column: str) -> bool:
    """As "Alive/Dead" does, under which not every mark is a death."""
    is_either = {"released", "died"} <= draft.keywords(column).tags and re.search(r"(?i)/| or ", draft.header(column))
    return bool(is_either) and not any(is_date(text) or text.isdigit() for text in draft.sample(column))


def read_outcomes(draft: Draft) -> None:
    """In a table of single dogs, a tick, a yes or a date under "Died" or "Adopted" is that dog's outcome."""
    columns = [
        c
        for c in draft.open_columns
        if draft.keywords(c).stage and not draft.keywords(c).rest and not draft.keywords(c).sex
    ]
    columns += [column for name in ("died", "kept") if (column := draft.column(name)) and column not in columns]
    flags = [column for column in columns if _is_flag(draft, column)]
    is_single = _has_single_dogs(draft, flags)
    notes = [column for column in draft.unknown_columns if draft.keywords(column).has("note")]
    outcomes: list[tuple[str, str, Mask]] = []
    for column in flags if is_single else ():
        stage = draft.keywords(column).stage or draft.fields[column].name
        is_yes = draft.where(column, (text for text in draft.distinct(column) if _says_yes(text, stage)))
        is_no = ~is_yes & (~draft.is_blank(column) | (draft.is_blank(column).mean() < 0.5))
        if stage in ("died", "kept"):
            adopted = "adopt" in draft.header(column).casefold()
            outcomes.append(
                (
                    column,
                    "died" if stage == "died" else "adopted" if adopted else "held",
                    is_yes & ~_left_alive(draft, column),
                )
            )
        elif stage == "released":
            outcomes.append((column, "held", is_no))
        elif stage == "recaptured" and not draft.column("procedure"):
            draft.make("procedure", pl.when(pl.Series(is_yes)).then(pl.lit("recaptured")), [column])
        elif stage == "sterilised" and is_no.any() and not draft.column("procedure"):
            _ask_about_unsterilised(draft, column, is_yes)
        else:
            draft.spent[column] = "set_aside"
    if not draft.column("outcome") and not draft.layout.columns:
        outcomes += [
            outcome
            for column in draft.unknown_columns
            if column not in flags and (outcome := losses_in(draft, column, is_single))
        ]
    if outcomes:
        set_outcomes(draft, outcomes)
    if is_single and not draft.layout.columns:
        read_remarks(draft, notes)


def _is_flag(draft: Draft, column: str) -> bool:
    known, keywords = draft.fields.get(column), draft.keywords(column)
    if (known and known.type != "count") or keywords.has("other") or (draft.layout.columns and not known):
        return False
    if keywords.stage not in ("died", "kept") and not (known and known.name in ("died", "kept")):
        return bool(draft.sample(column)) and all(number_in(t) in (0, 1) or is_missing(t) for t in draft.sample(column))
    return all((number_in(text) or 0) <= 1 or is_date(text) for text in draft.sample(column))


def _has_single_dogs(draft: Draft, flags: list[str]) -> bool:
    counts = [c for name in ("count", "females", "males") if (c := draft.column(name)) and c not in flags]
    if not counts:
        return bool(flags) or draft.lists_dogs
    sexes = [column for column in counts if draft.fields[column].name != "count"]
    is_one_each = bool((np.nansum(draft.matrix(sexes or counts), axis=1) == 1).all())
    return is_one_each and any(draft.column(name) for name in ("sex", "dog_id", "females"))


def _says_yes(text: str, stage: str) -> bool:
    number = number_in(text)
    if number is not None or is_missing(text):
        return bool(number)
    return (
        is_date(text)
        or keywords_of(text).stage == stage
        or (stage == "died" and not keywords_of(text).has("released", "common"))
    )


def _left_alive(draft: Draft, column: str) -> Mask:
    """A dog with a date of release and a date of death was released all the same."""
    date = draft.column("date")
    if not date or not draft.keywords(date).has("released"):
        return np.zeros(draft.cells.height, bool)
    is_later = draft.where(column, filter(is_date, draft.distinct(column))) & ~draft.is_blank(date)
    differs: Mask = draft.cells[column].ne_missing(draft.cells[date]).to_numpy()
    return is_later & differs


def _ask_about_unsterilised(draft: Draft, column: str, is_yes: Mask) -> None:
    yeses = draft.cells[column].filter(is_yes).unique(maintain_order=True).to_list()
    if not is_filtered_by(draft, column):
        draft.ask(
            Message("questions.column_says_no", columns=draft.quoted([column]), rows=(~is_yes).sum()),
            Choice(Message("answers.no_leave_them_out"), {"only": {draft.header(column): yeses}}),
            Choice(Message("answers.yes_count_every_row"), draft.ignoring([column])),
            column=column,
        )
