"""The serve command."""

import os
import signal
import threading
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

import click

from earnotch.cli.options import directory_argument, verbose_option
from earnotch.messages.errors import EarnotchError, UsageError


@click.command()
@directory_argument
@click.option("--port", default=0, type=click.IntRange(0, 65535), help="For Prefect's dashboard. [default: a free one]")
@click.option("--web-port", type=click.IntRange(0, 65535), help="Also serve the web page, on this port of 127.0.0.1.")
@click.option("--watch-only", is_flag=True, help="Only emit upload events, for deployments that run in a work pool.")
@verbose_option
def serve(directory: Path, port: int, web_port: int | None, watch_only: bool, verbose: bool) -> None:
    """Run unattended: load uploads as they arrive, and mail the reports monthly.

    Starts a Prefect server on this machine, unless PREFECT_API_URL names one. Stop it with Ctrl-C or SIGTERM.
    """
    from filelock import FileLock, Timeout

    from earnotch.flows.runtime.session import lasting_session
    from earnotch.settings.workspace import Workspace
    from earnotch.tasks.naming import workspace_key

    workspace = Workspace.open(directory)
    if watch_only and not os.environ.get("PREFECT_API_URL"):
        raise UsageError("--watch-only needs PREFECT_API_URL, to name the server that has the deployments.")
    workspace.state.mkdir(exist_ok=True)
    only_one = FileLock(workspace.state / "serve.lock")
    try:
        only_one.acquire(timeout=0)
    except Timeout:
        raise EarnotchError(f"{workspace.root} is already being served.") from None
    click.echo("Starting...", err=True)
    if not (workspace.settings.mail and workspace.settings.recipient):
        click.echo("Nothing will be mailed until earnotch.toml has [mail] and a [[recipient]].", err=True)
    stop = _stop_on_signals()
    page = nullcontext() if web_port is None else _page(workspace.root, web_port)
    with only_one, page, lasting_session(workspace_key(workspace.root), port, verbose, click.echo) as is_server_up:
        from earnotch.flows.runtime import serving

        if watch_only:
            serving.watch(workspace, stop)
        elif not stop.is_set():
            serving.serve(workspace, stop, is_server_up)


def _page(root: Path, port: int) -> AbstractContextManager[None]:
    from earnotch.web.server import serving_page

    return serving_page(root, "127.0.0.1", port, click.echo)


def _stop_on_signals() -> threading.Event:
    stop = threading.Event()
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        # Under nohup, SIGHUP stays ignored.
        if hasattr(signal, name) and (name != "SIGHUP" or signal.getsignal(signal.SIGHUP) != signal.SIG_IGN):
            # Not set in the handler itself, which may have interrupted a wait that holds the event's lock.
            signal.signal(getattr(signal, name), lambda *_: threading.Thread(target=stop.set).start())
    return stop
