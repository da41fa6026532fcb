"""The share of dogs marked in each zone, on the configured boundaries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ft2font import FT2Font
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from shapely.geometry.base import BaseGeometry

from earnotch.readers.boundaries import Boundary
from earnotch.reports.charts.style import INK, MUTED, WIDTH, Style, drawing, svg, text_width, tint, wrapped
from earnotch.reports.fonts import FONT

HATCHING = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 11 7">'
    f'<path d="M-4 7l7-7M0 7l7-7M4 7l7-7M8 7l7-7" stroke="{MUTED}" stroke-width="0.4"/></svg>'
)
_STRENGTHS = (0.1, 0.34, 0.68, 1.0)
_NAME_SIZE, _NUMBER_SIZE = 7.5, 6.0
_MOST_NAMED = 25


@dataclass(frozen=True)
class ZoneMap:
    svg: str
    key: list[tuple[str, str]]
    """Each colour with its meaning."""
    is_numbered: bool
    """The names did not fit, so zones bear their numbers in the table."""
    has_unsurveyed: bool


def zone_map(
    style: Style,
    boundaries: Sequence[Boundary],
    shares: Mapping[str, float | None],
    numbers: Mapping[str, int],
    target: float,
    most_height: float,
) -> ZoneMap:
    t = style.t
    breaks = [round(target * part, 1) for part in (3 / 7, 5 / 7)] if target >= 0.5 else [target / 3, target * 2 / 3]
    breaks.append(target)
    colours = [tint(style.colour, strength) for strength in _STRENGTHS]
    areas, height = _on_page([boundary.area for boundary in boundaries], most_height)
    names = [boundary.name for boundary in boundaries]
    centres = [(line.coords[0][0], line.coords[0][1]) for line in shapely.maximum_inscribed_circle(areas, 0.5)]
    named = _placed([wrapped(name, 52, _NAME_SIZE) for name in names], centres, _NAME_SIZE) if _can_name(names) else {}
    is_small = len(named) < len(names) or any(box.area > 0.8 * areas[i].area for i, (_, box) in named.items())
    is_numbered = is_small and not all(len(name) <= 4 and name.isascii() for name in names)
    short = [[str(numbers.get(name, "")) if is_numbered else name] for name in names]
    labels = _placed(short, centres, _NUMBER_SIZE) if is_small else named
    with drawing(WIDTH, height) as figure:
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(0, height))
        axes.set_axis_off()
        for index, (name, area, (x, y)) in enumerate(zip(names, areas, centres, strict=True)):
            share = shares.get(name)
            level = None if share is None else int(np.searchsorted(breaks, share, side="right"))
            _draw_zone(axes, area, None if level is None else colours[level])
            if index in labels:
                backing = {"facecolor": "white", "linewidth": 0, "pad": 0.6 if is_small else 1.8}
                is_bare = is_small and level is not None
                axes.text(
                    x,
                    y,
                    "\n".join(labels[index][0]),
                    size=_NUMBER_SIZE if is_small else _NAME_SIZE,
                    color="white" if is_bare and (level or 0) >= 2 else INK,
                    bbox=None if is_bare else backing,
                    ha="center",
                    va="center",
                )
        picture = svg(figure)
    meanings = [
        t("under {share}", share=t.percent(breaks[0])),
        t.between(t.percent(breaks[0]), t.percent(breaks[1])),
        t.between(t.percent(breaks[1]), t.percent(breaks[2])),
        t("{share} or more", share=t.percent(target)),
    ]
    has_unsurveyed = any(shares.get(name) is None for name in names)
    return ZoneMap(picture, list(zip(colours, meanings, strict=True)), is_numbered, has_unsurveyed)


def _on_page(areas: list[BaseGeometry], most_height: float) -> tuple[list[BaseGeometry], float]:
    """In points, centred, with east-west distances true at the middle latitude."""
    west, south, east, north = shapely.total_bounds(areas)
    squeeze = np.cos(np.radians((south + north) / 2))
    scale = min((WIDTH - 8) / ((east - west) * squeeze), (most_height - 8) / (north - south))
    origin, shift = np.array([(west + east) / 2, south]), np.array([WIDTH / 2, 4])
    moved = [shapely.transform(area, lambda xy: (xy - origin) * (scale * squeeze, scale) + shift) for area in areas]
    return [_polygons(area.simplify(0.25)) for area in moved], (north - south) * scale + 8


def _polygons(area: BaseGeometry) -> BaseGeometry:
    """Mending a drawn boundary can leave stray lines beside its polygons."""
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(area)))
    return shapely.orient_polygons(shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon"]))


def _draw_zone(axes: Axes, area: BaseGeometry, colour: str | None) -> None:
    rings = [Path(shapely.get_coordinates(ring), closed=True) for ring in shapely.get_rings(shapely.get_parts(area))]
    outline = Path.make_compound_path(*rings)
    axes.add_artist(PathPatch(outline, facecolor=colour or "white", edgecolor=INK, linewidth=0.4, joinstyle="round"))
    if colour is None:
        # Real lines, as PDF viewers and printers blur hatch patterns.
        stripes = shapely.MultiLineString([[(x, 0), (x + 800, 800)] for x in range(-800, int(WIDTH), 5)])
        lines = [shapely.get_coordinates(line) for line in shapely.get_parts(stripes.intersection(area))]
        axes.add_collection(LineCollection([line for line in lines if len(line) > 1], colors=MUTED, linewidth=0.4))


@cache
def _letters() -> set[int]:
    return set(FT2Font(str(FONT)).get_charmap())


def _can_name(names: list[str]) -> bool:
    return len(names) <= _MOST_NAMED and all(ord(letter) in _letters() for name in names for letter in name)


def _placed(
    texts: list[list[str]], centres: list[tuple[float, float]], size: float
) -> dict[int, tuple[list[str], BaseGeometry]]:
    """The labels that can stand without touching one placed before, with the boxes that they fill."""
    placed: dict[int, tuple[list[str], BaseGeometry]] = {}
    for index, (lines, (x, y)) in enumerate(zip(texts, centres, strict=True)):
        across, up = max(text_width(line, size) for line in lines) / 2 + 1, len(lines) * size * 0.62
        box = shapely.box(x - across, y - up, x + across, y + up)
        if lines != [""] and not shapely.intersects(box, [other for _, other in placed.values()]).any():
            placed[index] = lines, box
    return placed
