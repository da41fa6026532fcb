import builtins

import pytest

from earnotch.messages.errors import EarnotchError
from earnotch.reports.pdf import pango


@pytest.mark.parametrize(
    ("platform", "tool", "command"), [("darwin", "", "brew install"), ("linux", "dnf", "dnf install")]
)
def test_a_missing_pango_gets_the_command_for_that_system(monkeypatch, platform, tool, command):
    real_import = builtins.__import__

    def without_pango(name, *arguments):
        if name == "weasyprint":
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real_import(name, *arguments)

    with monkeypatch.context() as patch, pytest.raises(EarnotchError) as failure:
        patch.setattr(builtins, "__import__", without_pango)
        patch.setattr(pango.sys, "platform", platform)
        patch.setattr(pango.shutil, "which", lambda name: name == tool)
        pango.require_pango()
    assert command in str(failure.value)
