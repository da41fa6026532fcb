"""Failures that a user can put right. Each is shown as a sentence, never as a traceback."""

from earnotch.core.months import parse_month
from earnotch.messages.message import Message, as_written


class EarnotchError(Exception):
    """The job could not be done. `str` gives its `message` in English."""

    exit_status = 1

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = as_written(message)  # Programs that use earnotch raise these with plain text.

    def __str__(self) -> str:
        return str(self.message)


class UsageError(EarnotchError):
    """The command or the settings are wrong."""

    exit_status = 2


class RefusedFileError(EarnotchError):
    """A whole file cannot be read safely. The message gives the cause and the remedy."""

    exit_status = 3


class CannotEstimateError(EarnotchError, ValueError):
    """The data cannot support the method asked for."""


def message_for(error: BaseException) -> Message:
    """For any failure. That of a file names it."""
    if isinstance(error, EarnotchError):
        return error.message
    if isinstance(error, OSError) and error.strerror:
        if error.filename:
            return Message("common.file_error", file=str(error.filename), reason=error.strerror)
        return Message("common.system_error", reason=error.strerror)
    return Message("common.internal_error", kind=type(error).__name__, reason=str(error))


def require_month(text: str) -> int:
    """Of a month that someone has typed."""
    try:
        return parse_month(text)
    except ValueError:
        raise UsageError(Message("common.not_a_month", text=text)) from None
