"""The state of a workspace, for the status command."""

from typing import Any

import polars as pl

from earnotch.intake.inbox import waiting_files
from earnotch.problems import describe
from earnotch.sql.warehouse import open_warehouse
from earnotch.workspace import Workspace


def workspace_status(workspace: Workspace) -> dict[str, Any]:
    uploads, blocking = [], []
    if workspace.warehouse.exists():
        with open_warehouse(workspace) as warehouse:
            uploads = warehouse.table("upload_status").to_dicts()
            blocking = describe(warehouse.table("open_problems").filter(pl.col("severity") == "blocking"))
    months = sorted(path for path in (workspace.root / "out").glob("[0-9][0-9][0-9][0-9]-[0-9][0-9]") if path.is_dir())
    return {
        "programme": workspace.settings.programme.name,
        "uploads": uploads,
        "rows_kept": sum(upload["rows_kept"] for upload in uploads if upload["status"] == "loaded"),
        "rows_set_aside": sum(upload["rows_set_aside"] for upload in uploads if upload["status"] == "loaded"),
        "waiting": waiting_files(workspace),
        "blocking": blocking,
        "reports": {month.name: sorted(path.name for path in month.glob("*.pdf")) for month in months},
    }
