"""The Prefect API for one command: the server that PREFECT_API_URL names, or a private one that lasts as long."""

import os
import secrets
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from earnotch.errors import EarnotchError


@contextmanager
def prefect_session(verbose: bool = False) -> Iterator[None]:
    """Enter it before importing Prefect: the private server then starts while the import runs."""
    os.environ.setdefault("PREFECT_LOGGING_EXTRA_LOGGERS", "earnotch.progress")
    if not verbose:
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    if os.environ.get("PREFECT_API_URL"):
        yield
        return
    with tempfile.TemporaryDirectory(prefix="earnotch-", ignore_cleanup_errors=True) as home:
        password = f"earnotch:{secrets.token_hex(16)}"
        os.environ.update(
            PREFECT_HOME=home,
            PREFECT_API_AUTH_STRING=password,
            PREFECT_SERVER_API_AUTH_STRING=password,
            PREFECT_SERVER_DATABASE_CONNECTION_URL=f"sqlite+aiosqlite:///{Path(home) / 'prefect.db'}",
            PREFECT_LOGGING_TO_API_ENABLED="false",
        )
        exempt = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
        os.environ["no_proxy"] = os.environ["NO_PROXY"] = f"{exempt},127.0.0.1" if exempt else "127.0.0.1"
        with _private_server(Path(home), verbose) as port:
            os.environ["PREFECT_API_URL"] = f"http://127.0.0.1:{port}/api"
            yield


@contextmanager
def _private_server(home: Path, verbose: bool) -> Iterator[int]:
    command = [sys.executable, "-P", "-m", "earnotch.flows.private_server", str(home)]
    errors = None if verbose else subprocess.DEVNULL
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors, start_new_session=True
    ) as server:
        try:
            port = server.stdout.readline() if server.stdout else b""
            if not port:
                raise EarnotchError("Prefect's server did not start. Run again with --verbose to see why.")
            yield int(port)
        finally:
            if "prefect.events.worker" in sys.modules:
                _flush_events()
            server.kill()


def _flush_events() -> None:
    """Prefect would otherwise try at exit, and wait for a server that has gone."""
    from prefect.events.worker import EventsWorker

    EventsWorker.drain_all(timeout=5)
