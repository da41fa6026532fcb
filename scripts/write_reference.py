"""Write the manual's settings, tables and priors from their schemas: python -m scripts.write_reference"""

import ast
import inspect
import json
import textwrap
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from earnotch.estimators.ear_notch.joint.priors import PRIORS
from earnotch.schemas.outputs import TABLES
from earnotch.schemas.outputs.columns import Column
from scripts.settings_sections import sections

DOCS = Path(__file__).parents[1] / "docs"
_MARK = "<!-- The rest of this page is generated: change the schemas, and run `make reference`. -->\n"
_READ_MORE = {
    "city": "inputs",
    "layout": "inputs",
    "source": "sources",
    "checks": "checks",
    "estimate": "methods",
    "plan": "planning",
    "surveys": "surveys",
    "report": "reports",
    "mail": "mail",
    "schedule": "unattended",
    "workers": "performance",
}
_SHARED = ("level", "city", "zone", "month", "lower", "upper")


def _docstrings(model: type[BaseModel]) -> dict[str, str]:
    """Read from the source here, as pydantic would otherwise do so each time that a command starts."""
    found = {}
    for owner in reversed(model.__mro__[: model.__mro__.index(BaseModel)]):
        [declared] = ast.parse(textwrap.dedent(inspect.getsource(owner))).body
        for field, after in pairwise(declared.body):
            if isinstance(field, ast.AnnAssign) and isinstance(after, ast.Expr):
                found[field.target.id] = after.value.value
    return found


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    is_shown = isinstance(field.default, str | int | float) and field.default != ""
    return f"`{json.dumps(field.default)}`" if is_shown else ""


def _row(*cells: str) -> str:
    return "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in cells) + " |"


def _settings() -> Iterator[str]:
    for section in sections():
        meanings, page = _docstrings(section.model), _READ_MORE.get(section.heading.strip("[]").partition(".")[0])
        yield f"\n## `{section.heading}`\n"
        about = [section.model.__doc__ or "", f"See [{page}.md]({page}.md)." if page else ""]
        if text := " ".join(" ".join(about).split()):
            yield f"{text}\n"
        yield "| Key | Default | Meaning |\n|---|---|---|"
        for name, field in section.fields.items():
            yield _row(f"`{field.alias or name}`", _default(field), meanings.get(name) or field.description or "")


def _values(column: Column) -> str:
    if column.is_share is not False:
        return "0 to 1" if column.is_share is True else "0 or more; up to 1 if a share"
    return "Codes" if column.codes else "" if column.least is None else f"{column.least} or more"


def _names(columns: Iterable[str], between: str = ", ") -> str:
    return between.join(f"`{name}`" for name in columns)


def _tables() -> Iterator[str]:
    usual = {name: TABLES["estimates"].columns[name].markdown for name in _SHARED}
    yield "\n| Column | Meaning, unless a table gives another |\n|---|---|"
    yield from (_row(f"`{name}`", meaning) for name, meaning in usual.items())
    for name, table in TABLES.items():
        own = {key: column for key, column in table.columns.items() if usual.get(key) != column.markdown}
        shared = _names(key for key in table.columns if key not in own)
        yield f"\n## `{name}`\n\n{table.description} It has {shared}, and:"
        yield "\n| Column | Meaning | Values |\n|---|---|---|"
        yield from (_row(f"`{key}`", column.markdown, _values(column)) for key, column in own.items())
        rules = [f"Key: {_names(table.key)}."] * bool(table.key) + [
            f"{_names(three, ' ≤ ')}." for three in table.limits
        ]
        yield from ["\n" + " ".join(rules)] if rules else []


def _priors() -> Iterator[str]:
    yield "\n| Symbol | What | Mean | SD | Weight | Chance | Why |\n|---|---|---|---|---|---|---|"
    for prior in vars(PRIORS).values():
        figures = (prior.mean, prior.sd, prior.weight, prior.chance < 1 and prior.chance)
        yield _row(prior.symbol, prior.what, *(f"{figure:g}" if figure else "" for figure in figures), prior.why)


def pages() -> dict[Path, str]:
    """Each keeps what is written above its mark."""
    made = {DOCS / "settings.md": _settings(), DOCS / "tables.md": _tables(), DOCS / "joint-model.md": _priors()}
    return {
        path: path.read_text(encoding="utf-8").partition(_MARK)[0] + _MARK + "\n".join(lines) + "\n"
        for path, lines in made.items()
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
