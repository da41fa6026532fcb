import re
import shutil
import tomllib
from pathlib import Path

import pytest

from earnotch.scaffold.demo.uploads import write_demo
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.settings import Settings
from earnotch.settings.workspace import Workspace
from earnotch.sheets.reading import require_known_fields
from tests.manual import blocks, commands, shows
from tests.programme import in_process


def contents(root):
    return {path.relative_to(root): path.read_bytes() for path in root.rglob("*") if path.is_file()}


def test_the_terminal_steps_of_getting_started_give_what_is_shown(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = "docs/getting-started.md"
    for name, (_, body) in zip(("register.csv", "team-counts.csv"), blocks(page, "csv"), strict=True):
        Path(name).write_text(body)
    for words, shown in commands(*blocks(page, "console")[0]):
        if words[0] == "cp":
            shutil.copy(*words[1:])
        else:
            ran = in_process(*words[1:])
            output = ran.stdout if words[1] == "run" else ran.output
            assert shows(shown, output), output


def test_init_makes_a_folder_and_a_blank_form_for_every_kind(tmp_path):
    root = tmp_path / 'Navi "Mumbai" $city नगर'
    assert in_process("init", root).exit_code == 0
    assert Workspace.open(root).settings.programme.city == root.name
    assert {folder.name for folder in (root / "inbox").iterdir()} == set(KINDS)
    assert {form.stem for form in (root / "blank-forms").iterdir()} >= set(KINDS)


def test_every_commented_setting_that_init_writes_is_valid(tmp_path):
    in_process("init", tmp_path)
    uncommented = re.sub(r"^# (?=\[|[\w.]+ = )", "", (tmp_path / "earnotch.toml").read_text(), flags=re.MULTILINE)
    settings = Settings.model_validate(tomllib.loads(uncommented))
    require_known_fields(settings)
    assert settings.mail and settings.layout and settings.source


@pytest.mark.parametrize("command", ["init", "demo"])
def test_a_real_workspace_is_left_alone(programme, command):
    programme.upload("releases/march.csv", "date,count\n2025-03,40\n")
    before = contents(programme.root)
    result = in_process(command, programme.root)
    assert result.exit_code == 2
    assert str(programme.root) in result.stderr
    assert contents(programme.root) == before


def test_demo_refuses_a_folder_that_holds_anything_else(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert "is not empty" in in_process("demo", tmp_path).stderr
    assert contents(tmp_path) == {Path("notes.txt"): b"mine"}


def test_writing_the_demo_again_gives_the_same_bytes(tmp_path):
    write_demo(tmp_path, seed=1)
    first = contents(tmp_path)
    write_demo(tmp_path, seed=1)
    assert contents(tmp_path) == first
    assert in_process("demo", tmp_path, "--seed", 2).exit_code == 2
