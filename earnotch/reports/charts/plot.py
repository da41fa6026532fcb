"""Axes that start at zero, with each series named beside its end instead of in a legend."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from earnotch.core.months import first_day
from earnotch.messages.language import Language
from earnotch.reports.charts.drawing import Drawing, Point
from earnotch.reports.charts.lettering import text_width, wrapped
from earnotch.reports.charts.style import MUTED, RULE

_LINE_HEIGHT = 10.5
_LABEL_WIDTH = 84.0

Label = tuple[float, str, str]
"""The value that it stands beside, its text and its colour."""


class Plot:
    """What lies above the top of the axes is drawn at the top."""

    def __init__(
        self,
        size: Point,
        x_range: tuple[float, float],
        top: float,
        number: Callable[[float], str],
        labels: Sequence[Label] = (),
    ) -> None:
        self.drawing, self._x_range, self._number = Drawing(*size), x_range, number
        self._ticks = round_ticks(top, number, 4 if size[1] < 130 else 5)
        self.top = self._ticks[-1]
        self._labels = [
            (y, wrapped(text, min(_LABEL_WIDTH, size[0] / 6)), colour) for y, text, colour in sorted(labels)
        ]
        self._left = max(text_width(number(tick)) for tick in self._ticks) + 7
        margin = max((text_width(line) + 9 for _, lines, _ in self._labels for line in lines), default=14)
        self._right, self._floor, self._inner = size[0] - margin, size[1] - 17, size[1] - 24

    def points(self, x: ArrayLike, y: ArrayLike) -> list[Point]:
        """Those whose value is known."""
        across, up = np.broadcast_arrays(np.atleast_1d(np.asarray(x, float)), np.asarray(y, float))
        across = np.interp(across, self._x_range, (self._left, self._right))
        up = self._floor - self._inner * np.clip(up / self.top, 0, 1)
        return [(a, b) for a, b in zip(across.tolist(), up.tolist(), strict=True) if not math.isnan(b)]

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, width: float = 1.8, dashes: Sequence[float] = ()) -> None:
        self.drawing.lines([self.points(x, y)], colour, width, dashes)

    def band(self, x: ArrayLike, lower: ArrayLike, upper: ArrayLike, colour: str, opacity: float = 1) -> None:
        self.drawing.areas([self.points(x, lower) + self.points(x, upper)[::-1]], colour, opacity=opacity)

    def bars(self, left: ArrayLike, right: ArrayLike, lower: ArrayLike, upper: ArrayLike, colour: str) -> None:
        unknown = 0 * np.add(lower, upper)
        corners = zip(self.points(left, lower + unknown), self.points(right, upper + unknown), strict=True)
        self.drawing.boxes(((*one, *other) for one, other in corners), colour)

    def rule(self) -> None:
        """The lines across, which go over shading and under the data."""
        self.drawing.lines((self.points(self._x_range, tick) for tick in self._ticks[1:]), RULE, 0.5)

    def finish(self, x_ticks: Sequence[tuple[float, str]]) -> str:
        drawing = self.drawing
        feet = self.points([x for x, _ in x_ticks], 0)
        drawing.lines([self.points(self._x_range, 0), *(((x, y), (x, y + 3)) for x, y in feet)], MUTED, 0.7)
        for tick, (x, y) in zip(self._ticks, self.points(self._x_range[0], self._ticks), strict=True):
            drawing.text(self._number(tick), x - 5, y, MUTED, align=1)
        for (_, text), (x, y) in zip(x_ticks, feet, strict=True):
            drawing.text(text, min(x, drawing.width - text_width(text) / 2), y + 10, MUTED, align=0.5)
        sizes = [len(lines) * _LINE_HEIGHT + 2 for _, lines, _ in self._labels]
        wanted = [self._inner * y / self.top for y, *_ in self._labels]
        for (_, lines, colour), middle in zip(self._labels, _spread(wanted, sizes, self._inner), strict=True):
            for index, line in enumerate(lines):
                below = (index - (len(lines) - 1) / 2) * _LINE_HEIGHT
                drawing.text(line, self._right + 5, self._floor - middle + below, colour)
        return drawing.svg()


def round_ticks(top: float, number: Callable[[float], str], most: int) -> list[float]:
    """Round values from zero to `top` or beyond, no two of which are written alike."""
    top = top if top > 0 else 1
    unit = 10.0 ** math.floor(math.log10(top / most))
    steps = (unit * 10**power * factor for power in range(12) for factor in (1, 2, 2.5, 5))
    for step in steps:
        ticks = [step * index for index in range(math.ceil(top / step - 1e-9) + 1)]
        is_round = step >= 25 or not f"{step:e}".startswith("2.5")
        is_legible = len({number(index * step) for index in range(4)}) == 4
        if len(ticks) <= most + 1 and is_round and is_legible:
            return ticks
    return [0, top]


def _spread(wanted: list[float], sizes: list[float], height: float) -> list[float]:
    """Centres, in rising order, as near to those wanted as they can be without overlapping."""
    placed, floor = [], -4.0
    for centre, size in zip(wanted, sizes, strict=True):
        placed.append(max(centre, floor + size / 2))
        floor = placed[-1] + size / 2
    ceiling = height + 6
    for index in reversed(range(len(placed))):
        placed[index] = min(placed[index], ceiling - sizes[index] / 2)
        ceiling = placed[index] - sizes[index] / 2
    return placed


def month_ticks(first: int, last: int, t: Language, most: int = 7) -> list[tuple[float, str]]:
    """Years stand at their January."""
    months = np.arange(first, last + 1)
    steps = (1, 2, 3, 6, 12, 24, 60, 120, 240, 1200)
    step = next(step for step in steps if len(months) <= step * (most * (1.6 if step >= 12 else 1)))
    return [
        (month, str(first_day(month).year) if step >= 12 else t.month(month, short=True))
        for month in months[months % step == 0].tolist()
    ]
