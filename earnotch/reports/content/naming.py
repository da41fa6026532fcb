"""Naming zones in a sentence."""

from textwrap import shorten

from earnotch.messages.language import Language

MOST_NAMED = 3
_ROOM_FOR_NAMES = 130


def some_zones(zones: list[str], t: Language) -> str:
    """As many names as fit a line or two."""
    names = [shorten(zones[0], _ROOM_FOR_NAMES, placeholder="…")]
    for name in zones[1:MOST_NAMED]:
        if len("".join([*names, name])) > _ROOM_FOR_NAMES:
            break
        names.append(name)
    rest = len(zones) - len(names)
    return t.listed([*names, t.plural("{n} other zone", "{n} other zones", rest)] if rest else names)
