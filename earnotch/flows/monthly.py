"""The main job."""

from prefect import flow

from earnotch.flows.fan_out import fan_out
from earnotch.progress import announce
from earnotch.reports.summary import RunSummary, summarise
from earnotch.tasks import steps
from earnotch.tasks.steps import whole
from earnotch.workspace import Workspace


@flow(name="earnotch-run", persist_result=False)
def run(workspace: str, month: str | None = None, report: bool = True) -> RunSummary:
    """Load what is new in the inbox, estimate every month up to `month` (YYYY-MM), and write tables and reports."""
    home = Workspace.open(workspace)
    with home.lock("run", on_wait=lambda: announce("Waiting for another run to finish")):
        return run_locked(home, home.month(month), report)


def run_locked(workspace: Workspace, month: int, report: bool) -> RunSummary:
    """The caller holds the workspace's run lock."""
    home = whole(workspace)
    batches = steps.plan_intake(home)
    for readings in fan_out(workspace, steps.read_files, batches, "Reading files"):
        steps.load(home, whole(readings))
    results = steps.evaluate(home, month)
    steps.write_tables(home, whole(results))
    if report:
        for rendered in fan_out(workspace, steps.render, steps.plan_reports(home, whole(results)), "Writing reports"):
            steps.publish(home, whole(rendered))
    return summarise(workspace, results, files_read=sum(len(batch.uploads) for batch in batches), report=report)
