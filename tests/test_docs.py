import re
import shlex
import tomllib

import click
import pytest
from click.testing import CliRunner

import earnotch.estimators
from earnotch.cli import main
from earnotch.settings import Settings
from earnotch.sheets.reading import require_known_fields
from scripts.write_reference import pages
from tests.manual import PAGES, ROOT, blocks, commands, prose, quoted, rows, shows, text
from tests.programme import PROGRAMME

EXAMPLES = [
    pytest.param(words[1:], shown, id=f"{page}: {shlex.join(words[1:])[:60]}")
    for page in PAGES
    for block in blocks(page, "sh", "console")
    for words, shown in commands(*block)
    if words[0] == "earnotch"
]
NAMES_A_FILE = re.compile(r"\.(csv|inp|geojson)\b")


def subcommands(group):
    return {name: group.get_command(None, name) for name in group.list_commands(None)}


def options(command):
    return {name for parameter in command.params for name in parameter.opts if name.startswith("--")}


def resolved(words):
    """The command that the words name, and the words left over."""
    command = main
    while isinstance(command, click.Group) and words and not words[0].startswith("-"):
        command, words = subcommands(command)[words[0]], words[1:]
    return command, words


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "toml")])
def test_settings_examples_are_valid(page):
    for _, body in blocks(page, "toml"):
        require_known_fields(Settings.model_validate(tomllib.loads(PROGRAMME) | tomllib.loads(body)))


@pytest.mark.parametrize(("words", "shown"), EXAMPLES)
def test_commands_parse_and_calculators_give_what_is_shown(words, shown, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command, arguments = resolved(words)
    # Only the existence of the files named is excused.
    monkeypatch.setattr(click.Path, "convert", lambda self, value, *_: self.coerce_path_result(value))
    command.make_context("earnotch", list(arguments))
    if words[0] == "calc" and not NAMES_A_FILE.search(" ".join(words)):
        result = CliRunner().invoke(main, words)
        assert result.exit_code == 0, result.output
        assert shows(shown or "...", result.output), result.output


@pytest.mark.parametrize("page", PAGES)
def test_commands_options_and_make_targets_in_prose_exist(page):
    for words in (span.split() for span in quoted(prose(page)) if span.startswith("earnotch ")):
        command, arguments = resolved(words[1:])
        assert {word for word in arguments if word.startswith("--")} <= options(command) | {"--help"}, words
    targets = re.findall(r"^([\w-]+):", text("Makefile"), re.MULTILINE)
    assert set(re.findall(r"(?:^|`)make ([\w-]+)(?:`| +#|$)", text(page), re.MULTILINE)) <= set(targets)


def test_python_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = [body for page in PAGES for _, body in blocks(page, "python")]
    assert examples
    for body in examples:
        exec(body, {})


def anchors(path):
    headings = re.findall(r"^#+ (.*)", prose(path), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_links_resolve(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        file, _, anchor = link.partition("#")
        target = (ROOT / page).parent / file if file else ROOT / page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    listed = {link for row in rows(text("README.md")) for link in re.findall(r"\((.*)\)", row[0])}
    assert listed == set(PAGES) - {"README.md"}


def test_the_reference_pages_are_those_of_the_schemas():
    assert [path.name for path, made in pages().items() if path.read_text(encoding="utf-8") != made] == []


def test_every_setting_is_explained():
    assert [row[0] for row in rows(text("docs/settings.md")) if len(row) == 3 and not row[2]] == []


def test_the_public_surface_is_listed():
    listed = text("docs/architecture.md").partition("The commands are")[2].partition("with the options")[0]
    assert quoted(listed) == list(subcommands(main))

    calculators = text("docs/calculators.md")
    assert set(subcommands(subcommands(main)["calc"])) <= set(re.findall(r"(?:calc |`)([\w-]+)", calculators))
    assert set(earnotch.estimators.__all__) <= set(quoted(calculators.partition("## From Python")[2].split("```")[2]))
