"""The uploads and what holds mail, for whoever cannot wait for a run."""

import json
from collections.abc import Sequence
from typing import Any

from filelock import Timeout

from earnotch.checks.checking import open_problems
from earnotch.messages.problems import Problem, describe
from earnotch.settings.workspace import Workspace
from earnotch.sql.warehouse import Warehouse, open_warehouse

_FILE = "standing.json"
_PATIENCE_SECONDS = 1
"""Enough for another look at the warehouse to end."""


def standing(workspace: Workspace) -> tuple[list[dict[str, Any]], list[str]]:
    """The rows of `upload_status`, and the blocking problems. During a run, they are as the last one left them."""
    noted = _noted(workspace)
    if not workspace.warehouse.exists():
        return [], []
    try:
        if not workspace.is_locked("run"):
            with open_warehouse(workspace, timeout=_PATIENCE_SECONDS) as warehouse:
                noted = _look(workspace, warehouse, noted["found"])
    except Timeout:
        pass
    return noted["uploads"], noted["blocking"]


def note_standing(workspace: Workspace, warehouse: Warehouse, month: int, found: Sequence[Problem]) -> None:
    """`found` are the problems that only a run looks for. Those of a run for an earlier month do not count."""
    noted = _noted(workspace)
    blocking = (
        [one.to_row() for one in found if one.severity == "blocking"] if month >= noted["month"] else noted["found"]
    )
    now = _look(workspace, warehouse, blocking) | {"month": max(month, noted["month"]), "found": blocking}
    workspace.write_note(workspace.state / _FILE, now)


def _look(workspace: Workspace, warehouse: Warehouse, found: list[dict[str, Any]]) -> dict[str, Any]:
    problems = open_problems(warehouse, workspace.settings, [Problem.from_row(one) for one in found])
    uploads = json.loads(warehouse.table("upload_status").write_json())
    return {"uploads": uploads, "blocking": describe(problems.filter(severity="blocking"))}


def _noted(workspace: Workspace) -> dict[str, Any]:
    return workspace.read_note(workspace.state / _FILE) or {"month": 0, "found": [], "uploads": [], "blocking": []}
