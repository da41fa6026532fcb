import ast
import re
from pathlib import Path

import pytest

import earnotch
from earnotch.checks.implausible import _RULES
from earnotch.messages import Message, as_written
from earnotch.messages.problems import Problem, check_name, describe, explain, problem_table
from earnotch.messages.wording import entries
from tests.messages.test_language import language

CELL = Problem("error", "row_set_aside", Message("common.not_a_month", text="{31/02}"), "a.xlsx", "May", 41, "Date")
OLD = as_written("No records.")


def checks_in_the_source():
    """Every literal given for a parameter or field named `check`, in Python or SQL, and the expectations' names."""
    package = Path(earnotch.__file__).parent
    paths = set(package.rglob("*.py")) - set((package / "web").rglob("*.py"))
    nodes = [node for path in sorted(paths) for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    positions = {}
    for node in nodes:
        if isinstance(node, ast.FunctionDef):
            names = [argument.arg for argument in node.args.args if argument.arg != "self"]
        elif isinstance(node, ast.ClassDef):
            names = [field.target.id for field in node.body if isinstance(field, ast.AnnAssign)]
        else:
            continue
        if "check" in names:
            positions[node.name] = names.index("check")
    found = {rule.check or name for name, rule in _RULES.items()}
    for call in (node for node in nodes if isinstance(node, ast.Call)):
        position = positions.get(getattr(call.func, "id", None) or getattr(call.func, "attr", None))
        given = [word.value for word in call.keywords if word.arg == "check"]
        given += [] if position is None else call.args[position : position + 1]
        found |= {node.value for node in given if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    for path in package.rglob("*.sql"):
        found |= set(re.findall(r"'(\w+)' as .check", path.read_text(encoding="utf-8")))
    return {check for check in found if check.isidentifier()}


def test_every_check_has_its_own_name():
    checks = checks_in_the_source()
    assert {"file_refused", "missing_month"} <= checks
    assert checks - set(entries("terms")["check"]) == set()
    assert check_name("few_units", language("en")) == "a survey whose assumptions are in doubt"


def test_a_problem_starts_with_its_place():
    [line] = describe(problem_table([CELL]))
    assert line == f'a.xlsx, sheet "May", row 41, "Date": {CELL.message}'
    assert describe(problem_table([CELL]), language("en")) == [line]


def test_other_readers_get_the_whole_problem_in_their_language():
    told = explain(CELL.to_row(), language("hi"))
    assert told.place == 'a.xlsx, शीट "May", पंक्ति 41, "Date"'
    assert "{31/02}" in told.text and "month" not in told.text and told.original is None


@pytest.mark.parametrize("message", [OLD, Message("common.accepted", problem=OLD)])
def test_what_was_stored_in_english_only_is_shown_under_its_checks_name(message):
    problems = problem_table([Problem("blocking", "missing_month", message, city="Kota")])
    assert describe(problems, language("en")) == [f"Kota: {message}"]
    [line] = describe(problems, language("ru"))
    assert line.startswith("Kota: Месяцы без записей клиники") and str(message) in line
