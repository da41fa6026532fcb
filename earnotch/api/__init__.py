"""The one door to a workspace, for the commands, the web page, scripts and notebooks. See docs/python.md."""

from earnotch.api.programme import Programme
from earnotch.messages.errors import EarnotchError, RefusedFileError, UsageError

__all__ = ["EarnotchError", "Programme", "RefusedFileError", "UsageError"]
