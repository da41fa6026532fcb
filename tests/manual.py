"""The README and the pages under docs/, taken apart for the tests that keep them true."""

import re
import shlex
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGES = ["README.md", *sorted(f"docs/{path.name}" for path in (ROOT / "docs").glob("*.md"))]
_FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def prose(page):
    return _FENCED.sub("", text(page))


def blocks(page, *languages):
    return [(language, body) for language, body in _FENCED.findall(text(page)) if language in languages]


def commands(language, body):
    """Each command's words, and the output shown for it. Only a console block shows output."""
    body = body.replace("\\\n", " ")
    steps = re.split(r"^\$ ", body, flags=re.MULTILINE)[1:] if language == "console" else body.splitlines()
    parts = (step.partition("\n") for step in steps)
    return [(words, shown) for line, _, shown in parts if (words := shlex.split(line, comments=True))]


def shows(shown, output):
    """Whether `output` is what a page shows, where "..." stands for anything."""
    return re.fullmatch(
        ".*".join(re.escape(part.strip("\n")) for part in shown.split("...")), output.strip(), re.DOTALL
    )


def rows(markdown):
    """The cells of every table row."""
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in markdown.splitlines() if line.startswith("|")]


def quoted(markdown):
    return re.findall(r"`([^`]+)`", markdown)
