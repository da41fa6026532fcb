"""All that earnotch uses of Prefect beyond its documented interfaces.

pyproject.toml bounds Prefect's version for the sake of this module. Raise the bound once the tests pass.
"""

import sys
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from prefect.runner import Runner
    from starlette.types import ASGIApp


def server_app(is_private: bool) -> "ASGIApp":
    """`prefect server start` can neither take a socket that is already listening nor end with its parent."""
    from prefect.server.api.server import create_app

    return create_app(ephemeral=is_private, webserver_only=is_private, final=not is_private)


async def create_tables() -> None:
    """Prefect's own temporary server replays every migration instead, which takes longer than most runs."""
    from prefect.server.database import provide_database_interface
    from sqlalchemy.schema import CreateIndex, CreateTable

    database = provide_database_interface()
    async with (await database.engine()).begin() as connection:
        # Not create_all, which fails on index names that Prefect's models declare twice.
        for table in database.Base.metadata.tables.values():
            await connection.execute(CreateTable(table))
            for index in table.indexes:
                if index.unique:
                    await connection.execute(CreateIndex(index, if_not_exists=True))


def flush_events() -> None:
    """Prefect would otherwise try at exit, and wait for a server that has gone."""
    # An interrupt can leave the module half imported.
    if worker := getattr(sys.modules.get("prefect.events.worker"), "EventsWorker", None):
        worker.drain_all(timeout=5)


def stop_runner(runner: "Runner", thread: threading.Thread) -> None:
    """From outside the thread that runs it, even while it is still starting."""
    while thread.is_alive() and not runner.started and not runner.stopping and runner.last_polled is None:
        thread.join(0.1)
    if runner.started:
        runner.execute_in_background(runner.astop)


def forwarding_with_these_settings() -> Callable[[], Any]:
    """A processor of a process pool's messages that changes none, but lends its thread the caller's settings.

    That thread would otherwise know of no private server, and start one of Prefect's own, with no password.
    """
    from prefect.context import SettingsContext, get_settings_context

    current = get_settings_context()

    def start() -> Callable[[Any, Any], tuple[Any, Any]]:
        SettingsContext(profile=current.profile, settings=current.settings).__enter__()
        return lambda kind, payload: (kind, payload)

    return start
