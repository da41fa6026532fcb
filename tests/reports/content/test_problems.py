import ast
import re
from pathlib import Path

import pytest
from tests.reports.i18n.test_language import language

import earnotch
from earnotch.checks.implausible import _WORDINGS
from earnotch.messages.problems import Problem, describe, problem_table
from earnotch.reports.content.problems import describe_in, explain
from earnotch.reports.content.remedies import wordings

GAP = Problem("blocking", "missing_month", "No records.", city="Kota", month="2025-01", last_month="2025-03")
CELL = Problem("error", "row_set_aside", "Not a date.", "releases/a.xlsx", "May", 41, "Date", "{31/02}")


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
    found = {wording.check or name for name, wording in _WORDINGS.items()}
    for call in (node for node in nodes if isinstance(node, ast.Call)):
        position = positions.get(getattr(call.func, "id", None) or getattr(call.func, "attr", None))
        given = [word.value for word in call.keywords if word.arg == "check"]
        given += [] if position is None else call.args[position : position + 1]
        found |= {node.value for node in given if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    for path in package.rglob("*.sql"):
        found |= set(re.findall(r"'(\w+)' as .check", path.read_text(encoding="utf-8")))
    return {check for check in found if check.isidentifier()}


def test_every_check_has_its_own_wording_and_remedy():
    checks = checks_in_the_source()
    assert {"file_refused", "missing_month"} <= checks
    assert checks - set(wordings(language("ru"))) == set()


def test_english_readers_get_the_message_itself():
    problems = problem_table([GAP, CELL])
    assert describe_in(problems, language("en")) == describe(problems)
    assert explain(vars(CELL), language("en")).place == 'releases/a.xlsx, sheet "May", row 41, "Date"'


@pytest.mark.parametrize(
    ("code", "problem", "parts"),
    [
        ("ru", GAP, ["Kota, январь 2025 – март 2025: ", "Загрузите их", "No records."]),
        ("hi", CELL, ['releases/a.xlsx, शीट "May", पंक्ति 41, "Date": ', "({31/02})", "फ़ाइल सुधारें"]),
    ],
)
def test_other_readers_get_the_place_and_the_remedy_in_their_language(code, problem, parts):
    [line] = describe_in(problem_table([problem]), language(code))
    assert all(part in line for part in parts), line
