"""Programs that run beside a test, and end with it."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager, suppress
from functools import partial

import httpx
import psutil
import pytest

from tests.waiting import eventually, is_gone


class Program:
    def __init__(self, process, log):
        self.process, self._log = process, log

    def output(self):
        return self._log.read_text()

    def wait_for(self, condition):
        def holds():
            assert self.process.poll() is None, self.output()
            return condition()

        return eventually(holds, self.output)

    def says(self, pattern):
        return self.wait_for(lambda: re.search(pattern, self.output()))

    def stop(self, how):
        children = psutil.Process(self.process.pid).children(recursive=True)
        self.process.send_signal(how)
        assert self.process.wait(120) == 0, self.output()
        assert children
        assert all(map(is_gone, children))
        assert "Traceback" not in self.output()


def environment_in(folder):
    own = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    quiet = {"DO_NOT_TRACK": "1", "PREFECT_SERVER_ANALYTICS_ENABLED": "false", "no_proxy": "127.0.0.1"}
    return own | quiet | {"PREFECT_HOME": str(folder / "prefect"), "PREFECT_SERVER_UI_ENABLED": "false"}


@contextmanager
def started_in(folder, environment, *arguments):
    log = folder / f"{len(list(folder.glob('*.log')))}.log"
    command = [sys.executable, "-m", *map(str, arguments)]
    with (
        log.open("w") as output,
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=output, stderr=output, env=environment) as process,
    ):
        try:
            yield Program(process, log)
        finally:
            if process.poll() is None:
                for each in [*psutil.Process(process.pid).children(recursive=True), process]:
                    with suppress(psutil.Error):
                        each.kill()


@pytest.fixture
def environment(tmp_path):
    return environment_in(tmp_path)


@pytest.fixture
def started(tmp_path, environment):
    return partial(started_in, tmp_path, environment)


@pytest.fixture(scope="module")
def server_url(tmp_path_factory):
    """Of a Prefect server with all its services, which a module's tests share."""
    folder = tmp_path_factory.mktemp("server")
    with started_in(
        folder, environment_in(folder), "earnotch.flows.runtime.server", "lasting", 0, os.getpid()
    ) as server:
        url = "http://127.0.0.1:{}/api".format(server.says(r"^([0-9]+)\n")[1])
        httpx.get(f"{url}/health", timeout=300, trust_env=False).raise_for_status()
        yield url
