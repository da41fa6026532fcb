"""Reading workbooks in another process, so that a parser that dies or overruns costs only its file."""

import atexit
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, AnyStr, cast

from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, RefusedFileError
from earnotch.readers import limits
from earnotch.readers.sheets import Sheet

_DEATH = (EOFError, OSError, pickle.UnpicklingError)
_LARGE_BYTES = 10 * limits.MEGABYTE
_idle: dict[int, "_Reader"] = {}
"""Starting one takes longer than reading most workbooks, so one is kept: by process, as a fork must not share it."""


class _Reader:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "earnotch.readers.workbooks.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            start_new_session=True,  # Ctrl-C must not pass for a fault of the file.
        )
        self._requests, self._answers = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
        try:
            pickle.load(self._answers)
        except _DEATH:
            self.close()
            raise EarnotchError(Message("workspace.no_workbook_reader")) from None

    def ask(self, *request: object) -> Any:
        try:
            pickle.dump(request, self._requests)
            self._requests.flush()
            return pickle.load(self._answers)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._process.kill()
        with suppress(OSError):
            self._requests.close()
        self._answers.close()
        self._process.wait()


def read_apart(read: Callable[[AnyStr], list[Sheet]], content: AnyStr, unpacked_bytes: int) -> list[Sheet]:
    memory = limits.READER_BYTES + limits.READER_BYTES_PER_BYTE * unpacked_bytes
    # A refusal lasts, and the first death may be none of the file's doing.
    for _ in range(2):
        reader = _idle.pop(os.getpid(), None) or _Reader()
        try:
            answer = reader.ask(read, content, memory, limits.READER_SECONDS)
        except _DEATH:
            continue
        # After a large workbook it would sit on much memory.
        if unpacked_bytes > _LARGE_BYTES or _idle.setdefault(os.getpid(), reader) is not reader:
            reader.close()
        if isinstance(answer, RefusedFileError):
            raise answer
        return cast(list[Sheet], answer)
    raise RefusedFileError(Message("files.too_costly"))


@atexit.register
def _close_idle() -> None:
    if reader := _idle.pop(os.getpid(), None):
        reader.close()
