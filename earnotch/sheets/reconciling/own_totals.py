"""What was read must agree with the file's own totals, and a table that was not read must be harmless."""

from dataclasses import replace
from itertools import accumulate

import numpy as np

from earnotch.messages import Message
from earnotch.messages.questions import Choice, Question
from earnotch.sheets.reconciling.findings import Findings, Part
from earnotch.sheets.reconciling.summaries import compare_tables
from earnotch.sheets.shaping.cell_text import are_dates
from earnotch.sheets.shaping.draft import Check, Draft, leaving_out
from earnotch.sheets.shaping.keywords import keywords_of
from earnotch.sheets.shaping.titles import context_of_name

_LIST_OF_CHOICES = 30
_NOT_COUNTED = {"cat", "died", "kept", "caught", "vaccinated"}


def reconcile(parts: list[Part], unread: list[Draft]) -> Findings:
    found = Findings(parts)
    if len(parts) > 1:
        compare_tables(found)
    for number, part in enumerate(found.counted):
        _compare_totals(found, part, found.counted[:number])
    for draft in unread:
        _account_for_table(found, draft)
    return found


def _compare_totals(found: Findings, part: Part, earlier: list[Part]) -> None:
    draft = part.draft
    if not draft.checks or not draft.match:
        return
    read = set(draft.sources(draft.match.columns.values()))
    checks = [check for check in draft.checks if check.is_across or not check.column or check.column in read]
    differing = [check for check in checks if check.stated != check.found]
    if differing:
        # A total may leave out the dogs that died, or take in the tables above.
        grand = set(accumulate((other.dogs for other in reversed(earlier)), initial=part.dogs))
        differing = [check for check in differing if check.is_across or grand.isdisjoint(_figures_beside(draft, check))]
    if not differing:
        found.agreements += [True] * bool(checks)
        return
    first = differing[0]
    text = Message("questions.total_disagrees", stated=first.stated, found=first.found)
    found.disagree(draft, text, first.row, draft.header(first.column) or None)


def _figures_beside(draft: Draft, check: Check) -> set[float]:
    stated = [other.stated for other in draft.checks if other.row == check.row and not other.is_across]
    return {*stated, sum(stated), sum(stated[:2])} if check.stated > check.found or len(stated) == 1 else set()


def _account_for_table(found: Findings, draft: Draft) -> None:
    sums = np.nansum(draft.matrix(draft.count_columns), axis=0) if draft.count_columns else np.array([])
    dogs = sum(part.dogs for part in found.counted)
    has_own_sheet = all(draft.sheet != part.draft.sheet for part in found.counted)
    text = Message("questions.table_not_read", kind=draft.kind.name)
    if dogs and dogs in (*sums, sums.sum(), sums[:2].sum()):
        found.agreements.append(True)
        found.note_summary(draft)
    elif not _may_hold_records(draft) or (draft.layout.trust_rows and not has_own_sheet):
        found.note_unread(draft, text)
    else:
        doubt = draft.doubts[0] if draft.doubts else Question(text, sheet=draft.sheet)
        leave_out = Choice(Message("answers.leave_out_table"), {"trust_rows": True})
        choices = (*doubt.choices, leaving_out(draft.sheet) if draft.sheet and has_own_sheet else leave_out)
        is_about_form = doubt.is_about_form and has_own_sheet
        found.questions.append(replace(doubt, choices=choices, check="sheet_not_read", is_about_form=is_about_form))


def _may_hold_records(draft: Draft) -> bool:
    if draft.is_summary or _NOT_COUNTED & {*draft.above("topic"), context_of_name(draft.sheet or "").get("topic")}:
        return False
    has_dates = draft.is_wide or any(are_dates(draft.sample(column)) for column in draft.table.headers)
    has_counts = any(field.type == "count" and draft.sample(column) for column, field in draft.fields.items())
    is_other = keywords_of(draft.sheet or "").is_only("other")
    return not is_other and (has_dates or has_counts or (draft.lists_dogs and draft.cells.height > _LIST_OF_CHOICES))
