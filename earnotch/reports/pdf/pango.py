"""Pango, the one system library that PDF output needs."""

import contextlib
import io
import shutil
import sys

from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError

_LINUX_COMMANDS = {
    "apt-get": "sudo apt-get update && sudo apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "dnf": "sudo dnf install -y pango",
    "pacman": "sudo pacman -S --noconfirm pango",
    "apk": "sudo apk add pango",
    "zypper": "sudo zypper install -y libpango-1_0-0",
}


def install_command() -> str:
    if sys.platform == "darwin":
        return "brew install pango"
    if sys.platform == "win32":
        return "pacman -S mingw-w64-x86_64-pango (in the shell of MSYS2, from msys2.org)"
    found = (command for tool, command in _LINUX_COMMANDS.items() if shutil.which(tool))
    return next(found, _LINUX_COMMANDS["apt-get"])


def require_pango() -> None:
    try:
        # WeasyPrint prints its own advice before it raises.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint  # noqa: F401
    except OSError:
        raise EarnotchError(Message("reports.no_pango", command=install_command())) from None
