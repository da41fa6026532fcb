"""Running a job in a process that dies at a chosen moment."""

import gc
import itertools
import multiprocessing
import os
import signal
import smtplib
import sys
from collections.abc import Callable
from typing import Any

from earnotch.flows import pipeline
from earnotch.sql.warehouse import Warehouse
from earnotch.uploads import loading

_WRITES = [(os, "fsync"), (os, "replace")]
MOMENTS = {
    "archiving": ((pipeline, "take_in"), _WRITES, 60),
    "storing": ((loading, "store"), [(Warehouse, "insert"), (Warehouse, "execute")], 60),
    "publishing": ((pipeline, "write_out"), _WRITES, 80),
    "mailing": ((smtplib.SMTP, "connect"), [(smtplib.SMTP, "rcpt"), (smtplib.SMTP, "data"), (os, "replace")], 24),
    "retracting": ((loading, "retract"), [*_WRITES, (Warehouse, "execute")], 12),
}
"""Once the first function is called, a process dies before or after a call to the others, within so many moments."""
_CONTEXT = multiprocessing.get_context("forkserver")


def preload() -> None:
    """Forking from a server that has done our imports makes a process cheap enough to kill by the hundred."""
    names = [name for name in sys.modules if name.count(".") < 2 or name.startswith(("earnotch", "fontTools"))]
    _CONTEXT.set_forkserver_preload([name for name in names if "main__" not in name])


def kill(stage: str, how_far: float, job: Callable[..., None], *arguments: Any) -> bool:
    """`how_far` is from 0 to 1. Returns False if the job finished before its moment came."""
    process = _CONTEXT.Process(target=_doomed, args=(stage, how_far, job, arguments))
    process.start()
    process.join()
    if process.exitcode not in (0, -signal.SIGKILL, -signal.SIGPROF):
        raise RuntimeError(f"A process ended with {process.exitcode}.")
    return bool(process.exitcode)


def _doomed(stage: str, how_far: float, job: Callable[..., None], arguments: tuple[Any, ...]) -> None:
    gc.disable()  # A collection would copy all that the fork shares.
    if stage == "anywhere":
        # The signal ends the process as SIGKILL would, at any instruction, DuckDB's included.
        signal.setitimer(signal.ITIMER_PROF, 0.001 + 2 * how_far)
    else:
        (owner, name), functions, span = MOMENTS[stage]
        begin = getattr(owner, name)

        def begin_doomed(*given: Any) -> Any:
            setattr(owner, name, begin)
            _doom(functions, int(how_far * span))
            return begin(*given)

        setattr(owner, name, begin_doomed)
    job(*arguments)
    signal.setitimer(signal.ITIMER_PROF, 0)


def _doom(functions: list[tuple[Any, str]], fatal: int) -> None:
    moments = itertools.count()

    def pass_moment() -> None:
        if next(moments) == fatal:
            os.kill(os.getpid(), signal.SIGKILL)

    def mortal(function: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *given, **named: (pass_moment(), function(*given, **named), pass_moment())[1]

    for owner, name in functions:
        setattr(owner, name, mortal(getattr(owner, name)))
