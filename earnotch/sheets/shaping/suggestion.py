"""What to say of a table that was not recognised: why, what to ask, and a [[layout]] to paste."""

import json

from earnotch.core.names import closest, words
from earnotch.messages import Message, quoted
from earnotch.messages.questions import Choice, Question
from earnotch.schemas.inputs.kind import Field
from earnotch.settings.inputs import DATE_PARTS
from earnotch.sheets.shaping.cell_text import are_dates, are_numbers
from earnotch.sheets.shaping.date_choices import date_choices, is_date_out
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.folders import misfiled, other_kind
from earnotch.sheets.shaping.headers import column_named
from earnotch.sheets.shaping.titles import context_of_name
from earnotch.sheets.shaping.total_columns import needs_number

_MOST_CHOICES = 5


def why_unrecognised(draft: Draft) -> Question:
    layout, lacking = draft.layout, _lacking(draft)
    headers = list(map(quoted, draft.typed.headers.values()))[:25]
    if absent := [header for header in layout.columns.values() if not column_named(draft.typed, header)]:
        text = Message("questions.layout_column_missing", column=absent[0], headers=headers)
        return Question(text)
    if draft.shares and lacking and "date" not in lacking:
        return needs_number(draft, draft.shares[0])
    if not layout.columns and (found := other_kind(draft, None)):
        return Question(misfiled(draft, *found), sheet=draft.sheet)
    names = [Message("questions.field", name=name) for name in lacking]
    fields = Message("common.list", items=names) if lacking else Message("questions.no_shape")
    choices = _choices(draft, lacking[0]) if lacking else ()
    text = Message(
        "questions.field_not_found_among_choices" if choices else "questions.field_not_found",
        fields=fields,
        headers=headers,
        kind=draft.kind.name,
    )
    return Question(text, choices, draft.sheet, is_about_form=all("constants" not in c.layout for c in choices))


def _lacking(draft: Draft) -> list[str]:
    found = {field.name for column, field in draft.fields.items() if column not in draft.spent} | set(
        draft.layout.constants
    )
    lacking = [[group[0] for group in shape.needs if not found & set(group)] for shape in draft.kind.shapes]
    return min(lacking, key=len)


def _choices(draft: Draft, name: str) -> tuple[Choice, ...]:
    if name == "date":
        columns = date_choices(draft)
        if not columns and (named := context_of_name(draft.file_context.file).get("date")):
            return (Choice(Message("answers.month_of_file_name", month=named), {"constants": {"date": named}}),)
    else:
        field = next(field for shape in draft.kind.shapes for field in shape.fields if field.name == name)
        columns = [
            c
            for c in draft.unknown_columns
            if draft.sample(c) and (c in draft.count_columns) == (field.type == "count")
        ]
    return tuple(
        Choice(
            Message("answers.read_column_as", column=draft.quoted([column]), field=name),
            draft.reading(**{name: [column]}),
        )
        for column in columns[:_MOST_CHOICES]
    )


def suggest_layout(draft: Draft) -> str:
    """It only adds to what is recognised, so that pasting it unchanged silences no question and drops no check."""
    taken = {field.name for field in draft.fields.values()}
    free = {f.name: f for shape in draft.kind.shapes for f in shape.fields if f.name not in taken}
    unknown = [column for column in draft.typed.headers if column in draft.unknown_columns and draft.sample(column)]
    guesses = {}
    dates = [column for column in date_choices(draft) if column in unknown]
    if "date" in free and dates and (len(dates) == 1 or is_date_out(draft, dates[0])):
        guesses[dates[0]] = free.pop("date").name
    for column in unknown:
        if column not in guesses and (
            name := next((f.name for f in free.values() if _is_likely(draft, column, f)), None)
        ):
            guesses[column] = free.pop(name).name
    lines = ["[[layout]]", f"files = {_quoted(draft.file_context.file)}"]
    lines += [f'read_as.{_quoted(draft.header(column))} = "{name}"' for column, name in guesses.items()]
    if needed := [name for name in _lacking(draft) if name not in guesses.values()]:
        lines.append(f"# Still needed: {', '.join(needed)}")
    if rest := [
        _quoted(draft.header(column)) for column in unknown if column not in guesses and not _is_plain(draft, column)
    ]:
        lines += [f"# Not read: {', '.join(rest)}", f"# Each may be read as: {', '.join(free)} or nothing"]
    return "\n".join(lines)


def _is_plain(draft: Draft, column: str) -> bool:
    """Whether it needs no layout, as a stage's count or a month's number does not."""
    keywords = draft.keywords(column)
    return (bool(keywords.stage) and not keywords.rest) or keywords.is_only(*DATE_PARTS, "note", "serial")


def _is_likely(draft: Draft, column: str, field: Field) -> bool:
    """Numbers are never guessed at: they are asked about."""
    sample = draft.sample(column)
    if field.type in ("count", "date") or are_dates(sample):
        return False
    if field.type == "choice" and not are_numbers(sample) and all(words(text) in field.choices for text in sample):
        return True
    return field.type != "id" and bool(closest(words(draft.header(column)), field.headers, 0.85))


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
