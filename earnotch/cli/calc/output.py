"""How every calculator prints its result: aligned lines for people, or JSON with `--json`."""

import dataclasses
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import click

from earnotch.cli.terminal import printable
from earnotch.messages import Message

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, unrounded.")
UNEVEN_NOTE = "If some dogs are easier to see than others, the number can lie well above the upper limit."
_SHOWN_APART = ("estimate", "lower", "upper", "cautions")


def show_result(
    result: object, as_json: bool, what: str = "Dogs", notes: Iterable[Message | str] = (), **more: object
) -> None:
    """Print a dataclass or mapping, then the fields in `more`.

    `what` names the thing that `estimate` counts. `notes` are whole sentences; JSON holds them as `notes`.
    """
    fields = {"estimate": None, "lower": None, "upper": None} | _plain(result) | _plain(more)
    sentences = [*(f"Caution: {_meaning(code)}" for code in fields.get("cautions", ())), *map(str, notes)]
    if as_json:
        click.echo(json.dumps(fields | {"notes": sentences}, indent=2, allow_nan=False))
        return
    if fields["estimate"] is not None:
        click.secho(f"{what}: {_text(fields)}", bold=True)
    for line in _lines({key: value for key, value in fields.items() if key not in _SHOWN_APART}):
        click.echo(printable(line))
    for sentence in sentences:
        click.echo(printable(sentence))


def _meaning(caution: str) -> str:
    from earnotch.estimators import CAUTIONS

    return CAUTIONS[caution]


def _plain(value: Any) -> Any:
    """As JSON can hold it: a number that is not finite is not known."""
    if dataclasses.is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _lines(fields: dict[str, Any]) -> Iterator[str]:
    shown = {key.replace("_", " "): value for key, value in fields.items() if value not in (None, [], {})}
    width = max(map(len, shown), default=0)
    for name, value in shown.items():
        if isinstance(value, list) and isinstance(value[0], dict):
            yield f"  {name}"
            yield from _table(value)
        elif isinstance(value, dict) and all(isinstance(item, dict) for item in value.values()):
            yield f"  {name}"
            yield from (f"  {line}" for line in _lines(value))
        else:
            yield f"  {name:<{width}}  {_text(value)}"


def _table(rows: list[dict[str, Any]]) -> Iterator[str]:
    cells = [[key.replace("_", " ") for key in rows[0]], *([_text(value) for value in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        yield "    " + "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True))


def _text(value: Any) -> str:
    if isinstance(value, dict) and "estimate" in value:
        lower, upper = value.get("lower"), value.get("upper")
        if lower is None:
            return _text(value["estimate"])
        limits = f"{_text(lower)} to {_text(upper)}" if upper is not None else f"{_text(lower)} or more"
        return f"{_text(value['estimate'])} (95% limits {limits})"
    if isinstance(value, dict):
        return ", ".join(f"{key.replace('_', ' ')} {_text(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return "-" if value is None else str(value)
