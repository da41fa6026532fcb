"""A Prefect server in a process of its own. It prints its loopback port, and ends with the process that started it.

A private one serves one command, and keeps nothing. That of `earnotch serve` has the scheduler, the triggers and the
dashboard.
"""

import asyncio
import os
import shutil
import signal
import socket
import sys
import time

from earnotch.flows.runtime.prefect_internals import create_tables, server_app
from earnotch.flows.runtime.processes import end_with_parent

_STOP_SECONDS = 10


def main(kind: str, port: int, parent: int) -> None:
    # Requests wait in the socket's queue until the server is ready, so the client need not poll.
    listener, is_private = socket.create_server(("127.0.0.1", port)), kind == "private"
    port = listener.getsockname()[1]
    print(port, flush=True)
    if is_private:
        end_with_parent(parent, lambda: shutil.rmtree(os.environ["PREFECT_HOME"], ignore_errors=True))
        os.environ.update(
            PREFECT_SERVER_DATABASE_MIGRATE_ON_START="false",
            PREFECT_SERVER_REGISTER_BLOCKS_ON_START="false",
            PREFECT_SERVER_UI_ENABLED="false",
        )
    else:
        end_with_parent(parent, _stop_in_good_order)
        # The dashboard's address is relative, so that it also works through an SSH tunnel.
        os.environ.update(PREFECT_API_URL=f"http://127.0.0.1:{port}/api", PREFECT_SERVER_UI_API_URL="/api")
    asyncio.run(_serve(listener, is_private))


def _stop_in_good_order() -> None:
    signal.raise_signal(signal.SIGTERM)
    time.sleep(_STOP_SECONDS)


async def _serve(listener: socket.socket, is_private: bool) -> None:
    import uvicorn

    if is_private:
        await create_tables()
    config = uvicorn.Config(server_app(is_private), log_level="error", access_log=False, timeout_graceful_shutdown=2)
    await uvicorn.Server(config).serve([listener])


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
