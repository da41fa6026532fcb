"""Commands that keep running: serve and web."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path

import click

from earnotch.cli.options import directory_argument, open_programme, verbose_option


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
    programme = open_programme(directory, verbose)
    click.echo("Starting...", err=True)
    if not programme.has_recipients:
        click.echo("Nothing will be mailed until earnotch.toml has [mail] and a [[recipient]].", err=True)
    page = nullcontext() if web_port is None else _page(programme.root, "127.0.0.1", web_port)
    with _stopped_by_signals() as stop:
        programme.serve(stop, port, watch_only, page, click.echo)


@click.command()
@directory_argument
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", default=8420, type=click.IntRange(0, 65535), show_default=True, help="0 takes a free one.")
def web(directory: Path, host: str, port: int) -> None:
    """Serve the web page: upload, see the figures, put right and send.

    DIR may be a new folder. Until there is a manager, it prints a link that makes one. Stop it with Ctrl-C.
    """
    from earnotch.api import Programme

    if Programme.exists(directory):
        Programme(directory)  # Wrong settings are told of here, before anyone opens the page.
    directory.mkdir(parents=True, exist_ok=True)
    with _stopped_by_signals() as stop, _page(directory, host, port):
        while not stop.wait(1):  # On Windows, a wait without end would keep out Ctrl-C.
            pass


def _page(root: Path, host: str, port: int) -> AbstractContextManager[None]:
    from earnotch.web.server import serving_page

    return serving_page(root, host, port, click.echo)


@contextmanager
def _stopped_by_signals() -> Iterator[threading.Event]:
    stop, numbers = threading.Event(), [signal.SIGINT, signal.SIGTERM]
    # Under nohup, SIGHUP stays ignored.
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        numbers.append(signal.SIGHUP)
    # Not set in the handler itself, which may have interrupted a wait that holds the event's lock.
    before = {number: signal.signal(number, lambda *_: threading.Thread(target=stop.set).start()) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
