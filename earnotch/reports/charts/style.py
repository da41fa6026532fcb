"""The typeface and colours. Lines differ by dash and label as well as colour, so that they survive a photocopier."""

from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from earnotch.messages.language import Language

FONT = Path(str(files("fontpkg_noto_sans"))) / "files" / "NotoSans[wdth,wght].ttf"
"""It covers Latin, Cyrillic and Devanagari."""
FAMILY = "Report Sans"
INK, MUTED, RULE, SHADE = "#1d2327", "#59636b", "#d9dde0", "#e9e6df"
WIDTH = 493.0
"""Of the page's text, in points. Charts are drawn at their printed size."""


@dataclass(frozen=True)
class Style:
    t: Language
    colour: str
    accent: str
    width: float = WIDTH


def tint(colour: str, strength: float) -> str:
    return "#" + bytes(round(255 - (255 - channel) * strength) for channel in bytes.fromhex(colour[1:])).hex()
