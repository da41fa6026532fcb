from functools import cache

import pytest

from earnotch.core.months import month_label
from earnotch.mail import sending
from earnotch.mail.dispatch import dispatch
from earnotch.mail.order import Order
from earnotch.reports.content.revisions import note_figures
from earnotch.reports.publishing import report_files
from earnotch.uploads.watching import fingerprint
from tests.post_office import LAST_MONTH, PostOffice


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(sending, "RETRY_SECONDS", (0, 0))


@pytest.fixture
def office():
    with PostOffice() as office:
        yield office


@pytest.fixture
def send(programme):
    """Mails a month, with a line of text standing in for each PDF."""

    @cache
    def results_of(month, state):
        return programme.results(month_label(month))

    def send(month=LAST_MONTH, secrets=None, **order):
        workspace = programme.workspace
        results = results_of(month, fingerprint(workspace))
        note_figures(workspace, results)
        for file in report_files(workspace, results):
            workspace.write(file.path, f"{file.city} {file.audience} {file.language}".encode())
        return dispatch(workspace, results, Order(**order), (secrets or {}).get)

    return send
