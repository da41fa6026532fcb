"""From the results to the files in out/, and from those to their recipients."""

from earnotch.core.progress import announce
from earnotch.evaluation.results import Results
from earnotch.mail.dispatch import Mailing, dispatch
from earnotch.mail.order import Order
from earnotch.mail.record import MailRecord
from earnotch.reports import publishing
from earnotch.reports.content.revisions import note_figures
from earnotch.reports.exports import database, tables
from earnotch.settings.workspace import Workspace
from earnotch.tasks.secrets import find_secret
from earnotch.tasks.step import Step


@Step
def write_tables(workspace: Workspace, results: Results) -> None:
    announce("Writing tables")
    note_figures(workspace, results)
    tables.write_tables(workspace, results)
    database.write_database(workspace, results)


@Step
def prepare_reports(workspace: Workspace, results: Results) -> list[publishing.RenderJob]:
    return publishing.prepare(workspace, results, MailRecord(workspace).stated_before(results.month))


@Step
def render(job: publishing.RenderJob) -> publishing.Rendered:
    return publishing.render(job)


@Step
def publish(workspace: Workspace, rendered: publishing.Rendered) -> None:
    publishing.publish(workspace, rendered)


@Step
def mail(workspace: Workspace, results: Results, order: Order) -> Mailing:
    if order.reports and not order.dry_run:
        announce("Mailing")
    return dispatch(workspace, results, order, find_secret)
