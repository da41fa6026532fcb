"""The process that reads workbooks. It answers each request on its standard input, and ends when that closes."""

import math
import pickle
import sys
import time
from contextlib import suppress

from earnotch.messages import Message
from earnotch.messages.errors import RefusedFileError
from earnotch.readers.limits import cut


def main() -> None:
    _answer("ready")
    while True:
        read, content, memory, seconds = pickle.load(sys.stdin.buffer)
        _allow(memory, seconds)
        try:
            _answer(read(content))
        except RefusedFileError as error:
            _answer(error)
        except MemoryError:
            raise
        except BaseException as error:  # A panic in the Rust parser is no Exception.
            reason = cut(str(error), 200)
            _answer(RefusedFileError(Message("files.invalid_workbook", reason=reason)))


def _answer(answer: object) -> None:
    pickle.dump(answer, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def _allow(memory: int, seconds: int) -> None:
    """Beyond these, the system ends the process. Processor time is counted, so a busy machine refuses no file."""
    if sys.platform == "win32":
        return
    import resource

    deadline = math.ceil(time.process_time()) + seconds
    for kind, most in ((resource.RLIMIT_AS, memory), (resource.RLIMIT_CPU, deadline), (resource.RLIMIT_CORE, 0)):
        with suppress(ValueError, OSError):  # The system has a lower limit of its own, or none of this kind.
            resource.setrlimit(kind, (most, resource.getrlimit(kind)[1]))


if __name__ == "__main__":
    with suppress(EOFError):
        main()
