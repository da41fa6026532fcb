"""Keeping an answer as a [[layout]], so that it is given once."""

import json
from collections.abc import Iterator, Mapping
from glob import escape
from pathlib import PurePosixPath
from typing import Any

from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.messages.questions import Choice, Question
from earnotch.schemas.inputs.kind import Kind
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.settings.editing import add_table
from earnotch.settings.inputs import DATE_PARTS, NOTHING
from earnotch.settings.workspace import Workspace
from earnotch.sheets.preview import Preview


def save_answer(workspace: Workspace, preview: Preview, question: Question, choice: Choice) -> None:
    _save(workspace, preview, choice.layout, question.is_about_form, f"{question.column or 'Answer'}: {choice.label}")


def save_column(workspace: Workspace, preview: Preview, header: str, field: str) -> None:
    fields = pointable_fields(KINDS[preview.file.partition("/")[0]])
    if field not in fields:
        raise UsageError(Message("uploads.unknown_field", field=field, fields=fields))
    told = preview.layout.read_as
    replaced = {other: NOTHING for other, name in told.items() if name == field != NOTHING}
    _save(workspace, preview, {"read_as": replaced | {header: field}}, True, None)


def pointable_fields(kind: Kind) -> list[str]:
    return list(dict.fromkeys([*(name for name in kind.field_names if name != "submission_id"), *DATE_PARTS, NOTHING]))


def answer_lines(question: Question) -> Iterator[str]:
    """Each choice as comments for a [[layout]], to be answered by taking the # off one."""
    for choice in question.choices:
        yield f"# For: {choice}"
        for key, value in choice.layout.items():
            entries = (
                {f"{key}.{_toml(name)}": own for name, own in value.items()}
                if isinstance(value, Mapping)
                else {key: value}
            )
            yield from (f"#   {name} = {_toml(own)}" for name, own in entries.items())


def _toml(value: object) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{_toml(key)} = {_toml(own)}' for key, own in value.items())} }}"
    return json.dumps(value, ensure_ascii=False)


def _save(workspace: Workspace, preview: Preview, keys: Mapping[str, Any], is_for_form: bool, why: str | None) -> None:
    files = (
        f"{escape(str(PurePosixPath(preview.file).parent))}/*" if is_for_form and preview.form else escape(preview.file)
    )
    comment = why and " ".join("".join(char if char.isprintable() else " " for char in why).split())
    add_table(workspace, "layout", {"files": files, "headers": list(preview.form) or None, **keys}, comment)
