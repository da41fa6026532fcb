"""Changing earnotch.toml on a user's behalf. Comments are kept, and settings that would be refused are not written."""

import shutil
from collections.abc import Callable, Iterator, Mapping, MutableMapping
from contextlib import contextmanager
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable, Table

from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.settings.loading import parse_settings, settings_text
from earnotch.settings.workspace import SETTINGS_FILE, Workspace

Values = Mapping[str, Any]


def add_table(workspace: Workspace, array: str, values: Values, comment: str | None = None) -> None:
    """Append to an array such as "layout" or "checks.accept", unless its last table is the same. None is left out."""
    with _editing(workspace) as document:
        _append(document, array, {key: value for key, value in values.items() if value is not None}, comment)


def remove_tables(workspace: Workspace, array: str, is_meant: Callable[[Values], bool]) -> None:
    with _editing(workspace) as document:
        tables = _find(document, array) or []
        for position in reversed(range(len(tables))):
            if is_meant(tables[position].unwrap()):
                notes = _take_closing_notes(tables[position])
                del tables[position]
                if text := "".join(item.as_string() for _, item in notes).strip():
                    document.add(tomlkit.ws(f"\n{text}\n"))


def set_keys(workspace: Workspace, table: str, values: Values) -> None:
    """In a table such as "programme". None removes a key."""
    with _editing(workspace) as document:
        _update(document.setdefault(table, tomlkit.table()), values)


def set_city_keys(workspace: Workspace, city: str, values: Values) -> None:
    """In that city's [[city]], which is added if there is none. A mapping adds to the one that is there."""
    key = workspace.settings.city_key
    with _editing(workspace) as document:
        if own := next((table for table in document.get("city", ()) if key(table["name"]) == key(city)), None):
            _update(own, values)
        else:
            _append(document, "city", {"name": city, **values}, None)


@contextmanager
def _editing(workspace: Workspace) -> Iterator[tomlkit.TOMLDocument]:
    path = (workspace.root / SETTINGS_FILE).resolve()
    with workspace.lock("settings"), workspace.replacing(path, keep_if_same=True) as draft:
        text = settings_text(path)
        parse_settings(text)
        try:
            document = tomlkit.parse(text.replace("\r\n", "\n").rstrip("\n") + "\n")
            yield document
            draft.write_text(document.as_string(), encoding="utf-8", newline="\r\n" if "\r\n" in text else "\n")
        except (TOMLKitError, UnicodeError) as error:
            raise UsageError(Message("settings.not_editable", file=SETTINGS_FILE, reason=str(error))) from None
        parse_settings(settings_text(draft), is_change=True)
        shutil.copymode(path, draft)


def _find(document: tomlkit.TOMLDocument, dotted: str) -> Any:
    found: Any = document
    for name in dotted.split("."):
        found = None if found is None else found.get(name)
    return found


def _append(document: tomlkit.TOMLDocument, array: str, values: Values, comment: str | None) -> None:
    tables, (parent, _, name) = _find(document, array), array.rpartition(".")
    if tables and tables[-1].unwrap() == tomlkit.item(dict(values)).unwrap():
        return
    if isinstance(tables, Array):
        tables.append(_inline(values))
    elif parent and isinstance(document.get(parent), InlineTable):
        document[parent][name] = _inline([values])
    else:
        # As text at the end, since tomlkit would put it between the next section and that section's comments.
        note = f"# {' '.join(''.join(c if c.isprintable() else ' ' for c in comment).split())}\n" if comment else ""
        lines = "".join(f"{tomlkit.key(key).as_string()} = {_inline(one).as_string()}\n" for key, one in values.items())
        document.body.append((None, tomlkit.ws(f"\n[[{array}]]\n{note}{lines}")))


def _inline(value: Any) -> Any:
    if isinstance(value, Mapping):
        table = tomlkit.inline_table()
        table.update({key: _inline(inner) for key, inner in value.items()})
        return table
    if isinstance(value, list | tuple):
        items = tomlkit.array()
        items.extend(_inline(inner) for inner in value)
        return items
    return tomlkit.item(value)


def _update(table: MutableMapping[str, Any], values: Values) -> None:
    """A new key goes above the closing comments, which are often later sections waiting to be uncommented."""
    notes = _take_closing_notes(table)
    for key, value in values.items():
        if value is None:
            table.pop(key, None)
        elif isinstance(value, Mapping) and key in table:
            _update(table[key], value)
        else:
            table[key] = _inline(value)
    if isinstance(table, Table):
        table.value.body.extend(notes)


def _take_closing_notes(table: object) -> list[Any]:
    body = table.value.body if isinstance(table, Table) else []
    end = max((position + 1 for position, (key, _) in enumerate(body) if key is not None), default=0)
    if end and isinstance(body[end - 1][1], Table | AoT):
        return []
    notes, body[end:] = body[end:], []
    return notes
