"""A workspace that tests drive as staff would: upload a file, run, read the results."""

import os
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest
from click.testing import CliRunner

from earnotch.cli import main
from earnotch.core.months import parse_month
from earnotch.flows import pipeline
from earnotch.settings.workspace import Workspace
from earnotch.sql.warehouse import open_warehouse

DATA = Path(__file__).parents[2] / "shared" / "data"
needs_public_data = pytest.mark.usefixtures("public_data")

PROGRAMME = '[programme]\nname = "Test ABC"\ncity = "Testpur"\ntimezone = "Asia/Kolkata"\ndate_order = "dmy"\n'


class Programme:
    """Its methods call the flow's own stages, with no Prefect server. `command` runs a command."""

    def __init__(self, root, settings=PROGRAMME):
        self.root = Path(root)
        self.root.mkdir(parents=True, exist_ok=True)
        if not (self.root / "earnotch.toml").exists():
            self.configure(settings, base="")

    @property
    def workspace(self):
        return Workspace.open(self.root)

    def configure(self, more, base=PROGRAMME):
        (self.root / "earnotch.toml").write_text(base + more, encoding="utf-8")

    def upload(self, file, content):
        """`content` is bytes, text or a DataFrame."""
        path = self.root / "inbox" / file
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, pl.DataFrame):
            content = content.write_csv()
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return self

    def load(self):
        """Returns the number of uploads that were read."""
        return len(pipeline.take_in(self.workspace))

    def results(self, month):
        self.load()
        return pipeline.evaluate(self.workspace, parse_month(month))

    def table(self, name):
        """A table, staging view or mart."""
        with open_warehouse(self.workspace) as warehouse:
            return warehouse.table(name)

    def command(self, name, *arguments, **environment):
        return in_process(name, self.root, *arguments, **environment)


def in_process(*arguments, **environment):
    """A command in this process, which has done the imports, and whose runs share one private Prefect server."""
    return CliRunner().invoke(main, list(map(str, arguments)), env=environment, catch_exceptions=False)


def earnotch(*arguments, **environment):
    """The real program, from cold."""
    command = [sys.executable, "-m", "earnotch", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment, timeout=300)
