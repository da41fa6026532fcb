"""Text in a chart: how wide it is, and how it is drawn."""

from dataclasses import dataclass
from functools import cache
from html import escape
from typing import TYPE_CHECKING

from fontTools.ttLib import TTFont

from earnotch.reports.charts.style import FAMILY, FONT

if TYPE_CHECKING:
    from matplotlib.path import Path

TEXT_SIZE = 8.0


@cache
def _advances() -> dict[str, float]:
    font = TTFont(FONT, lazy=True)
    widths, em = font["hmtx"], font["head"].unitsPerEm
    return {chr(point): widths[glyph][0] / em for point, glyph in font.getBestCmap().items()}


def can_draw(text: str) -> bool:
    return all(letter in _advances() for letter in text)


def _needs_shaping(text: str) -> bool:
    """WeasyPrint sets an SVG's text letter by letter, which breaks Devanagari and accents that combine."""
    return any("\u0900" <= letter <= "\u097f" or "\u0300" <= letter <= "\u036f" for letter in text)


def outline(text: str, size: float) -> "Path":
    """The letters as shaped, from the left end of the baseline, with y upwards."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import TextPath

    return TextPath((0, 0), text.replace("$", r"\$"), prop=FontProperties(fname=FONT, size=size), usetex=False)


@cache
def _shaped(text: str, size: float) -> tuple[str, float]:
    """SVG path data, and the width."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    commands = {1: "M", 2: "L", 3: "Q", 4: "C"}
    steps = (
        commands[int(code)] + " ".join(f"{x:.2f} {-y:.2f}" for x, y in points.reshape(-1, 2))
        if code in commands
        else "Z"
        for points, code in outline(text, size).iter_segments(simplify=False)
    )
    face = FontProperties(fname=FONT, size=size)
    return "".join(steps), text_to_path.get_text_width_height_descent(text, face, False)[0]


def text_width(text: str, size: float = TEXT_SIZE) -> float:
    if _needs_shaping(text):
        return _shaped(text, size)[1]
    return size * sum(_advances().get(letter, 0.6) for letter in text)


def wrapped(text: str, width: float, size: float = TEXT_SIZE) -> list[str]:
    lines: list[str] = []
    for word in text.split(" "):
        if lines and text_width(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


@dataclass(frozen=True)
class Text:
    text: str
    left: float
    baseline: float
    colour: str
    size: float

    def svg(self) -> str:
        x, y = f"{self.left:.1f}", f"{self.baseline:.1f}"
        if _needs_shaping(self.text):
            return f'<path transform="translate({x} {y})" fill="{self.colour}" d="{_shaped(self.text, self.size)[0]}"/>'
        printable = "".join(letter for letter in self.text if letter >= " ")
        return (
            f'<text x="{x}" y="{y}" fill="{self.colour}" font-size="{self.size}" '
            f'font-family="{FAMILY},Noto Sans,sans-serif">{escape(printable)}</text>'
        )
