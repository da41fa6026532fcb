"""Tables that count the same dogs as others in their file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from earnotch.messages import Message
from earnotch.messages.problems import Problem
from earnotch.messages.questions import Choice, Question
from earnotch.readers.grid import ROW
from earnotch.sheets.reconciling.findings import Findings, Part
from earnotch.sheets.shaping.draft import leaving_out
from earnotch.sheets.shaping.keywords import keywords_of
from earnotch.sheets.shaping.titles import context_of_name

_MANY_ROWS = 5
_MOST_COMPARED = 200
_FEW_DOGS = 20


@dataclass(frozen=True)
class _Overlap:
    """The tables that share months with one, and the dogs on either side in those months."""

    others: list[Part]
    ours: int
    theirs: int

    @classmethod
    def of(cls, part: Part, parts: list[Part]) -> "_Overlap":
        others = [other for other in parts if other is not part and other.months.keys() & part.months]
        # A total that is dated only by its title's year does not say in which months its dogs fell.
        in_year = [
            other for other in parts if other is not part and part.draft.is_reshaped and other.years & part.years
        ]
        for covered in (others, in_year):
            if covered and part.dogs == sum(other.dogs for other in covered):
                return cls(covered, part.dogs, part.dogs)
        shared = {month for other in others for month in other.months} & part.months.keys()
        theirs = sum(other.months.get(month, 0) for other in others for month in shared)
        return cls(others, sum(part.months[month] for month in shared), theirs)


def compare_tables(found: Findings) -> None:
    _apply_losses(found.counted)
    named = [part for part in found.counted if part.draft.is_summary and not part.draft.is_kept]
    if any(part.dogs for part in found.counted if part not in named):
        found.counted = [part for part in found.counted if part not in named]
        for part in named:
            _check_summary(found, part, _Overlap.of(part, found.counted))
    _find_summaries(found)
    found.notes += _repeated_tables(found.counted)
    asides = [part for part in found.counted if _is_named_aside(part)]
    if rest := [part for part in found.counted if part not in asides]:
        found.questions += [*map(_ask_if_counted, asides), *_odd_sheets(rest)]


def _check_summary(found: Findings, part: Part, overlap: _Overlap) -> None:
    draft = part.draft
    found.note_summary(draft)
    if not draft.match or len(draft.match.columns) < 2:
        return
    if overlap.ours != overlap.theirs:
        text = Message("questions.summary_disagrees", stated=overlap.ours, found=overlap.theirs)
        found.disagree(draft, text)
    elif overlap.ours == part.dogs:
        found.agreements += [True] * bool(part.dogs)
    elif draft.sheet and not draft.layout.trust_rows and all(draft.sheet != own.draft.sheet for own in found.counted):
        keys = {"sheets": [draft.sheet]} if overlap.others else {"keep_sheets": [draft.sheet]}
        label = Message("answers.read_in_place_of_others") if overlap.others else Message("answers.count_it_too")
        text = Message("questions.summary_of_other_months")
        found.questions.append(Question(text, (leaving_out(draft.sheet), Choice(label, keys)), draft.sheet))


def _find_summaries(found: Findings) -> None:
    """A table that comes to what the others do, in the months that they share, is their summary under any name."""
    doubts = []
    order = sorted(found.counted, key=lambda part: (part.detail, len(part.zones) > 1, not part.draft.is_reshaped))
    for part in order[:_MOST_COMPARED]:
        draft, overlap = part.draft, _Overlap.of(part, found.counted)
        if not overlap.ours or draft.is_kept or any(other.detail < part.detail for other in overlap.others):
            continue
        is_unlike = all(other.draft.typed.headers != draft.typed.headers for other in overlap.others)
        is_exact = overlap.ours == overlap.theirs == part.dogs
        is_of_wards = len(overlap.others) > 1 and part.dogs > _FEW_DOGS and len(part.zones) < 2
        # A plain sheet of its own could be a second clinic's, so that one is asked about.
        is_appended = draft.is_reshaped or draft.sheet == overlap.others[0].draft.sheet
        if is_exact and (is_of_wards or (is_unlike and is_appended)):
            found.counted = [other for other in found.counted if other is not part]
            _check_summary(found, part, overlap)
        elif is_unlike and _may_sum_up(part, overlap) and not any(other.draft.is_kept for other in overlap.others):
            doubts.append(_same_dogs(part, overlap.others[0]))
    found.questions += doubts[:1] if not order[0].draft.layout.trust_rows else []


def _may_sum_up(part: Part, overlap: _Overlap) -> bool:
    theirs = {zone for other in overlap.others for zone in other.zones}
    is_coarser = all(part.detail < other.detail for other in overlap.others)
    is_near = abs(overlap.ours - overlap.theirs) <= 0.1 * overlap.theirs
    is_elsewhere = bool(part.zones and theirs) and part.zones.isdisjoint(theirs)
    return (is_near or is_coarser) and (not is_elsewhere or overlap.ours == overlap.theirs)


def _same_dogs(part: Part, other: Part) -> Question:
    sheet, its = part.draft.sheet, other.draft.sheet
    if not sheet or not its or sheet == its:
        text = Message("questions.tables_hold_same_dogs")
        choice = Choice(Message("answers.different_dogs"), {"trust_rows": True})
        return Question(text, (choice,), sheet, check="possible_duplicates", is_about_form=False)
    return Question(
        Message("questions.sheets_hold_same_dogs", sheet=its),
        (leaving_out(sheet), leaving_out(its), Choice(Message("answers.different_dogs"), {"keep_sheets": [sheet]})),
        sheet,
        check="possible_duplicates",
    )


def _apply_losses(parts: list[Part]) -> None:
    """A dog on the sheet of deaths was not released, though the register of operations lists it too."""
    lost = [dog for part in parts if part.draft.lists_losses for dog in part.records.rows["dog_id"].drop_nulls()]
    for part in parts if lost else ():
        date, rows = part.draft.column("date"), part.records.rows
        if not part.draft.lists_losses and not (date and part.draft.keywords(date).has("released")):
            part.records = replace(part.records, rows=rows.filter(~rows["dog_id"].is_in(lost).fill_null(False)))


def _repeated_tables(parts: list[Part]) -> Iterator[Problem]:
    """As when a month's sheet is copied to start the next, or a zip holds one table in two formats."""
    seen: dict[tuple[int, int], str | None] = {}
    for part in parts:
        rows, sheet = part.records.rows, part.draft.sheet
        if rows.height >= _MANY_ROWS and not rows["record_id"].count():
            first = seen.setdefault((rows.height, int(rows.drop("sheet", ROW).hash_rows().sum())), sheet)
            if first != sheet:
                message = Message("sheets.sheet_repeated", sheet=first)
                yield Problem("blocking", "possible_duplicates", message, sheet=sheet)


