"""Which runs a workspace has had, as told by what they wrote."""

from functools import lru_cache
from pathlib import Path

from earnotch.core.months import month_label, parse_month
from earnotch.core.names import natural_order
from earnotch.reports.exports.database import database_path
from earnotch.reports.exports.reading import read_table
from earnotch.scaffold.demo import uploads as demo
from earnotch.settings.workspace import SETTINGS_FILE, Workspace


def usual_month(workspace: Workspace) -> int:
    """The last complete one. The demo stays at the end of its records."""
    month = workspace.month(None)
    programme = workspace.settings.programme
    return min(month, demo.LAST_MONTH) if programme.simulated and programme.city == demo.CITY else month


def run_months(workspace: Workspace) -> list[int]:
    written = (workspace.root / "out").glob("[0-9][0-9][0-9][0-9]-[0-9][0-9]/problems.csv")
    return sorted(parse_month(path.parent.name) for path in written)


def latest_month(workspace: Workspace) -> int | None:
    """The last complete month that has been run; failing that, the month that is not over."""
    months, complete = run_months(workspace), workspace.month(None)
    return max((month for month in months if month <= complete), default=months[-1] if months else None)


def edition(workspace: Workspace) -> int:
    """It changes whenever a run has written its tables."""
    path = database_path(workspace)
    return path.stat().st_mtime_ns if path.exists() else 0


def last_change(workspace: Workspace) -> int:
    """When an upload was last taken in or retracted, or the settings changed, on the clock of `edition`."""
    paths = (workspace.archive / "journal.json", workspace.root / SETTINGS_FILE)
    return max(path.stat().st_mtime_ns for path in paths if path.exists())


def estimated_cities(workspace: Workspace, month: int | None) -> list[str]:
    return _cities(workspace.root, month, edition(workspace)) if month else []


@lru_cache(maxsize=16)
def _cities(root: Path, month: int, edition: int) -> list[str]:
    return sorted(read_table(Workspace.open(root), "cohorts", month_label(month))["city"].unique(), key=natural_order)
