"""Serving the page from a thread, which leaves the signals to the command."""

import os
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import uvicorn
from starlette.types import ASGIApp

from earnotch.core.loopback import is_loopback
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError
from earnotch.web.app import create_app
from earnotch.web.guard import HOSTS_VARIABLE
from earnotch.web.request import Site

_STOP_SECONDS = 5


@contextmanager
def serving_page(root: Path, host: str, port: int, tell: Callable[[str], None]) -> Iterator[None]:
    site = Site(root.resolve())
    names = os.environ.get(HOSTS_VARIABLE, "").replace(",", " ").split()
    app = create_app(site, [host, *names], is_on_network=not is_loopback(host))
    with _listening(host, port) as listener, site.background.working(), answering(app, listener):
        shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
        address = f"http://{shown}:{listener.getsockname()[1]}"
        if site.first_key:
            tell("To begin, open this link. It works once, and makes the first manager:")
            tell(f"  {address}/begin/{site.first_key}")
        tell(f"The page is at {address}")
        if not is_loopback(host):
            tell("It is open to the network without encryption. Put it behind an HTTPS proxy: see docs/web.md.")
        yield


@contextmanager
def answering(app: ASGIApp, listener: socket.socket) -> Iterator[None]:
    config = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,  # One-time links would be written in it.
        lifespan="off",
        ws="none",
        server_header=False,
        timeout_graceful_shutdown=_STOP_SECONDS,
    )
    server = uvicorn.Server(config)
    thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
    thread.start()
    try:
        yield
    finally:
        server.should_exit = True
        thread.join(2 * _STOP_SECONDS)


def _listening(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        raise EarnotchError(Message("commands.cannot_listen", host=host, port=port, reason=reason)) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
