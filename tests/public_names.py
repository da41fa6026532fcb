"""Every public name, as the package has them. To list the new ones: python -m tests.public_names"""

import dataclasses
import inspect
import re
from pathlib import Path

import click

import earnotch.api
import earnotch.estimators
from earnotch.cli import main
from earnotch.flows import deployments, unattended
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.schemas.outputs import TABLES
from scripts.settings_sections import sections

LISTED = Path(__file__).with_suffix(".txt")
_MANUAL = Path(__file__).parents[1] / "docs/python.md"


def _commands(command, path):
    yield f"command {path}", [name for parameter in command.params for name in parameter.opts]
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            yield from _commands(command.get_command(None, name), f"{path} {name}")


def _is_documented(owner, method):
    """Programme's other methods serve the commands and the page."""
    return owner is not earnotch.api.Programme or re.search(rf"`(Programme\.)?{method}\(", _MANUAL.read_text())


def _python(module):
    for name in module.__all__:
        thing, path = getattr(module, name), f"python {module.__name__}.{name}"
        if dataclasses.is_dataclass(thing):
            yield path, [field.name for field in dataclasses.fields(thing)]
        elif inspect.isclass(thing):
            yield path, []
            for member, method in inspect.getmembers(thing, inspect.isroutine):
                if member in vars(thing) and not member.startswith("_") and _is_documented(thing, member):
                    yield f"{path}.{member}", [each for each in inspect.signature(method).parameters if each != "self"]
        else:
            yield path, list(inspect.signature(thing).parameters) if callable(thing) else list(thing)


def public_names():
    """Each public thing, with its options, arguments, keys or columns."""
    flows = (unattended.monthly.fn, unattended.uploads.fn, deployments.describe_workspace)
    return {
        **dict(_commands(main, "earnotch")),
        **dict(_python(earnotch.api)),
        **dict(_python(earnotch.estimators)),
        **{f"python {one.__module__}.{one.__name__}": list(inspect.signature(one).parameters) for one in flows},
        f"event {deployments.UPLOAD_EVENT}": [],
        **{f"settings {section.heading}": list(section.fields) for section in sections()},
        **{f"inbox {kind.name}": kind.field_names for kind in KINDS.values()},
        **{f"table {name}": list(schema.columns) for name, schema in TABLES.items()},
    }


def listed_names():
    lines = (line.partition(":") for line in LISTED.read_text().splitlines())
    return {thing: members.split() for thing, _, members in lines}


if __name__ == "__main__":
    every = listed_names()
    for thing, members in public_names().items():
        every[thing] = list(dict.fromkeys([*every.get(thing, ()), *members]))  # Nothing is ever taken off the list.
    LISTED.write_text("".join(" ".join([f"{thing}:", *members]) + "\n" for thing, members in sorted(every.items())))
