"""When one of these fails after an upgrade of Prefect, mend flows/runtime/prefect_internals.py."""

import ast
import inspect
import tomllib
from pathlib import Path

from prefect.events.worker import EventsWorker
from prefect.runner import Runner
from prefect.server.api.server import create_app
from prefect.server.database import provide_database_interface

from earnotch.flows.runtime import prefect_internals

PROJECT = Path(__file__).parents[3]
_DOCUMENTED = """artifacts cache_policies client.schemas.objects context events exceptions futures runner schedules
    settings states task_runners types.entrypoint utilities.annotations"""


def test_each_is_where_it_was():
    assert {"ephemeral", "webserver_only", "final"} <= inspect.signature(create_app).parameters.keys()
    assert "timeout" in inspect.signature(EventsWorker.drain_all).parameters
    database = provide_database_interface()
    assert inspect.iscoroutinefunction(database.engine) and "flow_run" in database.Base.metadata.tables
    runner = Runner()
    assert (runner.started, runner.stopping, runner.last_polled) == (False, False, None)
    assert inspect.iscoroutinefunction(runner.astop) and callable(runner.execute_in_background)


def test_no_other_module_imports_one():
    used = set()
    for path in set((PROJECT / "earnotch").rglob("*.py")) - {Path(prefect_internals.__file__)}:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
                used |= {name for name in names if name.partition(".")[0] == "prefect"}
    assert used == {"prefect", *(f"prefect.{name}" for name in _DOCUMENTED.split())}


def test_the_version_of_prefect_has_an_upper_bound():
    needed = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]["dependencies"]
    [prefect] = (one for one in needed if one.startswith("prefect"))
    assert ",<" in prefect
