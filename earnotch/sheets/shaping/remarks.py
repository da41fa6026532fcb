"""Remarks which say that a row is no newly notched dog: "Died", "Already sterilised", "Not operated" or "Cat"."""

import re

import polars as pl

from earnotch.core.names import words
from earnotch.messages import Message, listed
from earnotch.messages.questions import Choice
from earnotch.sheets.shaping.cell_text import Mask
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.instructions import is_filtered_by
from earnotch.sheets.shaping.keywords import keywords_of
from earnotch.sheets.shaping.outcomes import set_outcomes

_FEW_REMARKS = 500
_MOST_REMARKS = 20_000
_UNOPERATED = r"(?i)\b((not|un|non)[ -]?(operated|sterili[sz]ed|spayed|neutered)|(no|without) (surgery|operation))\b"
_LOSSES = (
    r"(?i)\b(d(ied|ead|eath|eceased)|expired|euth|pts\b|adopt|adot|rehomed|mu[er]|fallec|[óo]bito|morr)"
    r"|मृत|मौत|गोद|пал[ао]?\b|умер|погиб|эвтан|ตาย"
)
"""Finds in bulk the remarks that are worth reading."""


def read_remarks(draft: Draft, columns: list[str]) -> None:
    """Of single dogs. A remark is believed if it says nothing else."""
    for column in columns:
        all_keywords = {text: keywords_of(text) for text in draft.worded(column)}
        if not draft.column("procedure"):
            if again := [t for t, keywords in all_keywords.items() if keywords.has("recaptured") and not keywords.rest]:
                draft.make("procedure", pl.when(pl.Series(draft.where(column, again))).then(pl.lit("recaptured")))
            if unoperated := sorted(text for text in all_keywords if re.search(_UNOPERATED, text)):
                _ask(draft, column, unoperated)
        cats = [
            text
            for text, keywords in all_keywords.items()
            if keywords.has("cat") and keywords.is_only("cat", "female", "male")
        ]
        if cats and not draft.column("species"):
            rows = draft.where(column, cats)
            draft.warn("other_species", Message("sheets.rows_of_other_animals", rows=rows.sum()), column)
            draft.drop(rows, "set_aside")


def _ask(draft: Draft, column: str, remarks: list[str]) -> None:
    if not is_filtered_by(draft, column):
        draft.ask(
            Message(
                "questions.remarks_may_be_outcomes", remarks=listed(remarks, 2), rows=draft.where(column, remarks).sum()
            ),
            Choice(Message("answers.no_leave_them_out"), {"skip": {draft.header(column): remarks}}),
            Choice(Message("answers.remarks_are_not_outcomes"), draft.ignoring([column])),
            column=column,
        )


def losses_in(draft: Draft, column: str, is_single: bool) -> tuple[str, str, Mask] | None:
    """Registers often note a death among the remarks, where it would pass for a release."""
    texts = draft.distinct(column)
    texts = texts if len(texts) <= _FEW_REMARKS else texts.filter(texts.str.contains(_LOSSES))
    told = [t for t in texts.sort().head(_MOST_REMARKS) if keywords_of(t).has("died", "kept")]
    told = [
        t
        for t in told
        if not keywords_of(t).has("part")
        and not re.search(r"(?i)fo?et|embry", t)
        and not {"no", "not", "nil", "never"} & set(words(t).split()[:1])
    ]
    if not told:
        return None
    plain = [t for t in told if is_single and not keywords_of(t).has("released") and _is_about_the_dog(t)]
    if doubtful := [text for text in told if text not in plain]:
        if not is_single and _count_deaths(draft, column, doubtful):
            return None
        if not is_single:
            remarks, many = listed(doubtful, 2), draft.where(column, doubtful).sum()
            draft.warn("value", Message("sheets.remarks_changed_nothing", remarks=remarks, rows=many), column)
        else:
            _ask(draft, column, doubtful)
    if not plain:
        return None
    rows = draft.where(column, plain)
    draft.warn(
        "value",
        Message("sheets.remarks_taken_for_outcomes", remarks=listed(plain, 1), rows=rows.sum()),
        column,
    )
    died = draft.where(column, (text for text in plain if keywords_of(text).has("died")))
    if (rows & ~died).any() and died.any():
        set_outcomes(draft, [("", "adopted", rows & ~died)])
    return (column, "died", died) if died.any() else (column, "adopted", rows)


def _count_deaths(draft: Draft, column: str, remarks: list[str]) -> bool:
    """Reads "2 died" beside the dogs operated on as a column of deaths. Returns whether it could."""
    stages = {draft.keywords(own).stage for own in draft.count_columns}
    numbers = {text: re.findall(r"\d+", text) for text in remarks}
    are_plain = all(len(found) == 1 and len(found[0]) < 3 for found in numbers.values())
    if not are_plain or "sterilised" not in stages or stages & {"released", "died"} or draft.column("died"):
        return False
    deaths = {text: found[0] for text, found in numbers.items()}
    side = "died" if any(keywords_of(text).has("died") for text in remarks) else "kept"
    draft.make(side, pl.col(column).replace_strict(deaths, default=None), [column])
    return True


def _is_about_the_dog(remark: str) -> bool:
    """ "Died on the table" and "Dog found dead" are, where "Mother died" is not."""
    for word in words(remark).split():
        if keywords_of(word).has("died", "kept"):
            return True
        if keywords_of(word).rest and word not in ("found", "was", "has"):
            return False
    return False
