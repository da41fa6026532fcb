"""The messages in the code and their English, held against each other."""

import ast
import re
from string import Formatter

import pytest

from earnotch.messages.wording import SOURCES, entries
from earnotch.schemas.inputs.kinds import KINDS

PACKAGE = SOURCES.parents[1]
ENTRIES = {
    f"{path.stem}.{name}": entry
    for path in SOURCES.glob("*.toml")
    if path.stem != "terms"
    for name, entry in entries(path.stem).items()
}
_OF_THE_TERMINAL = r"\[\[?[a-z_.]+\]|\.toml|\"earnotch |\bfolder\b|\binbox\b|\w+ = |--[a-z]|[a-z]+_[a-z]+"


@pytest.fixture(scope="module")
def nodes():
    return [node for path in PACKAGE.rglob("*.py") for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]


def values_of(entry):
    names = {name for template in entry.values() for _, name, _, _ in Formatter().parse(template) if name}
    return names | ({"n"} if "other" in entry else set())


def ids_in(node):
    if isinstance(node, ast.IfExp):
        return ids_in(node.body) + ids_in(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) else []


def test_every_message_has_its_english_and_the_values_that_it_needs(nodes):
    calls = [node for node in nodes if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Message"]
    wanting = []
    for call in calls:
        given = {keyword.arg for keyword in call.keywords}
        for id in ids_in(call.args[0]):
            if id not in ENTRIES or not (None in given or values_of(ENTRIES[id]) <= given):
                wanting.append(ast.unparse(call))
    assert calls and wanting == []


def test_no_english_is_left_without_a_use(nodes):
    """An ID may be made of a prefix and a code, as in f"checks.{check}"."""
    written = {node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    written |= {node.arg for node in nodes if isinstance(node, ast.keyword) and node.arg}
    written |= {code for text in written for code in re.findall(r"`(\w+)`", text)}
    for path in (*PACKAGE.rglob("*.sql"), *PACKAGE.rglob("*.html")):
        written |= set(re.findall(r"\w+\.\w+", path.read_text(encoding="utf-8")))
    prefixes = [text for text in written if re.fullmatch(r"\w+\.\w*", text) and text[-1] in "._"]
    unused = [id for id in ENTRIES.keys() - written if not id.startswith(tuple(prefixes))]
    assert unused == []


def test_entries_have_only_the_keys_that_are_worded():
    shapes = [{"text"}, {"one", "other"}, set()]
    assert [id for id, entry in ENTRIES.items() if entry.keys() - {"terminal", "page"} not in shapes] == []


def test_the_page_sends_nobody_to_the_settings_file_a_folder_or_a_command():
    """The settings file's own faults, and those of its mail server and sources, are put right in that file."""
    shown = {
        id: re.sub(r"\{.*?\}", "", " ".join(template for key, template in entry.items() if key != "terminal"))
        for id, entry in ENTRIES.items()
        if id.partition(".")[0] not in ("settings", "commands", "calculators")
    }
    assert {id: text for id, text in shown.items() if re.search(_OF_THE_TERMINAL, text)} == {}


def test_every_kind_and_every_column_has_a_name():
    assert {name for kind in KINDS.values() for name in kind.field_names} <= entries("terms")["field"].keys()
    assert entries("terms")["kind"].keys() == KINDS.keys()
