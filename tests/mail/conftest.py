import pytest

from earnotch.core.months import month_label
from earnotch.mail import sending
from earnotch.mail.dispatch import dispatch
from earnotch.mail.order import Order
from earnotch.reports.content.revisions import note_figures
from earnotch.reports.publishing import report_files
from earnotch.uploads.inbox import list_inbox, receive
from earnotch.uploads.journal import Journal
from tests.post_office import LAST_MONTH, PostOffice


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(sending, "RETRY_SECONDS", (0, 0))


@pytest.fixture
def office():
    with PostOffice() as office:
        yield office


@pytest.fixture(scope="session")
def results_of():
    """Most tests here differ only in their mail settings, so they share what was estimated from the same files."""
    known = {}

    def results_of(programme, month):
        workspace = programme.workspace
        files = sorted((entry.file, entry.path.read_bytes()) for entry in list_inbox(workspace))
        key = (month, *files, workspace.settings.model_dump_json(exclude={"mail", "recipient"}))
        if key not in known:
            known[key] = programme.results(month_label(month))
        receive(workspace, Journal(workspace))
        return known[key]

    return results_of


@pytest.fixture
def send(programme, results_of):
    """Mails a month, with a line of text standing in for each PDF."""

    def send(month=LAST_MONTH, secrets=None, **order):
        workspace, results = programme.workspace, results_of(programme, month)
        note_figures(workspace, results)
        for file in report_files(workspace, results):
            workspace.write(file.path, f"{file.city} {file.audience} {file.language}".encode())
        return dispatch(workspace, results, Order(**order), (secrets or {}).get)

    return send