def _is_named_aside(part: Part) -> bool:
    """As a sheet called "Targets" or "Pets" is, which may have the register's own headers."""
    draft = part.draft
    keywords = keywords_of(re.sub(r"\d+", " ", draft.sheet or ""))
    is_aside = keywords.has("derived", "owned") and keywords.is_only("derived", "owned", "other", "dog", "common")
    return is_aside and draft.is_clinic and bool(part.dogs) and not draft.is_kept and not draft.layout.constants


def _ask_if_counted(part: Part) -> Question:
    sheet = str(part.draft.sheet)
    text = Message("questions.sheet_named_aside")
    return Question(
        text, (leaving_out(sheet), Choice(Message("answers.count_it_too"), {"keep_sheets": [sheet]})), sheet
    )


def _odd_sheets(parts: list[Part]) -> Iterator[Question]:
    """A few rows from the register's own months and wards, under an unknown name, may be its deaths or its cats."""
    main = max(parts, key=lambda part: part.dogs)
    others = [(part, context_of_name(part.draft.sheet or "")) for part in parts if part.draft.sheet != main.draft.sheet]
    # One with a plain name may go on from where the register stops, and so share a month with it.
    named = [part for part, context in others if "name" in context or (not context and len(part.months) > 1)]
    for part in named if len(named) <= 2 and main.draft.is_clinic else ():
        draft = part.draft
        is_own_ward = part.zones == {context_of_name(draft.sheet or "").get("name")}
        is_within = part.months.keys() <= main.months.keys() and (is_own_ward or part.zones <= main.zones)
        is_small = 0 < part.dogs * (8 if is_own_ward else 4) <= main.dogs
        if draft.sheet and is_within and is_small and not draft.is_kept and not draft.layout.constants:
            yield Question(
                Message("questions.small_sheet_of_same_months", sheet=main.draft.sheet),
                (leaving_out(draft.sheet), Choice(Message("answers.more_dogs"), {"keep_sheets": [draft.sheet]})),
                draft.sheet,
            )
