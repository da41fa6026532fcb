"""The Prefect API for a run: the server that PREFECT_API_URL names, or one of this process's own.

Enter a session before importing Prefect: the server then starts while the import runs.
"""

import atexit
import os
import secrets
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal
from urllib.parse import urlsplit

from earnotch.core.disk import require_room
from earnotch.flows.runtime.prefect_internals import flush_events
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, message_for

_START_SECONDS = 300
_STOP_SECONDS = 12
_CONSOLE_LEVEL = "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"
_ONE_SESSION = threading.RLock()


class NoPrefectError(EarnotchError):
    """There is no server to run a flow with, so no flow can report the failure."""


@contextmanager
def prefect_session(verbose: bool = False) -> Iterator[None]:
    """For one run. Prefect is set up through the environment, so a process has one session at a time."""
    quiet = {} if verbose or _CONSOLE_LEVEL in os.environ else {_CONSOLE_LEVEL: "CRITICAL"}
    with _ONE_SESSION, _environment(quiet):
        own = {} if os.environ.get("PREFECT_API_URL") else _PRIVATE_SERVER.variables(verbose)
        # Imported before the server is named, or Prefect would keep that name as the whole process's default.
        from prefect.context import SettingsContext, get_settings_context
        from prefect.settings import Settings

        with _environment(own), SettingsContext(profile=get_settings_context().profile, settings=Settings()):
            try:
                with nullcontext() if own else _named_server():
                    yield
            finally:
                if own and _PRIVATE_SERVER.is_up():
                    flush_events()


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


class _PrivateServer:
    """It is started by a process's first run and ends with the process, so that later runs begin at once."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._variables: dict[str, str] = {}
        self._stack = ExitStack()
        atexit.register(self._stack.close)

    def is_up(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def variables(self, verbose: bool) -> dict[str, str]:
        """Those that lead Prefect to it. It is started if it is not running."""
        if not self.is_up():
            self._stack.close()
            try:
                home = self._stack.enter_context(TemporaryDirectory(prefix="earnotch-", ignore_cleanup_errors=True))
                require_room(Path(home).parent)
            except OSError as error:
                raise NoPrefectError(Message("runs.no_scratch_space", reason=message_for(error))) from None
            own = _home_variables(Path(home), f"earnotch:{secrets.token_hex(16)}")
            own["PREFECT_LOGGING_TO_API_ENABLED"] = "false"
            self._process, url = self._stack.enter_context(_own_server("private", 0, own, verbose))
            self._variables = own | {"PREFECT_API_URL": url}
        return self._variables


_PRIVATE_SERVER = _PrivateServer()


@contextmanager
def lasting_session(key: str, port: int, verbose: bool, tell: Callable[[str], None]) -> Iterator[Callable[[], bool]]:
    """For `serve`. Yields a test of whether its own server is still running.

    That server's database lies in Prefect's home folder and not in the workspace, where syncing would corrupt it.
    """
    if not verbose:
        os.environ.setdefault("PREFECT_LOGGING_LEVEL", "WARNING")
        os.environ.setdefault("PREFECT_LOGGING_FORMATTERS_STANDARD_FORMAT", "%(asctime)s %(message)s")
        os.environ.setdefault("PREFECT_LOGGING_FORMATTERS_STANDARD_DATEFMT", "%Y-%m-%d %H:%M:%S")
    if os.environ.get("PREFECT_API_URL"):
        with _named_server():
            yield lambda: True
        return
    home = Path(os.environ.get("PREFECT_HOME") or "~/.prefect").expanduser().resolve() / "earnotch" / key
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    password = home / "password"
    if not password.exists() or not password.read_text().strip():
        password.touch(mode=0o600)
        password.write_text(f"earnotch:{secrets.token_hex(16)}\n")
    os.environ.update(_home_variables(home, password.read_text().strip()))
    os.environ.setdefault("PREFECT_SERVER_UI_STATIC_DIRECTORY", str(home / "dashboard"))
    os.environ.setdefault("PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT", "false")
    with _own_server("lasting", port, {}, verbose) as (server, url):
        os.environ["PREFECT_API_URL"] = url
        _wait_until_ready(home)
        tell(f"Prefect's dashboard is at {os.environ['PREFECT_API_URL'].removesuffix('/api')} (password: {password})")
        try:
            yield lambda: server.poll() is None
        finally:
            if server.poll() is None:
                flush_events()


def _home_variables(home: Path, password: str) -> dict[str, str]:
    """Even on loopback the server needs a password, as any user of the machine could otherwise have it run code."""
    exempt = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    return {
        "PREFECT_HOME": str(home),
        "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{home / 'prefect.db'}",
        **dict.fromkeys(("PREFECT_API_AUTH_STRING", "PREFECT_SERVER_API_AUTH_STRING"), password),
        **dict.fromkeys(("no_proxy", "NO_PROXY"), f"{exempt},127.0.0.1" if exempt else "127.0.0.1"),
    }


@contextmanager
def _own_server(
    kind: Literal["private", "lasting"], port: int, variables: dict[str, str], verbose: bool
) -> Iterator[tuple[subprocess.Popen[bytes], str]]:
    """Yields its process and the address of its API."""
    with subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.server", kind, str(port), str(os.getpid())],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=None if verbose else subprocess.DEVNULL,
        env=os.environ | variables,
        start_new_session=True,
    ) as server:
        try:
            if not (server.stdout and (listening := server.stdout.readline())):
                raise NoPrefectError(Message("commands.port_in_use", port=port) if port else Message("runs.no_server"))
            yield server, f"http://127.0.0.1:{int(listening)}/api"
        finally:
            if kind == "lasting":
                server.terminate()
                with suppress(subprocess.TimeoutExpired):
                    server.communicate(timeout=_STOP_SECONDS)
            server.kill()


def _wait_until_ready(home: Path) -> None:
    """The request waits in the socket's queue while the server migrates its database."""
    import httpx

    try:
        httpx.get(f"{os.environ['PREFECT_API_URL']}/health", timeout=_START_SECONDS, trust_env=False)
    except httpx.HTTPError:
        raise NoPrefectError(Message("commands.server_not_ready", folder=home)) from None


@contextmanager
def _named_server() -> Iterator[None]:
    import httpx
    from prefect import get_client

    place = urlsplit(os.environ["PREFECT_API_URL"]).netloc.rpartition("@")[2] or os.environ["PREFECT_API_URL"]
    try:
        with get_client(sync_client=True) as client:
            client.read_flows(limit=1)
    except httpx.HTTPStatusError as error:
        status = error.response.status_code
        fault = "runs.named_server_refused" if status in (401, 403) else "runs.named_server_wrong"
        raise NoPrefectError(Message(fault, server=place, status=status)) from None
    except (httpx.HTTPError, httpx.InvalidURL, RuntimeError, ValueError):
        raise NoPrefectError(Message("runs.named_server_unreachable", server=place)) from None
    try:
        yield
    except httpx.TransportError:
        raise NoPrefectError(Message("runs.named_server_stopped", server=place)) from None
