"""The uploads and what holds mail, for whoever cannot wait for a run."""

import json
from collections.abc import Sequence
from typing import Any

import polars as pl
from filelock import Timeout

from earnotch.checks.checking import open_problems
from earnotch.messages.problems import Problem, describe
from earnotch.settings.workspace import Workspace
from earnotch.sql.warehouse import Warehouse, open_warehouse

_FILE = "standing.json"
_PATIENCE_SECONDS = 1
"""Enough for another look at the warehouse to end."""


def uploads_and_blocking(workspace: Workspace) -> tuple[list[dict[str, Any]], list[str]]:
    """The rows of `upload_status`, and the blocking problems. During a run, they are as the last one left them."""
    saved = _saved(workspace)
    if not workspace.warehouse.exists():
        return [], []
    try:
        if not workspace.is_locked("run"):
            with open_warehouse(workspace, timeout=_PATIENCE_SECONDS) as warehouse:
                saved = _snapshot(warehouse, _problems_with(workspace, warehouse, saved["found"]))
    except Timeout:
        pass
    return saved["uploads"], saved["blocking"]


def save_snapshot(
    workspace: Workspace, warehouse: Warehouse, month: int, found: Sequence[Problem], problems: pl.DataFrame
) -> None:
    """`found` are those of `problems` that only a run looks for. Those of a run for an earlier month do not count."""
    saved = _saved(workspace)
    if month >= saved["month"]:
        saved = {"month": month, "found": [one.to_row() for one in found if one.severity == "blocking"]}
    else:
        problems = _problems_with(workspace, warehouse, saved["found"])
    workspace.write_note(workspace.state / _FILE, saved | _snapshot(warehouse, problems))


def _problems_with(workspace: Workspace, warehouse: Warehouse, found: list[dict[str, Any]]) -> pl.DataFrame:
    return open_problems(warehouse, workspace.settings, [Problem.from_row(one) for one in found])


def _snapshot(warehouse: Warehouse, problems: pl.DataFrame) -> dict[str, Any]:
    uploads = json.loads(warehouse.table("upload_status").write_json())
    return {"uploads": uploads, "blocking": describe(problems.filter(severity="blocking"))}


def _saved(workspace: Workspace) -> dict[str, Any]:
    return workspace.read_note(workspace.state / _FILE) or {"month": 0, "found": [], "uploads": [], "blocking": []}
