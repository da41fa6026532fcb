"""A programme's workspace. Each method imports what it needs, so that `status` does not pay for Prefect."""

import threading
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from earnotch.core.months import month_label
from earnotch.core.progress import announce
from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.settings.workspace import SETTINGS_FILE, Workspace

if TYPE_CHECKING:
    import polars as pl

    from earnotch.api.accounts import Accounts
    from earnotch.api.checking import CheckedFile
    from earnotch.api.view import View
    from earnotch.sheets.preview import Preview
    from earnotch.tasks.summary import RunSummary
    from earnotch.uploads.journal import Upload


class Programme:
    """It holds nothing open and reads the settings at each call, so it may be kept for as long as is convenient.

    Months are written YYYY-MM. `verbose` shows Prefect's logs.
    """

    def __init__(self, root: str | Path, *, verbose: bool = False) -> None:
        self.root = Workspace.open(root).root
        self._verbose = verbose

    def __repr__(self) -> str:
        return f"Programme({str(self.root)!r})"

    @classmethod
    def create(
        cls,
        root: str | Path,
        *,
        name: str | None = None,
        city: str | None = None,
        register_complete: bool | None = None,
    ) -> "Programme":
        """Make an empty workspace. The city is named after the folder, and the programme after the city, by default."""
        from earnotch.scaffold.starter import write_starter

        if cls.exists(root):
            raise UsageError(Message("commands.already_a_workspace", folder=root))
        city = (city or "").strip() or Path(root).resolve().name or "My city"
        write_starter(Path(root), (name or "").strip() or f"{city} ABC", city, register_complete)
        return cls(root)

    @property
    def workspace(self) -> Workspace:
        return Workspace.open(self.root)

    def preview(self, kind: str, name: str, content: bytes) -> "Preview":
        """How `upload` would read a file. Nothing is stored, and a refusal is one of its problems."""
        from earnotch.api.uploads import preview_upload

        return preview_upload(self.workspace, kind, name, content)

    def upload(self, kind: str, name: str, content: bytes) -> str:
        """Put a file in the inbox for the next run, and return its path there. Raises RefusedFileError."""
        from earnotch.api.uploads import upload

        return upload(self.workspace, kind, name, content)

    def run(self, month: str | None = None, report: bool = True, *, send: bool = False) -> "RunSummary":
        """Pull the sources, load what is new, estimate, and write the tables and reports. It waits for another run."""
        from earnotch.api.runs import run_flow
        from earnotch.mail.order import Order

        if send and not report:
            raise UsageError(Message("commands.send_without_report"))
        return run_flow(self.workspace, month, report, self._verbose, pull=True, order=Order() if send else None)

    def rebuild(self, month: str | None = None, report: bool = True) -> "RunSummary":
        """Make the warehouse again from the archive, and run."""
        from earnotch.api.runs import run_flow
        from earnotch.sql.warehouse import discard_warehouse

        workspace = self.workspace
        workspace.month(month)
        with workspace.lock("run", on_wait=lambda: announce("Waiting for another run to finish")):
            discard_warehouse(workspace)
        return run_flow(workspace, month, report, self._verbose)

    def send(
        self,
        month: str | None = None,
        *,
        dry_run: bool = False,
        again: bool = False,
        to: tuple[str, ...] | list[str] = (),
        force: bool = False,
    ) -> "RunSummary":
        """Bring the reports up to date with the inbox, and mail them to those who have not had them."""
        from earnotch.api.runs import reviewed_reports, run_flow
        from earnotch.mail.order import Order

        workspace = self.workspace
        reviewed = () if dry_run else reviewed_reports(workspace, month)
        only = (to,) if isinstance(to, str) else tuple(to)
        order = Order(reviewed=reviewed, again=again, force=force, dry_run=dry_run, to=only)
        return run_flow(workspace, month, True, self._verbose, order=order)

    def table(self, name: str, month: str | None = None) -> "pl.DataFrame":
        """An output table of the run for `month` (by default the latest run), with its CSV file's rows and columns."""
        from earnotch.reports.exports.reading import read_table

        return read_table(self.workspace, name, month)

    def status(self) -> dict[str, Any]:
        """What `earnotch status --json` prints. It never waits for a run."""
        from earnotch.api.status import workspace_status

        return workspace_status(self.workspace)

    def retract(self, upload: int | str, *, undo: bool = False) -> "Upload":
        """Withdraw an upload, given its number or its file's name. The next run updates the results."""
        from earnotch.api.uploads import retract

        return retract(self.workspace, str(upload), undo)

    # The rest serves the commands and the web page. It is not public, and may change.

    @staticmethod
    def exists(root: str | Path) -> bool:
        return (Path(root) / SETTINGS_FILE).exists()

    @classmethod
    def demo(cls, root: Path, seed: int, report: bool, verbose: bool) -> tuple["RunSummary", "pl.DataFrame"]:
        """Write a simulated city's workspace and run it. Also returns each zone's estimate beside the truth."""
        from earnotch.scaffold.demo.truth import comparison
        from earnotch.scaffold.demo.uploads import LAST_MONTH, write_demo

        announce("Simulating a city")
        history = write_demo(root, seed)
        summary = cls(root, verbose=verbose).run(month_label(LAST_MONTH), report)
        return summary, comparison(history, summary.results)

    @staticmethod
    def check(path: Path, kind: str, root: Path | None) -> "CheckedFile":
        """How a file would be read, in that workspace or in none."""
        from earnotch.api.checking import CheckedFile

        return CheckedFile(path, kind, Workspace.open(root) if root else None)

    def view(self, cities: Iterable[str] | None = None) -> "View":
        """The workspace for an account that is limited to these cities."""
        from earnotch.api.view import View

        return View(self.workspace, cities)

    @property
    def accounts(self) -> "Accounts":
        from earnotch.api.accounts import Accounts

        return Accounts(self.root)

    def set_conventions(self, timezone: str, date_order: str, language: str) -> None:
        from earnotch.settings.editing import set_keys

        set_keys(self.workspace, "programme", {"timezone": timezone, "date_order": date_order, "language": language})

    @property
    def has_recipients(self) -> bool:
        settings = self.workspace.settings
        return bool(settings.mail and settings.recipient)

    def recent_mail(self) -> list[str]:
        from earnotch.api.status import mail_lines

        return mail_lines(self.workspace)

    def sign_in(self, browse: Callable[[str, str], str]) -> None:
        """To the mail provider. `browse` is given a link and a login, and returns the address at which that ended."""
        from earnotch.mail.oauth import sign_in
        from earnotch.tasks.secrets import find_secret

        sign_in(self.workspace, browse, find_secret)

    def send_test(self, email: str) -> None:
        from earnotch.mail.sending import send_test
        from earnotch.tasks.secrets import find_secret

        send_test(self.workspace, email, find_secret)

    def serve(
        self,
        stop: threading.Event,
        port: int,
        watch_only: bool,
        page: AbstractContextManager[None],
        tell: Callable[[str], None],
    ) -> None:
        """Run unattended until `stop` is set. `page` is entered once no other `serve` can have the workspace."""
        from earnotch.api.runs import serve

        serve(self.workspace, stop, port, watch_only, page, self._verbose, tell)
